using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// What people's posteriors say about their populations. With e a person's scores less their prior mean, each sum is of
/// weight × a posterior expectation.
/// </summary>
internal sealed class GroupSums(ArraySegment<double> values, int factors, int groups)
{
    private readonly int width = 1 + factors + PassSums.Triangle(factors);
    private readonly double[] gap = new double[factors];

    public static int Size(Background? background, int factors) => background?.HasPopulations != true ? 0
        : background.Coding.Populations * (1 + factors + PassSums.Triangle(factors))
            + background.Coding.Terms.Length * factors;

    /// <summary>Σ 1.</summary>
    public double Mass(int group) => values[group * width];

    /// <summary>Σ e.</summary>
    public ReadOnlySpan<double> Gaps(int group) => values.AsSpan(group * width + 1, factors);

    /// <summary>Σ e e'.</summary>
    public Matrix Squares(int group) => PassSums.Square(values.AsSpan(group * width + 1 + factors), factors);

    /// <summary>Over all groups, Σ the term's value × precision × e.</summary>
    public Span<double> Pulls(int term) => values.AsSpan(groups * width + term * factors, factors);

    /// <summary>The moments are K posterior means and then the packed covariances, this many floats apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Add(PersonPriors priors, int person, double weight, float* moments, int stride)
    {
        int group = priors.GroupOf(person);
        Span<double> own = values.AsSpan(group * width, width);
        own[0] += weight;
        for (int row = 0, at = factors; row < factors; row++)
        {
            gap[row] = moments[row * stride] - priors.Mean(person, row);
            own[1 + row] += weight * gap[row];
            for (int column = 0; column <= row; column++, at++)
                own[1 + at] += weight * (moments[at * stride] + gap[row] * gap[column]);
        }

        ReadOnlySpan<TermValue> terms = priors.TermsOf(person);
        for (int row = 0; row < factors && !terms.IsEmpty; row++)
        {
            double pull = 0;
            for (int column = 0; column < factors; column++)
                pull += priors.Groups[group].Precision[row * factors + column] * gap[column];
            foreach (TermValue term in terms)
                Pulls(term.Term)[row] += weight * term.Value * pull;
        }
    }
}
