using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// A start that owes nothing to the joint fit: equal slopes wherever they are free, and intercepts from the margins.
/// The joint fit can end beside a false maximum when items were chosen to suit people, or factors are much alike.
/// </summary>
internal static class PlainStart
{
    private const long SeedStream = 0x5_7A28;

    public static bool IsWorthTrying(FitProblem problem) =>
        problem.Parameters.Penalty is null && !GeneralStart.IsNeeded(problem)
        && (problem.Parameters.HasPattern || problem.Data.Design.IsRouted);

    /// <summary>Beside a pattern's false maximum, a factor's loadings differ in sign or factors nearly merge.</summary>
    public static bool MayLeadHigher(FitProblem problem, ParameterVector reached) => problem.Data.Design.IsRouted
        || reached.Population.Narrowest() < StatisticalConstants.Marginal.DoubtedBelow
        || Enumerable.Range(0, problem.Factors).Any(factor =>
            problem.Parameters.Moving.Any(item => reached[item][factor] > 0)
            && problem.Parameters.Moving.Any(item => reached[item][factor] < 0));

    public static void Set(FitProblem problem, ParameterVector point)
    {
        (FitData data, ParameterMap map) = (problem.Data, problem.Parameters);
        var covariance = Matrix.Identity(map.Factors);
        for (int at = 0; map.HasPattern && !map.IsUncorrelated && at < covariance.Values.Length; at++)
            covariance.Values[at] = Math.Max(covariance.Values[at], StatisticalConstants.Marginal.StartCorrelation);
        point.Set(data.Items, Population.Centred(covariance));

        double unit = data.UnitSlope;
        double[] usual = UsualLoadings(data, map.Factors, unit);
        double[]? common = map.IsTied ? Constraints.CommonSlopes(data.Items) : null;
        var random = new SeededRandom(0, SeedStream);
        foreach (int item in map.Moving)
        {
            Span<double> own = point[item];
            int free = Enumerable.Range(0, map.Factors).Count(factor => !map.IsZero(item, factor));
            for (int factor = 0; factor < map.Factors; factor++)
            {
                own[factor] = map.IsZero(item, factor) ? 0
                    : map.IsTied ? common?[factor] ?? unit
                    : map.HasPattern ? unit / free
                    : usual[factor] != 0 ? usual[factor]
                    : unit * StatisticalConstants.Marginal.StartLoading * random.NextNormal();
            }

            float[] intercepts = new float[map.Count(item) - map.Factors];
            data.Family.For(intercepts.Length).Start(data.Items[item], data.Margin(item), 0, intercepts);
            for (int step = 0; step < intercepts.Length; step++)
                own[map.Factors + step] = intercepts[step];
        }
    }

    /// <summary>The anchors' mean loadings; without anchors, one unit on the first factor.</summary>
    private static double[] UsualLoadings(FitData data, int factors, double unit)
    {
        double[] usual = new double[factors];
        ItemParameters[] anchors = Array.FindAll(data.Items, item => !item.Loadings.IsEmpty);
        usual[0] = anchors.Length == 0 ? unit : 0;
        foreach (ItemParameters anchor in anchors)
            MatrixMath.AddScaled(usual, 1.0 / anchors.Length, anchor.Loadings.AsSpan());
        return usual;
    }
}
