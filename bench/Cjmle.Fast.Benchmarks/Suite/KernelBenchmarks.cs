using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>
/// One core's pass over all responses, giving every person's or every item's gradient and log-likelihood.
/// </summary>
public class KernelBenchmarks
{
    private PersonPass people = null!;
    private ItemPass items = null!;
    private PersonTask task;

    public static IEnumerable<PassCase> Cases =>
        PassCase.Grid(KernelSet.Supported.Select(kernels => kernels.Name), Enum.GetValues<Link>()).Concat(
            from observed in (double[])[1, 0.2]
            from model in (ItemModel[])[ItemModel.Graded, ItemModel.PartialCredit]
            select new PassCase(KernelSet.Current.Name, 10, observed, Model: model));

    [ParamsSource(nameof(Cases))]
    public PassCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        SimulatedData data = Case.Data;
        var shape = new ItemShape(Case.Factors, ItemFamily.Of(Case.Model, Case.Link), data.Intercepts.Columns);
        var parameters = new ItemRows(data.Responses.Items, shape);
        for (int item = 0; item < parameters.Rows; item++)
            parameters.Set(item, new ItemParameters("", data.Intercepts.Row(item), data.Loadings.Row(item)));
        var scores = new PersonRows(data.Responses.People, Case.Factors);
        for (int person = 0; person < scores.Rows; person++)
        {
            for (int factor = 0; factor < Case.Factors; factor++)
                scores[person][factor] = (float)data.Scores[person, factor];
        }

        WorkerPool pool = WorkerPool.Rent(1);
        KernelSet kernels = KernelSet.Choose(Case.Kernel);
        var layout = new Layout(data.Responses, shape.Thresholds, pool);
        people = new PersonPass(layout, shape, kernels, pool);
        items = new ItemPass(layout, shape, kernels, pool, RankGroup.Alone);
        task = new PersonTask(PersonAction.Gradient, parameters, scores)
        {
            Output = new PersonRows(scores.Rows, Case.Factors),
        };
        if (Case is { Link: Link.Logit, Model: ItemModel.Binary })
            CheckAgainstScalar();
    }

    [Benchmark]
    public void People() => people.Run(task);

    [Benchmark]
    public void Items() => items.Run(task.Items, task.Scores, Detail.Gradient, items.AllItems);

    /// <summary>A speed-up means something only if both sides do the same work.</summary>
    private void CheckAgainstScalar()
    {
        double[] expected = new double[Case.Factors];
        ScalarBenchmarks.OfPerson(Case.Data, 0, expected);
        People();
        for (int factor = 0; factor < expected.Length; factor++)
        {
            if (!(Math.Abs(task.Output![0][factor] - expected[factor]) < 1e-2))
                throw new InvalidOperationException($"{Case} disagrees with the scalar reference.");
        }
    }
}
