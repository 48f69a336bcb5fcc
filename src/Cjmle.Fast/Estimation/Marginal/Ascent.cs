using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Limited-memory BFGS, with EM's step for its first guess. A round is one pass over the data: it tries one move, and
/// learns the curvature along it whether or not the move is kept.
/// </summary>
internal sealed class Ascent(FitData data, MarginalObjective objective, MarginalState state)
{
    private const double ForgetsBelow = 1.0 / 10, StallsBelow = 1.0 / 1000, LongestStretch = 16;

    private readonly ParameterVector move = Like(data, state), trial = Like(data, state);
    private readonly ParameterVector trialGradient = Like(data, state), trialPenalty = Like(data, state);
    private readonly double[] shares = new double[MarginalState.Memory], curvatures = new double[MarginalState.Memory];

    /// <summary>Evaluates the point, after it or the objective has changed.</summary>
    public void Begin(bool forgets)
    {
        ref MarginalScalars now = ref state.Scalars;
        if (forgets)
            (now.Remembered, now.Evaluations) = (0, 0);
        (now.LastGain, now.Stretch) = (now.Remembered > 0 ? 0 : double.PositiveInfinity, 1);
        objective.Evaluate(state.Point, state.Gradient, state.PenaltyGradient, measuresCurvature: true);
        KeepHeight();
    }

    /// <summary>
    /// Aims the next move. Returns why there should be none: less than this is left to gain, or nothing gains.
    /// </summary>
    public StopReason? Aim(double enough)
    {
        SetDirection();
        double expected = 0.5 * Along(state.Gradient);
        bool isSpent = state.Scalars.Stretch < StallsBelow;
        bool hasSlowed = state.Scalars.LastGain <= StatisticalConstants.Marginal.LastGainMultiple * enough;
        if (expected <= (hasSlowed ? enough : 1e-6 * enough))
            return StopReason.Tolerance;

        // What is left may be below the error of the integrals, and is then no cause for a warning.
        return !isSpent && double.IsFinite(expected) ? null
            : expected <= StatisticalConstants.Marginal.RoughTolerance * objective.Size ? StopReason.Tolerance
            : StopReason.Stalled;
    }

    /// <summary>Tries the move that was aimed.</summary>
    public void Step()
    {
        ref MarginalScalars now = ref state.Scalars;
        foreach (ref double part in move.Values.AsSpan())
            part *= now.Stretch;
        Limit();
        state.Point.Values.CopyTo(trial.Values, 0);
        MatrixMath.AddScaled(trial.Values, 1, move.Values);
        bool measuresCurvature = ++now.Evaluations <= 2 || now.Evaluations % 5 == 0;
        double rise = objective.Evaluate(trial, trialGradient, trialPenalty, measuresCurvature) - now.LogLikelihood;
        rise += (Along(state.PenaltyGradient) + Along(trialPenalty)) / 2;

        // Gradients measure a small gain better than the difference of two large, inexact integrals does.
        double before = Along(state.Gradient), after = Along(trialGradient);
        double doubt = 3e-7 * Math.Abs(now.LogLikelihood) + 3 * Math.Sqrt(now.Variance)
            + (now.Plan.GridPoints > 0 ? 1e-5 : 2e-3) * data.Counts.AnsweringPeople;
        double gain = Math.Abs(rise) > doubt ? rise : (before + after) / 2;
        bool isConcave = double.IsFinite(rise) && before - after > 1e-3 * Math.Abs(before);
        if (isConcave)
            Remember();
        if (gain > 0)
        {
            trial.Values.CopyTo(state.Point.Values, 0);
            trialGradient.Values.CopyTo(state.Gradient.Values, 0);
            (now.LastGain, now.Stretch) = (gain, Math.Min(2 * now.Stretch, isConcave ? 1 : LongestStretch));
            trialPenalty.Values.CopyTo(state.PenaltyGradient.Values, 0);
            KeepHeight();
        }
        else if ((now.Stretch = Math.Min(now.Stretch, 1) / (now.Stretch < 1 ? 3 : 1.5)) < ForgetsBelow)
        {
            now.Remembered = 0;
        }
    }

