using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// One marginal fit, in legs: rough integrals from each start, again under the fitted item prior if any item borrows,
/// and then fine ones until it has converged.
/// </summary>
internal sealed class MarginalFit
{
    private readonly FitProblem problem;
    private readonly MarginalSettings settings;
    private readonly FitData data;
    private readonly MarginalState state;
    private readonly Ascent ascent;
    private readonly IProgress<FitProgress>? progress;

    public MarginalFit(
        FitProblem problem, MarginalSettings settings, MarginalState state, IProgress<FitProgress>? progress)
    {
        (this.problem, this.settings, data, this.state, this.progress) =
            (problem, settings, problem.Data, state, progress);
        Objective = new MarginalObjective(problem, state);
        ascent = new Ascent(data, Objective, state);
    }

    public MarginalObjective Objective { get; }

    /// <summary>The first leg with fine integrals.</summary>
    private int FineLeg => state.Prior.Borrowers > 0 ? 3 : 2;

    private bool IsFine => state.Scalars.Legs >= FineLeg && !settings.IsRough;

    private double Enough => Objective.Size * (!IsFine ? Marginal.RoughTolerance
        : settings.Tolerance ?? (state.Scalars.Plan.IsSampled ? Marginal.SampledTolerance : Marginal.Tolerance));

    /// <summary>Begins the first leg from a joint fit, or from another start if that leads higher.</summary>
    public void Start(Estimate joint)
    {
        state.Trace.AddRange(joint.Trace);
        AffineMap scale = problem.Parameters.Settles switch
        {
            Identification.Nothing => joint.Population.Whitening(),
            Identification.Axes => joint.Population.Scaling(),
            _ => AffineMap.Of(Matrix.Identity(problem.Factors)),
        };
        Population population = joint.Population.Mapped(scale).Regular();
        if (problem.Parameters.IsUncorrelated)
            MatrixMath.KeepDiagonal(population.Covariance.Values, problem.Factors);
        state.Point.Set(Rescaling.Items(joint.Items, scale), population);
        state.Modes.CopyFrom(joint.Scores);
        state.Modes.Map(population.Whitening().After(scale));
        HoldChosenZeros();
        BeginStart();
        if (settings.MaxRounds < 2 * Marginal.RoughRounds)
            return;
        if (PlainStart.IsWorthTrying(problem))
            TryPlainStart();
        if (!settings.IsRough && FindLoneFactor() is not null)
            TryWithoutLoneFactor();
    }

    /// <summary>A penalty has chosen the zeros; the other loadings are fitted without its shrinkage.</summary>
    public void HoldChosenZeros()
    {
        if (problem.Parameters.Penalty is not null)
            Objective.Map = problem.Parameters.WithZerosOf((item, factor) => state.Point[item][factor]);
    }

    public StopReason Run(Checkpoint? checkpoint)
    {
        while (true)
        {
            progress?.Report(new FitProgress(FitPhase.Refine, state.Round, 0, state.Scalars.LogLikelihood));
            StopReason? verdict = ascent.Aim(Enough);
            if (verdict is not null || (!IsFine && state.Round - state.Scalars.LegStart >= Marginal.RoughRounds))
            {
                if (!BeginNextLeg())
                    return verdict ?? StopReason.SweepLimit;
                continue;
            }

            if (state.Round >= settings.MaxRounds)
                return StopReason.SweepLimit;
            if (IsCircling())
                return StopReason.Stalled;
            ascent.Step();
            state.Heights.Add(state.Scalars.LogLikelihood);
            checkpoint?.Save(state);
        }
    }

    /// <summary>The plan that suits the items as they now are.</summary>
    public IntegrationPlan Plan(bool isRough)
    {
        Objective.Show(state.Point);
        return IntegrationPlan.For(
            data, Objective.Integrator.Prior.People, Objective.Integrator.Tiers, isRough,
            new ItemSharpness(data, Objective.Standard.Items, state.ShiftInformation, problem.Factors));
    }

    /// <summary>It reads the heights alone, so a resumed fit stops where an unbroken one would.</summary>
    private bool IsCircling()
    {
        const int Run = Marginal.CirclingRounds;
        if (state.Prior.Borrowers == 0 || state.Round - state.Scalars.LegStart <= 3 * Run)
            return false;
        (List<double> heights, double earlier, double later) = (state.Heights, 0, 0);
        for (int back = 1; back <= Run; back++)
        {
            later += Math.Abs(heights[^back] - heights[^(back + 1)]);
            earlier += Math.Abs(heights[^(Run + back)] - heights[^(Run + back + 1)]);
        }
        return later > Math.Max(0.75 * earlier, Run * Math.Max(Enough, Objective.Size * Marginal.SampledTolerance))
            && Math.Abs(heights[^1] - heights[^(2 * Run + 1)]) < Marginal.CirclingShare * (earlier + later);
    }

