using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The logit pass as one would first write it: in double, a response at a time.</summary>
public class ScalarBenchmarks
{
    private SimulatedData data = null!;
    private Matrix gradients = null!;

    public static IEnumerable<PassCase> Cases => PassCase.Grid([PassCase.Scalar], Link.Logit);

    [ParamsSource(nameof(Cases))]
    public PassCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        data = Case.Data;
        gradients = data.Scores.Copy();
    }

    [Benchmark]
    public double People()
    {
        double logLikelihood = 0;
        for (int person = 0; person < gradients.Rows; person++)
            logLikelihood += OfPerson(data, person, gradients.WritableRow(person));
        return logLikelihood;
    }

    internal static double OfPerson(SimulatedData data, int person, Span<double> gradient)
    {
        ReadOnlySpan<double> scores = data.Scores.Row(person);
        double[] intercepts = data.Intercepts.Values;
        double logLikelihood = 0;
        gradient.Clear();
        foreach (uint entry in data.Responses.Row(person))
        {
            ReadOnlySpan<double> slopes = data.Loadings.Row(Entry.Index(entry));
            double predictor = intercepts[Entry.Index(entry)];
            for (int factor = 0; factor < slopes.Length; factor++)
                predictor += slopes[factor] * scores[factor];
            double sign = 2 * Entry.Value(entry) - 1, chance = 1 / (1 + Math.Exp(-sign * predictor)),
                residual = sign * (1 - chance);
            logLikelihood += Math.Log(chance);
            for (int factor = 0; factor < slopes.Length; factor++)
                gradient[factor] += residual * slopes[factor];
        }
        return logLikelihood;
    }
}
