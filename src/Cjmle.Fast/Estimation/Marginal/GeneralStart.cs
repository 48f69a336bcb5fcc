using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The start for a bifactor pattern, and others in which one factor's items lie within another's. A joint fit cannot
/// tell those apart, so it fits one factor, whose slopes give the widest factor's and the signs of the others'.
/// </summary>
internal static class GeneralStart
{
    public static bool IsNeeded(FitProblem problem) =>
        problem.Parameters is { IsUncorrelated: true, Settles: Identification.Axes } map && map.Nested() is not null;

    public static Estimate Run(FitProblem problem, IProgress<FitProgress>? progress)
    {
        (FitData data, ParameterMap map) = (problem.Data, problem.Parameters);
        Estimate single = new JointEstimator().Run(
            problem with { Parameters = ParameterMap.Exploratory(data, 1), Bound = null },
            () => new ResidualSvd(data, 1), null, progress);
        double unit = data.UnitSlope;
        int widest = Enumerable.Range(0, map.Factors).MaxBy(map.ItemsOf);
        ItemParameters[] items = Rescaling.Items(single.Items, single.Population.Whitening());
        foreach (int item in map.Moving)
        {
            double slope = Math.Clamp(items[item].Loadings[0] / unit, -Bifactor.SteepestStart, Bifactor.SteepestStart);
            double Loading(int factor) => map.IsZero(item, factor) ? 0
                : factor == widest ? (map.IsTied ? 1 : Bifactor.GeneralShare * slope)
                : Math.CopySign(Bifactor.SpecificStart, map.IsTied ? 1 : slope);
            items[item] = items[item].With(
                items[item].Intercepts.AsSpan(),
                [.. Enumerable.Range(0, map.Factors).Select(factor => unit * Loading(factor))]);
        }

        return single with
        {
            Items = items,
            Scores = new PersonRows(data.Responses.People, map.Factors, data.Pool),
            Population = Population.Centred(Matrix.Identity(map.Factors)),
        };
    }
}
