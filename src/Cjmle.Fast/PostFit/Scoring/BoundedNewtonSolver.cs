using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Numerics.MatrixMath;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Scores one person in double precision, by Newton steps that stay inside the ball. It takes the people whom the
/// vector solver cannot settle: those on the bound, and those whose responses leave some direction undetermined.
/// </summary>
internal readonly ref struct BoundedNewtonSolver
{
    private const int MaxSteps = 500;
    private const double StepTolerance = 1e-6;
    private const double LargestStandardError = 1e6;

    private readonly ScoringProblem problem;
    private readonly PersonLikelihood likelihood;
    private readonly ReadOnlySpan<double> shift;
    private readonly int size;
    private readonly Span<double> information, factor, z, gradient, step, work;

    /// <summary>
    /// The row holds an <see cref="Entry"/> of item and category for each response. Unless it is empty, the shift moves
    /// the problem's prior by that much.
    /// </summary>
    public BoundedNewtonSolver(
        ScoringProblem problem, ReadOnlySpan<uint> row, ScoringWorkspace workspace, ReadOnlySpan<double> shift =
            default)
    {
        this.shift = shift;
        this.problem = problem;
        size = problem.Model.Factors;
        Span<double> free = workspace.Numbers(2 * size * size + 4 * size + PersonLikelihood.Room(row.Length, size));
        information = Take(ref free, size * size);
        factor = Take(ref free, size * size);
        z = Take(ref free, size);
        gradient = Take(ref free, size);
        step = Take(ref free, size);
        work = Take(ref free, size);
        likelihood = new PersonLikelihood(problem, row, shift, free);
    }

    /// <summary>Starts from 0, or from the scores given if <paramref name="areClose"/>.</summary>
    public ScoreStatus Solve(Span<double> scores, Span<double> standardErrors, bool areClose = false)
    {
        z.Clear();
        if (areClose)
        {
            AddScaled(scores[..shift.Length], -1, shift);
            problem.FromScores.Apply(scores, work);
            AddScaled(z, Math.Min(1, problem.Radius / Math.Sqrt(Dot(work, work))), work);
        }
        double pressure = 0;
        for (int count = 0; count < MaxSteps && Climb(ref pressure); count++)
            continue;
        if (problem.PriorPrecision == 0 && !OnBound)
            SlideToBound();
        problem.ToScores.Apply(z, scores);
        AddScaled(scores[..shift.Length], 1, shift);
        if (!standardErrors.IsEmpty)
            StandardErrors(standardErrors);
        return OnBound ? ScoreStatus.OnBound : ScoreStatus.Scored;
    }

    /// <summary>
    /// The item, among those not seen, whose response is expected to shrink the posterior's volume most; −1 if none is
    /// left.
    /// </summary>
    public int MostInformative(ReadOnlySpan<double> scores, ScoringWorkspace seen)
    {
        problem.FromScores.Apply(scores, z);
        FactorReportedInformation();
        (int best, double bestGain) = (-1, -1);
        for (int item = 0; item < problem.Offsets.Length; item++)
        {
            ItemParameters parameters = problem.Model.Items[item];
            if (!parameters.IsEstimated || seen.IsMarked(item))
                continue;
            double gain = problem.Model.Family.ExpectedInformation(parameters, problem.Predictor(item, z))
                * Variance(problem.Loadings.Row(item));
            if (gain > bestGain)
                (best, bestGain) = (item, gain);
        }
        return best;
    }

    private bool OnBound => Math.Sqrt(Dot(z, z)) >= problem.Radius * (1 - 1e-7);

    private static Span<double> Take(scoped ref Span<double> free, int count)
    {
        Span<double> taken = free[..count];
        free = free[count..];
        return taken;
    }

    /// <summary>One step. False once the step is negligible, or gains nothing.</summary>
    private bool Climb(ref double pressure)
    {
        (double logLikelihood, double scale) = Accumulate(Curvature.Observed);
        // The least ridge makes the system solvable, and holds directions that no response speaks of at 0.
        double ridge = problem.PriorPrecision + 1e-10 * scale + 1e-200;
        if (!TryNewtonStep(ridge, ref pressure))
        {
            Accumulate(Curvature.ObservedWherePositive);
            if (!TryNewtonStep(ridge, ref pressure))
                return false;
        }
        bool negligible = Dot(step, step) < StepTolerance * StepTolerance;
        double length = negligible ? 1 : StepLength(logLikelihood, ridge);
        AddScaled(z, length, step);
        return !negligible && length > 0;
    }

    private (double LogLikelihood, double Scale) Accumulate(Curvature curvature) =>
        likelihood.Accumulate(z, curvature, gradient, information);

    private bool TryFactor(double ridge)
    {
        information.CopyTo(factor);
        for (int at = 0; at < size; at++)
            factor[at * size + at] += ridge;
        return Cholesky.TryFactor(factor, size);
    }

    /// <summary>
    /// The step to the quadratic model's maximum within the ball: the ridge grows until the target is inside. The
    /// pressure is what the bound added to it, and the search begins from the last step's.
    /// </summary>
    private bool TryNewtonStep(double least, ref double pressure)
    {
        double ridge = least + pressure;
        for (int attempt = 0; attempt < 50; attempt++)
        {
            if (!TryFactor(ridge))
                return false;
            gradient.CopyTo(step);
            AddScaled(step, -ridge, z);
            Cholesky.Solve(factor, step);
            AddScaled(step, 1, z);
            double norm = Math.Sqrt(Dot(step, step));
            if (norm <= problem.Radius * (1 + 1e-12) && (ridge == least || norm >= problem.Radius * (1 - 1e-12)))
                break;

            // Newton's method on 1 / |target|, which is nearly linear in the ridge and is approached from one side.
            double variance = Variance(step), rise = (norm / problem.Radius - 1) * norm * norm / variance;
            bool isNear = ridge + rise > least && TryReachBound(variance, norm, ridge);
            ridge = ridge + rise > least ? ridge + rise : least;
            if (isNear)
                break;
        }
        pressure = ridge - least;
        double shrink = Math.Min(1, problem.Radius / Math.Sqrt(Dot(step, step)));
        for (int at = 0; at < size; at++)
            step[at] = shrink * step[at] - z[at];
        return double.IsFinite(Dot(step, step));
    }

    /// <summary>
    /// Moves the target to the bound along its derivative in the ridge, which is minus the work vector, if that errs by
    /// under a hundredth of the step. It saves the last factorings.
    /// </summary>
    private bool TryReachBound(double along, double norm, double ridge)
    {
        double square = Dot(work, work), excess = (norm - problem.Radius) * (norm + problem.Radius);
        double rise = excess / (along + Math.Sqrt(along * along - square * excess)), share = Math.Abs(rise) / ridge;
        double distance = 0;
        for (int at = 0; at < size; at++)
            distance += (step[at] - rise * work[at] - z[at]) * (step[at] - rise * work[at] - z[at]);
        if (!(share < 0.5 && share * Math.Abs(rise) * Math.Sqrt(square) < 0.01 * Math.Sqrt(distance)))
            return false;
        AddScaled(step, -rise, work);
        return true;
    }

    private double StepLength(double startValue, double ridge)
    {
        likelihood.Aim(step);
        double startSlope = Dot(gradient, step) - ridge * Dot(z, step);
        double length = 1, roundOff = 1e-14 * Math.Abs(startValue);
        (double value, double slope) = OnLine(length, ridge);
        while (!(value >= startValue + 1e-4 * length * startSlope - roundOff))
        {
            if ((length /= 2) < 1e-12)
                return 0;
            (value, slope) = OnLine(length, ridge);
        }
        if (length < 1 || slope < 0.1 * startSlope)
            return length;

        // In an exponential tail Newton's step is far too short.
        for (double limit = Math.Min(DistanceToBound(), 1e9); length < limit;)
        {
            double longer = Math.Min(2 * length, limit);
            (double longerValue, slope) = OnLine(longer, ridge);
            if (!(slope > 0 && longerValue >= value - roundOff))
                break;
            (length, value) = (longer, longerValue);
        }
        return length;
    }

    /// <summary>The objective at z + length × step, but for a constant, and its derivative in the length.</summary>
    private (double Value, double Slope) OnLine(double length, double ridge)
    {
        double along = Dot(z, step), square = Dot(step, step);
        (double value, double slope) = likelihood.OnLine(length);
        return (value - ridge * length * (along + length * square / 2), slope - ridge * (along + length * square));
    }

    /// <summary>The multiple of the step that takes z to the bound.</summary>
    private double DistanceToBound()
    {
        double along = Dot(z, step), square = Dot(step, step),
            room = Math.Max(0, problem.Radius * problem.Radius - Dot(z, z));
        return (Math.Sqrt(along * along + square * room) - along) / square;
    }

    /// <summary>
    /// After a perfect score on some factors the likelihood rises for ever, but soon by less than a double can show.
    /// The part of z that lies in such flat directions says which way it was going.
    /// </summary>
    private void SlideToBound()
    {
        (double logLikelihood, double scale) = Accumulate(Curvature.ObservedWherePositive);
        double flat = 1e-5 * scale + 1e-100;
        if (!TryFactor(flat))
            return;
        z.CopyTo(step);
        for (int pass = 0; pass < 4; pass++)
        {
            Cholesky.Solve(factor, step);
            foreach (ref double part in step)
                part *= flat;
        }
        if (Dot(step, step) < 1e-4)
            return;
        double length = DistanceToBound();
        likelihood.Aim(step);
        if (logLikelihood - 1e-7 <= OnLine(length, 0).Value)
            AddScaled(z, length, step);
    }

    /// <summary>Returns the small ridge that was added to keep the factor finite.</summary>
    private double FactorReportedInformation()
    {
        double guard = 1e-13 * Accumulate(Curvature.Reported).Scale + 1e-100;
        TryFactor(problem.PriorPrecision + guard);
        return guard;
    }

    private void StandardErrors(Span<double> standardErrors)
    {
        double guard = FactorReportedInformation();
        for (int at = 0; at < size; at++)
        {
            // Where the guard, not the data, keeps a variance finite, there is no standard error.
            double variance = Variance(problem.ToScores.Linear.Row(at));
            bool determined = guard * Dot(work, work) < 1e-3 * variance
                && variance < LargestStandardError * LargestStandardError;
            standardErrors[at] = determined ? Math.Sqrt(variance) : double.PositiveInfinity;
        }
    }

    /// <summary>v' (L L')⁻¹ v for the current factor L; leaves (L L')⁻¹ v in the work vector.</summary>
    private double Variance(ReadOnlySpan<double> vector)
    {
        vector.CopyTo(work);
        Cholesky.Solve(factor, work);
        return Dot(vector, work);
    }
}
