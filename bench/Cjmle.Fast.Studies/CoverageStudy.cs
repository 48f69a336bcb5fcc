using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Studies;

/// <summary>
/// How often estimate ± 1.96 standard errors holds the truth. Each item measures one factor, and factors correlate 0.4.
/// People are drawn afresh for each replication, so the errors must allow for the sample's mean and scale as well.
/// </summary>
internal static class CoverageStudy
{
    private const int Runs = 100, People = 2000;

    public static IEnumerable<MarkdownTable> Run(StudySize size)
    {
        var table = new MarkdownTable(
            $"Coverage of 95% intervals: {People:N0} people, {size.Replications(Runs)} replications",
            "K", "Items", "Axes", "Errors from", "Intercepts", "Loadings", "Correlations", "Scores");
        (int Factors, int Items, bool HasPattern, Estimator Estimator)[] cells =
        [
            (1, 10, false, Estimator.Marginal), (3, 30, true, Estimator.Marginal), (3, 30, false, Estimator.Marginal),
            (1, 50, false, Estimator.Marginal), (1, 600, false, Estimator.Marginal),
            (3, 150, true, Estimator.Marginal), (3, 150, false, Estimator.Marginal),
            (1, 10, false, Estimator.Joint), (1, 50, false, Estimator.Joint), (1, 200, false, Estimator.Joint),
            (3, 150, true, Estimator.Joint),
        ];
        foreach ((int factors, int items, bool hasPattern, Estimator estimator) in size.Quick ? cells[..3] : cells)
        {
            var design = new RealisticDesign("", People, items, (ref random) => 0.8 + 1.4 * random.NextUniform())
            {
                Factors = factors,
                Correlation = 0.4,
            };
            var options = new FitOptions
            {
                Factors = factors,
                Estimator = estimator,
                Pattern = hasPattern ? design.Pattern() : null,
                Rotation = hasPattern ? null : new RotationOptions { Method = RotationMethod.Oblimin },
            };
            (ErrorBasis Basis, double[] Shares)[] runs =
                [.. Enumerable.Range(1, size.Replications(Runs)).Select(seed => Coverage(design, seed, options))];
            table.Add(
            [
                factors, items, factors == 1 ? "" : hasPattern ? "pattern" : "oblimin",
                ((string[])["joint fit", "item blocks", "full information"])[(int)runs[0].Basis],
                .. Enumerable.Range(0, 4).Select(kind => runs.Average(run => run.Shares[kind]))
                    .Select(share => double.IsNaN(share) ? "" : $"{100 * share:F1}%"),
            ]);
        }
        yield return table;
    }

    private static (ErrorBasis, double[]) Coverage(RealisticDesign design, int seed, FitOptions options)
    {
        SimulatedData data = design.Simulate(seed);
        FitResult fit = ItemFactorAnalysis.Fit(data.Responses, options);
        FitDiagnostics errors = ItemFactorAnalysis.Diagnose(data.Responses, fit);

        // A rotation finds the true factors in some order.
        Matrix loadings = Recovery.Loadings(fit.Model), agreement = loadings.Transposed().Times(data.Loadings);
        int[] factors = [.. Enumerable.Range(0, design.Factors)];
        int[] order = Array.ConvertAll(factors, found => factors.MaxBy(real => agreement[found, real]));
        return (errors.Errors.Basis,
        [
            Share(errors.InterceptErrors, (item, _) => fit.Model.Items[item].Intercepts[0] - data.Intercepts[item, 0]),
            Share(errors.LoadingErrors, (item, factor) => loadings[item, factor] - data.Loadings[item, order[factor]]),
            Share(errors.CorrelationErrors, (k, l) => fit.Model.FactorCorrelations[k, l] - design.Correlation),
            Share(errors.ScoreErrors, (person, k) => fit.Scores[person, k] - data.Scores[person, order[k]]),
        ]);
    }

    /// <summary>Over the estimates that have an error, which leaves out the loadings that a pattern fixes.</summary>
    private static double Share(Matrix errors, Func<int, int, double> miss) =>
        Enumerable.Range(0, errors.Values.Length).Where(at => !double.IsNaN(errors.Values[at]))
            .Select(at => Math.Abs(miss(at / errors.Columns, at % errors.Columns)) / errors.Values[at])
            .Select(distance => distance <= 1.96 ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();
}
