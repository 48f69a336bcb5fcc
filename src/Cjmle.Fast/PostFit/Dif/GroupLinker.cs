using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using Dif = Cjmle.Fast.StatisticalConstants.Dif;

namespace Cjmle.Fast.PostFit;

/// <summary>Joins the groups' quadratic models, with any set of items freed.</summary>
internal sealed class GroupLinker
{
    private readonly FactorModel model;
    private readonly InformationIndex index;
    private readonly WorkerPool pool;
    private readonly bool hasZeros, isTied;

    /// <summary>The shared loadings that stay, so that the factors cannot turn.</summary>
    private readonly int[] markers;

    private GroupQuadratic[] quadratics = [];
    private double[] tiedVariances = [];
    private (bool[] IsFreed, LinkedGroups Linked)? latest;

    public GroupLinker(FactorModel model, InformationIndex index, int[][] compared, WorkerPool pool)
    {
        (this.model, this.index, Compared, this.pool) = (model, index, compared, pool);
        hasZeros = model.Items.Any(item => item.Loadings.Contains(0));
        isTied = !index.Free.Any(free => free is [int first, ..] && first < model.Factors);
        markers = hasZeros ? [] : Markers();
        Tested = [.. model.Items.Select((_, item) => TestedOf(item))];
    }

    /// <summary>For each item, the groups that answered it often enough; the reference first, if it did.</summary>
    public int[][] Compared { get; }

    /// <summary>For each item, the places of the parameters in which groups may differ.</summary>
    public int[][] Tested { get; }

    public void Use(GroupQuadratic[] models)
    {
        (quadratics, latest) = (models, null);
        tiedVariances = Link(new bool[Compared.Length]).PopulationVariances();
    }

    public LinkedGroups Link(bool[] isFreed)
    {
        if (latest is { } last && last.IsFreed.SequenceEqual(isFreed))
            return last.Linked;
        pool.Run(quadratics.Length, (group, _) => Sweep(group, isFreed));
        latest = ([.. isFreed], new LinkedGroups(quadratics, index, markers));
        return latest.Value.Linked;
    }

    /// <summary>Whether the other items still settle every group's mean and covariance, on each factor.</summary>
    public bool IsFirm(bool[] isFreed) =>
        (model.Factors == 1 || Enumerable.Range(0, isFreed.Length).Where(item => Compared[item].Length > 1)
            .GroupBy(MainFactor)
            .All(items => items.Count(item => !isFreed[item]) >= Dif.LeastAnchorShare * items.Count()))
        && Link(isFreed).PopulationVariances().Zip(tiedVariances)
            .All(variance => variance.First <= Dif.MostVarianceGrowth * variance.Second);

    /// <summary>
    /// With all its loadings free in each group, an exploratory model soon has no unique maximum. So only an item's
    /// largest may differ.
    /// </summary>
    private int[] TestedOf(int item) =>
    [
        .. index.Free[item].Index().Where(one => hasZeros || one.Item >= model.Factors || one.Item == MainFactor(item))
            .Select(one => index.First[item] + one.Index),
    ];

    private int MainFactor(int item) =>
        model.Items[item].Loadings.Index().MaxBy(loading => Math.Abs(loading.Item)).Index;

    /// <summary>Elimination with pivoting finds an item for each factor. Its loadings on later ones are held.</summary>
    private int[] Markers()
    {
        int[] items = [.. Enumerable.Range(0, Compared.Length).Where(item => model.Items[item].IsEstimated)];
        double[][] rows = Array.ConvertAll(
            items, item => model.Population.Covariance.Times(model.Items[item].Loadings.AsSpan()));
        List<int> held = [];
        for (int factor = 0; factor < model.Factors - 1; factor++)
        {
            int best = rows.Index().MaxBy(row => Math.Abs(row.Item[factor])).Index;
            double[] pivot = [.. rows[best]];
            Array.ForEach(rows, row => MatrixMath.AddScaled(row, -row[factor] / pivot[factor], pivot));
            held.AddRange(Enumerable.Range(index.First[items[best]] + factor + 1, model.Factors - factor - 1));
        }

        return [.. held];
    }

    /// <summary>
    /// The reference group's mean and variances set the scale, and its correlations too, unless held loadings do.
    /// </summary>
    private void Sweep(int group, bool[] isFreed)
    {
        foreach ((int at, PopulationParameter one) in index.Population.Index())
        {
            quadratics[group].Set(
                index.First[^1] + at,
                group != model.Populations!.Reference || one.Term >= 0
                || (one.Column >= 0 && (isTied || (hasZeros && one.Column != one.Row))));
        }

        for (int item = 0; item < isFreed.Length; item++)
        {
            foreach (int at in Tested[item])
                quadratics[group].Set(at, isFreed[item] && Compared[item].Contains(group));
        }
    }
}