    private void TryPlainStart()
    {
        double height = Race();
        if (!PlainStart.MayLeadHigher(problem, state.Point))
            return;
        double[] fromJoint = [.. state.Point.Values];
        PlainStart.Set(problem, state.Point);
        if (data.Design.IsRouted)
        {
            (Objective.Map, Objective.HoldsSpread) = (problem.Parameters.WithTiedLoadings(), true);
            BeginStart();
            Race(Marginal.HeldRounds);
            (Objective.Map, Objective.HoldsSpread) = (problem.Parameters, false);
        }

        KeepHigher(height, fromJoint);
    }

    private LoneFactor? FindLoneFactor()
    {
        Objective.Show(state.Point);
        return LoneFactor.Find(problem.Parameters, Objective.Standard.Items);
    }

    private void TryWithoutLoneFactor()
    {
        double height = Race();
        if (FindLoneFactor() is not { } lone)
            return;
        double[] reached = [.. state.Point.Values];
        lone.ShareOut(problem, Objective.Standard.Items, state.Point);
        KeepHigher(height, reached);
    }

    /// <summary>Climbs from the present point, and goes back to the earlier one unless it passes that height.</summary>
    private void KeepHigher(double height, double[] earlier)
    {
        BeginStart();
        if (Race(toBeat: height) >= height)
            return;
        earlier.CopyTo(state.Point.Values, 0);
        BeginStart();
    }

    private void BeginStart()
    {
        for (int item = 0; item < data.Items.Length; item++)
            state.ShiftInformation[item] = 0.5 * data.Counts.Total(item) / data.Family.Link.NoiseVariance();
        Objective.Penalty.Show(state.Point);
        new ItemPriorFit(data, Objective.Map, state.Prior).Begin(Objective.Penalty.View);
        (state.Scalars.Legs, state.Scalars.Plan) = (1, Plan(isRough: true));
        ascent.Begin(forgets: true);
    }

    /// <summary>Climbs from a start until it is near the top or too slow, and returns the log-likelihood.</summary>
    private double Race(int rounds = Marginal.RoughRounds, double toBeat = double.NegativeInfinity)
    {
        for (int round = 0; round < rounds && ascent.Aim(Enough) is null; round++)
        {
            if (round >= Marginal.HeldRounds && toBeat - state.Scalars.LogLikelihood > rounds * state.Scalars.LastGain)
                break;
            progress?.Report(new FitProgress(FitPhase.Start, round, 0, state.Scalars.LogLikelihood));
            ascent.Step();
        }

        return state.Scalars.LogLikelihood;
    }

    /// <summary>False if the fit is over. A grid that the items have outgrown gets one more leg.</summary>
    private bool BeginNextLeg()
    {
        ref MarginalScalars now = ref state.Scalars;
        IntegrationPlan plan = Plan(isRough: now.Legs + 1 < FineLeg || settings.IsRough);
        bool hasOutgrown = plan.GridPoints > now.Plan.GridPoints
            || (now.Plan.GridPoints > 0 && (plan.GridPoints == 0 || plan.Order > now.Plan.Order));
        if (settings.IsRough ? now.Legs + 1 >= FineLeg : now.Legs >= FineLeg && !hasOutgrown)
            return false;

        bool fitsPrior = state.Prior.Borrowers > 0 && now.Legs < FineLeg;
        if (fitsPrior)
        {
            PosteriorSums sums = Objective.Integrator.Run(
                IntegrationPlan.OfNodes(data.Counts.Responses, data.Design.RowLength(0.5), problem.Factors, true),
                PosteriorDetail.Information);
            Objective.Penalty.Show(state.Point);
            new ItemPriorFit(data, Objective.Map, state.Prior).Run(Objective.Penalty.View, Objective.Standard, sums);
        }

        (now.Legs, now.LegStart) = (now.Legs + 1, state.Round);
        if (plan == now.Plan && !fitsPrior)
            return true;
        now.Plan = plan;
        ascent.Begin(forgets: false);
        return true;
    }
}
