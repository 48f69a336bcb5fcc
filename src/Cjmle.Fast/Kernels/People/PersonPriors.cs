using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>Each person's own prior under a <see cref="PopulationModel"/>. One row serves for everyone.</summary>
internal sealed class PersonPriors(PopulationModel model, CodedPeople people, NormalPrior[]? ofGroups = null)
{
    public PopulationModel Model => model;

    public int Rows => people.Rows;

    /// <summary>Each group's prior where every term is 0.</summary>
    public NormalPrior[] Groups { get; } = ofGroups ?? Array.ConvertAll(model.Groups, NormalPrior.Of);

    public int GroupOf(int person) => people.GroupOf(people.Rows == 1 ? 0 : person);

    public ReadOnlySpan<TermValue> TermsOf(int person) => people.TermsOf(people.Rows == 1 ? 0 : person);

    [MethodImpl(AggressiveOptimization)]
    public double Mean(int person, int factor) => model.Groups[GroupOf(person)].Mean[factor] + Shift(person, factor);

    /// <summary>What the covariates add to the group's mean.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Shift(int person, int factor)
    {
        double shift = 0;
        foreach (TermValue own in TermsOf(person))
            shift += own.Value * model.Coefficients[own.Term, factor];
        return shift;
    }

    /// <summary>The highest precision of any group on these factors.</summary>
    public double Sharpest(Func<int, bool> isWanted) =>
        Groups.Max(group => Enumerable.Range(0, group.Mean.Length).Where(isWanted)
            .Max(factor => group.Precision[factor * (group.Mean.Length + 1)]));

    /// <summary>The stretch of a factor that holds all but a trace of every rank's priors.</summary>
    [MethodImpl(AggressiveOptimization)]
    public (double Low, double High) Extent(int factor, RankGroup ranks)
    {
        double[] reaches = Array.ConvertAll(
            model.Groups,
            group => StatisticalConstants.Populations.Reach * Math.Sqrt(group.Covariance[factor, factor]));
        (double low, double high, bool byGroup) = (0, 0, model.Coefficients.Rows == 0);
        for (int at = 0; at < (byGroup ? reaches.Length : people.Rows); at++)
        {
            double mean = byGroup ? model.Groups[at].Mean[factor] : Mean(at, factor);
            double reach = reaches[byGroup ? at : GroupOf(at)];
            (low, high) = (Math.Min(low, mean - reach), Math.Max(high, mean + reach));
        }
        double[] ends = ranks.Gather([low, high]);
        return (ends.Min(), ends.Max());
    }
}
