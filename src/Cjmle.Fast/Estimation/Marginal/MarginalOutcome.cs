using System.Collections.Immutable;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>Turns the state in which a marginal fit ended into an estimate, on standardised factors.</summary>
internal sealed class MarginalOutcome(FitProblem problem, MarginalFit fit, MarginalState state)
{
    private readonly FitData data = problem.Data;
    private readonly MarginalObjective objective = fit.Objective;

    public Estimate Report(StopReason reason, bool isRough)
    {
        int onBound = KeepWithinBound();
        ImmutableArray<int> runaway = problem.Bound is null ? [.. objective.Map.Moving.Where(RunsAway)] : [];
        (double logLikelihood, double variance) = (state.Scalars.LogLikelihood, state.Scalars.Variance);
        IntegrationPlan plan = state.Scalars.Plan;
        if (!isRough && (plan.GridPoints == 0 || onBound > 0 || reason != StopReason.Tolerance))
        {
            PosteriorSums sums = objective.Integrator.Run(
                fit.Plan(isRough: false).Finer(), PosteriorDetail.LogLikelihood, drawsAfresh: true);

            // Draws can also run low, by an amount that falls as one over their number.
            double bias = (sums.LogLikelihood - logLikelihood)
                / (StatisticalConstants.Integrals.ReportedPairsMultiple - 1);
            (logLikelihood, variance) = (sums.LogLikelihood, sums.Variance + bias * bias);
        }

        // The penalty's view is the scale to report on, unless anchors fix another.
        bool isAnchored = problem.Parameters.Settles == Identification.AxesAndScale;
        AffineMap identity = AffineMap.Of(Matrix.Identity(problem.Factors)), standardising = objective.Penalty.View.Map;
        var point = new ParameterVector(data, problem.Factors);
        (isAnchored ? state.Point.Values : objective.Penalty.View.Items.Values).CopyTo(point.Values, 0);
        AffineMap toScores = problem.Parameters.Settles == Identification.Nothing ? identity
            : (isAnchored ? identity : standardising.Inverse()).After(state.Point.FromStandard);
        Population population = Population.Centred(identity.Linear).Mapped(toScores);
        PopulationModel? populations = objective.Groups?.At(state.Point).Mapped(toScores);
        population = populations?.Groups[populations.Reference] ?? population;
        bool hasMerged = population.Narrowest() < StatisticalConstants.Marginal.MergedBelow;
        population = population.Regular();
        if (populations is not null)
            populations = populations with { Groups = Array.ConvertAll(populations.Groups, group => group.Regular()) };

        var rows = new ItemRows(data.Items.Length, data.Shape(problem.Factors));
        foreach ((int item, ItemParameters parameters) in point.Items(data.Items).Index())
            rows.Set(item, parameters);
        long peopleOnBound = SetScores(rows, toScores, NormalPrior.Of(population, populations, data.Responses));
        return new Estimate(problem.ItemsOf(rows, problem.Parameters), state.Modes, population)
        {
            LogLikelihood = isRough ? double.NaN : data.ItemPass(rows.Shape).LogLikelihood(rows, state.Modes),
            Populations = populations,
            Trace = [.. state.Trace],
            StopReason = reason,
            Tolerance = StopRule.For(data, problem.Parameters, problem.Tolerance, problem.MaxSweeps).Tolerance,
            Bound = problem.Bound ?? StatisticalConstants.DefaultBound(problem.Factors),
            OnBound = (peopleOnBound, onBound),
            Timings = new FitTimings(),
            Marginal = new MarginalSummary
            {
                LogLikelihood = logLikelihood,
                MonteCarloError = plan.IsSampled ? Math.Sqrt(variance) : null,
                Parameters = objective.Map.Estimated + PopulationParameters() + (objective.Groups?.Estimated ?? 0),
                People = data.Counts.AnsweringPeople,
                Trace = [.. state.Heights],
                Integration = plan.ToString(),
                Prior = isAnchored ? state.Prior.Mapped(standardising) : state.Prior,
                RunawayItems = runaway,
                HasMergedFactors = hasMerged,
            },
        };
    }

    /// <summary>What the population adds to the items' count. Rotation takes some away.</summary>
    private int PopulationParameters()
    {
        int correlations = problem.Parameters.IsUncorrelated ? 0 : PassSums.Triangle(problem.Factors - 1);
        return problem.Parameters.Settles switch
        {
            Identification.Nothing => -correlations,
            Identification.Axes => correlations,
            _ => correlations + 2 * problem.Factors,
        };
    }

    private bool RunsAway(int item) => objective.Penalty.Norm(item) > objective.Penalty.Runaway
        || (data.Counts.Minority(item) == 0 && !state.Prior.Borrows[item]);

    /// <summary>The wall gives a little, so the items that press on a bound are put back onto it.</summary>
    private int KeepWithinBound()
    {
        int count = 0;
        objective.Penalty.Show(state.Point);
        foreach (int item in objective.Map.Moving)
        {
            if (problem.Bound * (1 - 2e-7) / objective.Penalty.Norm(item) is not (< 1 and double share))
                continue;
            Span<double> own =
                state.Point[item][(objective.Map.IsTied ? problem.Factors : 0)..objective.Map.Count(item)];
            MatrixMath.AddScaled(own, share - 1, own);
            count++;
        }

        objective.Penalty.Show(state.Point);
        return count;
    }

    /// <summary>Makes the modes those on the reported scale, and returns how many a bound holds back.</summary>
    private long SetScores(ItemRows rows, AffineMap toScores, NormalPrior prior)
    {
        PersonRows scores = state.Modes;
        if (problem.Parameters.Settles != Identification.Nothing)
            scores.Map(toScores);
        data.PersonPass(rows.Shape).Run(new PersonTask(PersonAction.Maximise, rows, scores) { Prior = prior });
        if (problem.Bound is not double bound)
            return 0;
        double radius = Math.Sqrt(bound * bound - 1) * (1 - 1e-6);
        int beyond = Enumerable.Range(0, scores.Rows)
            .Count(person => data.Responses.Count(person) > 0 && scores.Norm(person) > radius);
        scores.Project(radius);
        return (long)data.Ranks.Sum(beyond);
    }
}
