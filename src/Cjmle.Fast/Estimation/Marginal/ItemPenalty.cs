using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// What a marginal fit maximises beyond the likelihood: the item prior, and a wall. Both see the items on standardised
/// factors, so that no change of scale escapes them. The wall is the user's bound, or else far out and soft.
/// </summary>
internal sealed class ItemPenalty(FitProblem problem, FittedItemPrior prior, double[] information)
{
    private readonly FitData data = problem.Data;
    private readonly int factors = problem.Factors;

    public ItemView View { get; } = new(problem.Data.Items, problem.Data.Shape(problem.Factors));

    /// <summary>The length of an item's slopes beyond which it counts as running away.</summary>
    public double Runaway { get; } = StatisticalConstants.Marginal.RunawaySlope
        * Math.Sqrt(problem.Data.Family.Link.NoiseVariance() * Math.Max(1, problem.Factors / 10.0));

    private double Radius => problem.Bound ?? 2 * Runaway;

    /// <summary>Whitens exploratory factors. Others are only scaled, which keeps their zeros.</summary>
    public void Show(ParameterVector point) => View.Show(point, problem.Parameters.Settles == Identification.Nothing
        ? point.FromStandard
        : point.Population.Scaling().Inverse());

    /// <summary>Adds to the gradient. There is no value to go with it: see <see cref="SpareTheScale"/>.</summary>
    public void Add(ParameterVector point, ParameterVector gradient)
    {
        Show(point);
        if (problem.Parameters.FreesFloors)
            FloorPrior.AddGradient(problem.Parameters.Moving, point, gradient);
        bool acts = prior.Borrowers > 0;
        for (int item = 0; acts && item < prior.Borrows.Length; item++)
        {
            if (prior.Borrows[item])
                prior.AddGradient(Own(item), View.Gradient.WritableRow(item));

            // Many items share a tied slope, so it is never thin.
            if (problem.Parameters.IsTied)
                View.Gradient.WritableRow(item)[..factors].Clear();
        }

        if (acts && !problem.Parameters.IsTied)
            SpareTheScale();
        foreach (int item in problem.Parameters.Moving)
        {
            ReadOnlySpan<double> own = Own(item);
            double norm = Norm(item), excess = norm - Radius;
            acts |= excess > 0;
            for (int at = 0; excess > 0 && at < own.Length; at++)
                View.Gradient[item, at] -= Stiffness(item) * excess * Share(own, at) * own[at] / norm;
        }

        if (!acts)
            return;
        Matrix inLinear = View.AddGradient(point, gradient);
        if (problem.Parameters.Settles == Identification.Nothing)
        {
            MatrixMath.AddScaled(gradient.Root, 1, inLinear.Values);
            return;
        }

        for (int row = 0; row < factors; row++)
        {
            MatrixMath.AddScaled(
                gradient.Root.Slice(row * factors, factors), inLinear[row, row] / View.Map.Linear[row, row],
                point.Root[(row * factors)..]);
        }
    }

    /// <summary>Fills parameters × parameters, in the view. False if nothing acts on the item.</summary>
    public bool Curvature(int item, Span<double> square)
    {
        ReadOnlySpan<double> own = Own(item);
        (double norm, int width) = (Norm(item), View.Items.Columns);
        square.Clear();
        if (prior.Borrows[item])
            prior.AddPrecision(own.Length, square, width);
        for (int at = 0; norm > Radius && at < own.Length * own.Length; at++)
        {
            (int row, int column) = Math.DivRem(at, own.Length);
            double outward = Share(own, row) * own[row] * Share(own, column) * own[column] / (norm * norm);
            square[row * width + column] += Stiffness(item)
                * (outward * Radius / norm + (row == column ? Share(own, row) * (1 - Radius / norm) : 0));
        }

        if (problem.Parameters.FreesFloors)
            square[^1] = FloorPrior.Precision;
        return prior.Borrows[item] || norm > Radius || problem.Parameters.FreesFloors;
    }

    /// <summary>Against a bound, sqrt(|a|² + mean d²) as in the joint fit; otherwise |a|.</summary>
    public double Norm(int item)
    {
        ReadOnlySpan<double> own = Own(item);
        double square = 0;
        for (int at = 0; at < own.Length; at++)
            square += Share(own, at) * own[at] * own[at];
        return Math.Sqrt(square);
    }

    /// <summary>
    /// A prior's mode gains from shrinking all items together, and only the population's variance resists that: slopes
    /// would lose a share of about J / 2N. Integrating the items out would not do so. This takes away that common pull,
    /// but for the part that would be left if the scores' scale were known.
    /// </summary>
    private void SpareTheScale()
    {
        Matrix spread = new(factors, factors), pull = new(factors, factors);
        bool isWhitened = problem.Parameters.Settles == Identification.Nothing;
        for (int row = 0; row < factors; row++)
        {
            spread[row, row] = data.Counts.AnsweringPeople;
            Range part = isWhitened ? ..factors : row..(row + 1);
            foreach (int item in problem.Parameters.Moving)
            {
                ReadOnlySpan<double> own = View.Items.Row(item);
                MatrixMath.AddScaled(spread.WritableRow(row)[part], information[item] * own[row], own[part]);
                MatrixMath.AddScaled(pull.WritableRow(row)[part], own[row], View.Gradient.Row(item)[part]);
            }
        }

        Matrix relief = spread.Inverse()!.Times(pull);
        foreach (int item in problem.Parameters.Moving)
        {
            Span<double> slopes = View.Gradient.WritableRow(item)[..factors];
            for (int row = 0; row < factors; row++)
                MatrixMath.AddScaled(slopes, -information[item] * View.Items[item, row], relief.Row(row));
        }
    }

    private ReadOnlySpan<double> Own(int item) => View.Items.Row(item)[..problem.Parameters.Count(item)];

    private double Share(ReadOnlySpan<double> own, int at) =>
        at < factors ? 1 : problem.Bound is null ? 0 : 1.0 / (own.Length - factors);

    /// <summary>A bound is several times as stiff as the item's likelihood can be.</summary>
    private double Stiffness(int item) => problem.Bound is null ? 1 : data.Counts.Total(item);
}
