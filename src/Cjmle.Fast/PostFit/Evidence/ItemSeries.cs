using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// An item's expected category as a Hermite series in its own predictor, which is normal in the population. Two items'
/// covariance is then Σ ρⁿ cₙ c'ₙ in their predictors' correlation (Mehler), at any number of factors.
/// </summary>
internal sealed class ItemSeries
{
    /// <summary>Enough for five digits at a slope of 4.</summary>
    public const int Terms = 48;

    private const int Points = 97;
    private const double Reach = 8, Nudge = 1e-4, LeastDeviation = 1e-3;

    /// <summary>Points × (1 + terms): the weight, and the weight times each normalised polynomial.</summary>
    private static readonly Matrix Basis = MakeBasis();

    private readonly ItemFamily family;
    private readonly ItemParameters item;
    private readonly double centre;

    public ItemSeries(ItemFamily family, ItemParameters item, Population population)
    {
        (this.family, this.item, Structure) = (family, item, population.Covariance.Times(item.Loadings.AsSpan()));
        centre = ItemFamily.Predictor(item, population.Mean);
        Deviation = Math.Max(LeastDeviation, Math.Sqrt(ItemFamily.Predictor(item, Structure)));
        Values = Expand(item, centre, Deviation);
        for (int category = 1; category <= item.Intercepts.Length; category++)
        {
            Mean += category * Values[Terms + category - 1];
            Variance += category * category * Values[Terms + category - 1];
        }

        Variance -= Mean * Mean;
    }

    /// <summary>The coefficients from the first on, and then the chance of each category but the lowest.</summary>
    public double[] Values { get; }

    public ReadOnlySpan<double> Loadings => item.Loadings.AsSpan();

    /// <summary>The covariances of the factors with the predictor.</summary>
    public double[] Structure { get; }

    /// <summary>Of the predictor.</summary>
    public double Deviation { get; }

    /// <summary>Of the category.</summary>
    public double Mean { get; }

    public double Variance { get; }

    /// <summary>Σ ρⁿ × the product of two series' n-th coefficients.</summary>
    public static double Sum(double[] one, double[] other, double correlation)
    {
        // Four sums, in the fourth power, do not wait for each other.
        double square = correlation * correlation, power = square * square, a = 0, b = 0, c = 0, d = 0;
        for (int term = Terms - 4; term >= 0; term -= 4)
        {
            (a, b) = (a * power + one[term] * other[term], b * power + one[term + 1] * other[term + 1]);
            (c, d) = (c * power + one[term + 2] * other[term + 2], d * power + one[term + 3] * other[term + 3]);
        }
        return (a + b * correlation + (c + d * correlation) * square) * correlation;
    }

    /// <summary>Its derivative in ρ.</summary>
    public static double SumSlope(double[] one, double[] other, double correlation)
    {
        double sum = 0;
        for (int term = Terms - 1; term >= 0; term--)
            sum = sum * correlation + (term + 1) * one[term] * other[term];
        return sum;
    }

    /// <summary>Of the two predictors.</summary>
    public double Correlation(ItemSeries other) =>
        MatrixMath.Dot(Loadings, other.Structure) / (Deviation * other.Deviation);

    /// <summary>Of the two responses.</summary>
    public double Covariance(ItemSeries other) => Sum(Values, other.Values, Correlation(other));

    /// <summary>
    /// The derivatives of <see cref="Values"/>: in the predictor's mean, its deviation, each intercept, and the floor.
    /// </summary>
    public double[][] Slopes(bool hasFloor)
    {
        ItemParameters Moved(int step, double by) => item.With(
            [.. item.Intercepts.Select((intercept, at) => at == step ? intercept + by : intercept)], Loadings);
        double least = Nudge;
        for (int step = 1; step < item.Intercepts.Length && family.HasFallingIntercepts; step++)
            least = Math.Min(least, Math.Abs(item.Intercepts[step - 1] - item.Intercepts[step]) / 4);
        return
        [
            Slope(by => Expand(item, centre + by, Deviation), Nudge),
            Slope(by => Expand(item, centre, Deviation + by), Nudge),
            .. item.Intercepts.Select((_, step) => Slope(by => Expand(Moved(step, by), centre, Deviation), least)),
            .. !hasFloor ? [] : (double[][])[Slope(
                by => Expand(
                    item.With(item.Intercepts.AsSpan(), Loadings, item.LowerAsymptote + by), centre, Deviation),
                item.LowerAsymptote / 100)],
        ];
    }

    private static double[] Slope(Func<double, double[]> at, double nudge) =>
        [.. at(nudge).Zip(at(-nudge), (high, low) => (high - low) / (2 * nudge))];

    private static double PointAt(int point) => Reach * (2.0 * point / (Points - 1) - 1);

    private static Matrix MakeBasis()
    {
        var basis = new Matrix(Points, 1 + Terms);
        for (int point = 0; point < Points; point++)
        {
            double z = PointAt(point), before = 0;
            Span<double> row = basis.WritableRow(point);
            row[0] = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI) * (PointAt(1) - PointAt(0));
            for (int term = 1; term <= Terms; term++)
            {
                (row[term], before) =
                    ((z * row[term - 1] - Math.Sqrt(term - 1) * before) / Math.Sqrt(term), row[term - 1]);
            }
        }

        return basis;
    }

    private double[] Expand(ItemParameters own, double mean, double deviation)
    {
        double[] values = new double[Terms + own.Intercepts.Length];
        for (int point = 0; point < Points; point++)
        {
            ReadOnlySpan<double> basis = Basis.Row(point);
            double expected = 0;
            for (int category = 1; category <= own.Intercepts.Length; category++)
            {
                double chance = family.Probability(own, mean + deviation * PointAt(point), category);
                values[Terms + category - 1] += basis[0] * chance;
                expected += category * chance;
            }

            MatrixMath.AddScaled(values.AsSpan(0, Terms), expected, basis[1..]);
        }

        return values;
    }
}
