using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// One worker's descent from a start to a local minimum: L-BFGS on the projected gradient, with backtracking.
/// </summary>
internal sealed class RotationSearch
{
    public const int MostIterations = 5000;

    private const int Memory = 6, MostHalvings = 30;

    /// <summary>
    /// Near a minimum the gain of a step is below the rounding error of the criterion, while its gradient is still
    /// exact.
    /// </summary>
    private const double RoundingError = 1e-13, RoughRoundingError = 1e-6;

    private readonly RotationObjective objective;
    private readonly WorkerPool pool;
    private readonly bool orthogonal;
    private readonly int factors, stride, length;
    private readonly double[] direction, moves, gradientChanges, curvatures = new double[Memory],
        shares = new double[Memory];
    private double[] axes, gradient, trialAxes, trialGradient;
    private int remembered;
    private double stepScale;

    public RotationSearch(RotationCriterion criterion, WorkerPool pool)
    {
        (objective, orthogonal, this.pool) = (new RotationObjective(criterion), criterion.IsOrthogonal, pool);
        (factors, stride) = (criterion.Loadings.Factors, criterion.Loadings.Stride);
        length = factors * stride;
        (axes, gradient, trialAxes, trialGradient, direction) = (Square(), Square(), Square(), Square(), Square());
        (moves, gradientChanges) = (new double[Memory * length], new double[Memory * length]);

        double[] Square() => new double[stride * stride];
    }

    public double Value { get; private set; }

    public double GradientNorm { get; private set; }

    /// <summary>A copy of the current axes, one to a row.</summary>
    public Matrix Axes()
    {
        var copy = new Matrix(factors, factors);
        for (int row = 0; row < factors; row++)
            Array.Copy(axes, row * stride, copy.Values, row * factors, factors);
        return copy;
    }

    /// <summary>
    /// Starts from the rows of a matrix, scaled to unit length and, if asked, turned to right angles.
    /// </summary>
    public void Start(Matrix rows, bool atRightAngles, RotationCriterion? criterion = null)
    {
        Array.Clear(axes);
        for (int row = 0; row < factors; row++)
            Array.Copy(rows.Values, row * factors, axes, row * stride, factors);
        objective.Normalize(axes, atRightAngles || orthogonal);
        SwitchTo(criterion ?? objective.Criterion);
    }

    /// <summary>Goes on from the current axes under a smoother or sharper form of the criterion.</summary>
    public void SwitchTo(RotationCriterion criterion)
    {
        Refine(criterion);
        remembered = 0;
    }

    /// <summary>Goes on under the same criterion in another precision, with what is known of its curvature.</summary>
    public void Refine(RotationCriterion criterion)
    {
        objective.Criterion = criterion;
        Value = objective.Evaluate(axes, gradient);
        GradientNorm = double.IsFinite(Value) ? Math.Sqrt(Dot(gradient, gradient)) : double.NaN;
    }

    /// <summary>
    /// Descends until the gradient's norm is at most absolute + relative × |criterion|, or no step gains.
    /// </summary>
    /// <returns>False if the iterations ran out first.</returns>
    public bool Descend(double absolute, double relative, int iterations = MostIterations)
    {
        while (GradientNorm > absolute + relative * Math.Abs(Value))
        {
            if (iterations-- == 0)
                return false;

            pool.ThrowIfCancelled();
            ChooseDirection();
            if (TryStep())
                continue;
            if (remembered == 0)
                break;
            remembered = 0;
        }
        return true;
    }

    /// <summary>The two-loop recursion over the latest moves.</summary>
    private void ChooseDirection()
    {
        int oldest = Math.Max(0, remembered - Memory);
        PaddedMath.Blend(0, direction, 0, -1, gradient, 0, length);
        for (int move = remembered - 1; move >= oldest; move--)
        {
            int slot = move % Memory;
            shares[slot] = PaddedMath.Dot(moves, slot * length, direction, 0, length) / curvatures[slot];
            PaddedMath.Blend(1, direction, 0, -shares[slot], gradientChanges, slot * length, length);
        }
        PaddedMath.Blend(remembered == 0 ? 0.25 / GradientNorm : stepScale, direction, 0, 0, gradient, 0, length);
        for (int move = oldest; move < remembered; move++)
        {
            int slot = move % Memory;
            double correction = shares[slot]
                - PaddedMath.Dot(gradientChanges, slot * length, direction, 0, length) / curvatures[slot];
            PaddedMath.Blend(1, direction, 0, correction, moves, slot * length, length);
        }
    }

    private bool TryStep()
    {
        double slope = Dot(direction, gradient),
            step = Math.Min(1, Math.Sqrt(0.25 * factors / Dot(direction, direction)));
        double rounding = objective.Criterion.IsRough ? RoughRoundingError : RoundingError;
        for (int halving = 0; slope < 0 && halving < MostHalvings; halving++)
        {
            Array.Copy(axes, trialAxes, length);
            PaddedMath.Blend(1, trialAxes, 0, step, direction, 0, length);
            objective.Normalize(trialAxes, orthogonal);
            double value = objective.Evaluate(trialAxes, trialGradient);
            if (value <= Value + 1e-4 * step * slope + rounding * Math.Abs(Value))
            {
                (axes, trialAxes, gradient, trialGradient) = (trialAxes, axes, trialGradient, gradient);
                (Value, GradientNorm) = (value, Math.Sqrt(Dot(gradient, gradient)));
                Remember();
                return true;
            }
            // The minimum of the parabola through both values, kept between a tenth and a half.
            double share = -step * slope / (2 * (value - Value - step * slope));
            step *= share > 0.1 ? Math.Min(share, 0.5) : 0.1;
        }
        return false;
    }

    /// <summary>Stores the step just taken, whose starting point is in the trial buffers.</summary>
    private void Remember()
    {
        PaddedMath.Blend(-1, trialAxes, 0, 1, axes, 0, length);
        PaddedMath.Blend(-1, trialGradient, 0, 1, gradient, 0, length);
        double curvature = Dot(trialAxes, trialGradient), squaredChange = Dot(trialGradient, trialGradient);
        if (!(curvature > 1e-8 * Math.Sqrt(squaredChange * Dot(trialAxes, trialAxes))))
        {
            // The criterion curves downwards here, so a longer step will gain more.
            stepScale *= 2;
            return;
        }
        int slot = remembered++ % Memory;
        Array.Copy(trialAxes, 0, moves, slot * length, length);
        Array.Copy(trialGradient, 0, gradientChanges, slot * length, length);
        (curvatures[slot], stepScale) = (curvature, curvature / squaredChange);
    }

    private double Dot(double[] left, double[] right) => PaddedMath.Dot(left, 0, right, 0, length);
}
