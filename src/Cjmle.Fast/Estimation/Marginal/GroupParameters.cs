using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The groups' and the regression's part of a <see cref="ParameterVector"/>: z ~ N(m + B'(x − the group's centre),
/// exp D). Every group has its m and its symmetric D, and these average 0 over the people, so that z stays nearly
/// standard and no small reference group has to carry the scale.
/// </summary>
internal sealed class GroupParameters(Background background, ParameterMap map)
{
    private const double MeanPrecision = 1 / (Populations.MeanDeviation * Populations.MeanDeviation);

    private readonly int groups = background.Coding.Populations, terms = background.Coding.Terms.Length;
    private readonly int factors = map.Factors, width = map.Factors * (map.Factors + 1);
    private readonly double mass = background.Masses.Sum();
    private readonly Matrix unscatter = background.Scatter.Inverse()!;

    /// <summary>Those that a model has beyond one population's.</summary>
    public int Estimated =>
        (groups - 1) * (factors + (map.IsUncorrelated ? factors : PassSums.Triangle(factors))) + terms * factors;

    public static int Size(Background? background, int factors) => background is null ? 0
        : (background.Coding.Populations * (factors + 1) + background.Coding.Terms.Length) * factors;

    /// <summary>The populations of z.</summary>
    public PopulationModel At(ParameterVector point)
    {
        Matrix coefficients = new(terms, factors, Coefficients(point).ToArray());
        Matrix atCentres = background.Centres.Times(coefficients);
        var populations = new Population[groups];
        for (int group = 0; group < groups; group++)
        {
            double[] mean = Mean(point, group).ToArray();
            MatrixMath.AddScaled(mean, -1, atCentres.Row(group));
            (double[] logs, Matrix axes) = Decompose(point, group);
            Matrix scaled = axes.Copy();
            for (int at = 0; at < scaled.Values.Length; at++)
                scaled.Values[at] *= Math.Exp(logs[at % factors] / 2);
            populations[group] = new Population(mean, scaled.Times(scaled.Transposed()));
        }
        return new PopulationModel(
            background.Coding, background.Reference, populations,
            Array.ConvertAll(background.Sizes, size => (long)size),
            coefficients);
    }

    /// <summary>Sets this part of the gradient, and of the penalty's share in it.</summary>
    public void SetGradient(ParameterVector point, GroupSums sums, ParameterVector gradient, ParameterVector ofPenalty)
    {
        for (int term = 0; term < terms; term++)
        {
            Range own = (term * factors)..((term + 1) * factors);
            sums.Pulls(term).CopyTo(Coefficients(gradient)[own]);
            MatrixMath.AddScaled(Coefficients(ofPenalty)[own], -MeanPrecision * Unit(term), Coefficients(point)[own]);
        }
        for (int group = 0; group < groups; group++)
        {
            (double[] logs, Matrix axes) = Decompose(point, group);
            Matrix back = axes.Transposed(), spread = back.Times(sums.Squares(group)).Times(axes);
            Matrix pull = new(factors, factors);
            double[] gaps = back.Times(sums.Gaps(group));
            for (int row = 0; row < factors; row++)
            {
                gaps[row] *= Math.Exp(-logs[row]);
                pull[row, row] = -Populations.VariancePull * Math.Sinh(logs[row]);
                // The derivative of a matrix exponential, along its own axes.
                for (int column = 0; column < factors; column++)
                {
                    double half = (logs[row] - logs[column]) / 2;
                    spread[row, column] *= 0.5 * Math.Exp(-(logs[row] + logs[column]) / 2)
                        * (Math.Abs(half) < 1e-6 ? 1 : Math.Sinh(half) / half);
                }
                spread[row, row] -= sums.Mass(group) / 2;
            }
            axes.Times(gaps).CopyTo(Mean(gradient, group));
            axes.Times(spread).Times(back).Values.CopyTo(Spread(gradient, group));
            axes.Times(pull).Times(back).Values.CopyTo(Spread(ofPenalty, group));
            if (map.IsUncorrelated)
                MatrixMath.KeepDiagonal(Spread(gradient, group), factors);
            MatrixMath.AddScaled(Mean(ofPenalty, group), -MeanPrecision, Mean(point, group));
            for (int term = 0; term < terms; term++)
            {
                MatrixMath.AddScaled(
                    Coefficients(gradient).Slice(term * factors, factors), -background.Centres[group, term],
                    Mean(gradient, group));
            }
        }
        MatrixMath.AddScaled(gradient.Groups, 1, ofPenalty.Groups);
    }

    /// <summary>Turns a gradient into about EM's step, among those that keep the averages at 0.</summary>
    public void Precondition(ParameterVector vector)
    {
        double[] average = new double[width];
        for (int group = 0; group < groups; group++)
            MatrixMath.AddScaled(average, 1 / mass, vector.Groups.Slice(group * width, width));
        for (int group = 0; group < groups; group++)
        {
            Span<double> own = vector.Groups.Slice(group * width, width);
            for (int at = 0; at < width; at++)
                own[at] = (at < factors ? 1 : 2) * (own[at] / background.Masses[group] - average[at]);
        }
        unscatter.Times(new Matrix(terms, factors, Coefficients(vector).ToArray())).Values.CopyTo(Coefficients(vector));
    }

    /// <summary>How far a move takes any group, or a usual value of any term, in standard deviations.</summary>
    public double Length(ParameterVector move)
    {
        double longest = 0;
        for (int at = 0; at < move.Groups.Length; at++)
        {
            double unit = at < groups * width ? 1 : Math.Sqrt(Unit((at - groups * width) / factors));
            longest = Math.Max(longest, Math.Abs(move.Groups[at]) * unit);
        }
        return longest;
    }

    /// <summary>The square of a usual change in a term: 1 for a level, and the variance for a number.</summary>
    private double Unit(int term) => background.Coding.IsLevel[term] ? 1 : background.Scatter[term, term] / mass;

    private (double[] Logs, Matrix Axes) Decompose(ParameterVector point, int group)
    {
        var spread = new Matrix(factors, factors, Spread(point, group).ToArray());
        return map.IsUncorrelated
            ? ([.. Enumerable.Range(0, factors).Select(factor => spread[factor, factor])], Matrix.Identity(factors))
            : SymmetricEigen.Decompose(spread);
    }

    private Span<double> Mean(ParameterVector vector, int group) => vector.Groups.Slice(group * width, factors);

    private Span<double> Spread(ParameterVector vector, int group) =>
        vector.Groups.Slice(group * width + factors, factors * factors);

    private Span<double> Coefficients(ParameterVector vector) => vector.Groups[(groups * width)..];
}