    private static ParameterVector Like(FitData data, MarginalState state) => new(data, state.Modes.Factors);

    private double Along(ParameterVector gradient) => LongVectors.LongDot(gradient.Values, move.Values);

    private void KeepHeight()
    {
        ref MarginalScalars now = ref state.Scalars;
        PosteriorSums sums = objective.Integrator.Sums;
        (now.LogLikelihood, now.Variance) = (sums.LogLikelihood, sums.Variance);
    }

    private void Remember()
    {
        int slot = (int)(state.Scalars.Remembered++ % MarginalState.Memory);
        move.Values.CopyTo(state.Moves.WritableRow(slot));
        state.Gradient.Values.CopyTo(state.Changes.WritableRow(slot));
        MatrixMath.AddScaled(state.Changes.WritableRow(slot), -1, trialGradient.Values);
    }

    private void SetDirection()
    {
        long newest = state.Scalars.Remembered - 1, oldest = Math.Max(0, newest + 1 - MarginalState.Memory);
        state.Gradient.Values.CopyTo(move.Values, 0);
        for (long at = newest; at >= oldest; at--)
        {
            int slot = (int)(at % MarginalState.Memory);
            curvatures[slot] = LongVectors.LongDot(state.Moves.Row(slot), state.Changes.Row(slot));
            shares[slot] = LongVectors.LongDot(state.Moves.Row(slot), move.Values) / curvatures[slot];
            MatrixMath.AddScaled(move.Values, -shares[slot], state.Changes.Row(slot));
        }

        objective.Precondition(move);
        for (long at = oldest; at <= newest; at++)
        {
            int slot = (int)(at % MarginalState.Memory);
            double back = LongVectors.LongDot(state.Changes.Row(slot), move.Values) / curvatures[slot];
            MatrixMath.AddScaled(move.Values, shares[slot] - back, state.Moves.Row(slot));
        }
    }

    /// <summary>Shortens what would go too far, or bring intercepts out of order.</summary>
    private void Limit()
    {
        int factors = state.Modes.Factors;
        double longest = 0, scale = Math.Sqrt(LongVectors.LongDot(state.Point.Root, state.Point.Root) / factors);
        for (int row = 0; row <= factors; row++)
        {
            Span<double> part = row < factors ? move.Root.Slice(row * factors, factors) : move.Mean;
            longest = Math.Max(longest, Math.Sqrt(MatrixMath.Dot(part, part)) / scale);
        }

        Shorten(move.Values, StatisticalConstants.Marginal.LongestPopulationMove / longest);
        if (objective.Groups is { } groups)
            Shorten(move.Values, StatisticalConstants.Populations.LongestMove / groups.Length(move));
        foreach (int item in objective.Map.Moving)
        {
            Span<double> own = move[item], at = state.Point[item];
            double size = MatrixMath.Dot(own[..factors], own), intercept = 0;
            foreach (double part in own[factors..])
                intercept = Math.Max(intercept, part * part);
            double share = StatisticalConstants.Marginal.LongestItemMove / Math.Sqrt(size + intercept);
            for (int step = factors + 1; data.Family.HasFallingIntercepts && step < objective.Map.Count(item); step++)
            {
                double room = Math.Max(0, 0.8 * (at[step - 1] - at[step]) - 10 * ItemFamily.SmallestGap);
                share = own[step] > own[step - 1] ? Math.Min(share, room / (own[step] - own[step - 1])) : share;
            }

            Shorten(own, share);
        }
    }

    private static void Shorten(Span<double> values, double share)
    {
        for (int at = 0; share < 1 && at < values.Length; at++)
            values[at] *= share;
    }
}
