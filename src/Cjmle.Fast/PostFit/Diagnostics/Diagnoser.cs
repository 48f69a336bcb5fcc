using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors and fit statistics, by the estimator's own passes at the reported parameters.</summary>
internal sealed class Diagnoser
{
    private readonly Solution fit;
    private readonly ParameterMap estimated;
    private readonly Machine machine;
    private readonly WorkerPool pool;
    private readonly ResponseCounts counts;
    private readonly Layout layout;
    private readonly ItemRows items;
    private readonly PersonRows scores;
    private readonly PersonPass personPass;
    private readonly ItemPass itemPass;

    public Diagnoser(ResponseMatrix responses, ResponseCounts counts, Solution fit, Machine machine)
    {
        (this.fit, this.counts, this.machine, pool, Ranks) = (fit, counts, machine, machine.Pool, machine.Ranks);
        estimated = fit.Estimated;
        items = ItemRows.Of(fit.Model, estimated.FreesFloors);
        layout = machine.LayOut(responses, [.. fit.Model.Items]);
        scores = new PersonRows(responses.People, fit.Model.Factors, pool);
        scores.CopyFrom(fit.Scores);
        (personPass, itemPass) = (machine.PersonPass(layout, items.Shape), machine.ItemPass(layout, items.Shape));
    }

    private RankGroup Ranks { get; }

    /// <summary>In full, the tests of fit run up to their limits, and not only where they are quick.</summary>
    public FitDiagnostics Run(bool isInFull, Func<Solution> fitMarginally)
    {
        ParameterErrors errors = fit.Marginal is null
            ? JointErrors.Of(estimated, counts, layout, machine, items, scores)
            : new MarginalErrors(fit, estimated, counts, layout, machine, items).Run();

        double[] itemInfit = new double[items.Rows], itemOutfit = new double[items.Rows];
        itemPass.Run(items, scores, Detail.Residuals, itemPass.AllItems);
        for (int item = 0; item < items.Rows; item++)
        {
            (itemInfit[item], itemOutfit[item]) =
                (Ratio(itemPass[item][0], itemPass[item][1]), Ratio(itemPass[item][2], counts.Total(item)));
        }

        var sample = new ResidualSample(layout.Responses, counts, Ranks);
        var checks = new PersonChecks(
            Table(scores.Factors), fit.ScoresArePosteriorModes ? null : Table(scores.Factors),
            Table(PersonChecks.FitColumns), sample.Take);
        NormalPrior prior = NormalPrior.Of(fit.Model.Population, fit.Model.Populations, layout.Responses);
        personPass.Run(new PersonTask(PersonAction.Check, items, scores) { Checks = checks, Prior = prior });
        double[] personInfit = new double[scores.Rows], personOutfit = new double[scores.Rows],
            personMisfit = new double[scores.Rows];
        pool.ForEach(scores.Rows, person =>
        {
            ReadOnlySpan<float> own = checks.Fit[person];
            (personInfit[person], personOutfit[person]) =
                (Ratio(own[0], own[1]), Ratio(own[2], layout.Responses.Count(person)));
            personMisfit[person] = own[PersonChecks.Misfit];
        });

        Stratum[] strata = Stratum.Of(fit.Model, layout.Responses);
        var curves = new ObservedCurves(fit, layout, counts, items, machine, isInFull);
        return new FitDiagnostics
        {
            Overall = new OverallCheck(layout, counts, machine, isInFull).Run(fit, strata, fitMarginally),
            ItemSX2 =
                [.. new SumScoreFit(fit.Model, layout.Responses, counts, machine).Run(strata, estimated, isInFull)],
            Curves = curves,
            Information = new TestInformation(
                fit.Model, curves.Population,
                [.. Enumerable.Range(0, items.Rows).Select(item => counts.Total(item) / counts.AnsweringPeople)]),
            LowerAsymptoteErrors =
            [
                .. fit.Model.Items.Select((item, at) =>
                    errors.Floors[at] * Floor.Slope(item.LowerAsymptote, item.UpperAsymptote)),
            ],
            Errors = errors with { Populations = errors.Populations ?? PopulationErrors.Unknown(fit.Model) },
            ScoreErrors = ScoreErrors(checks),
            Reliability = ImmutableArray.Create(Reliability(checks.Variances, prior.People)),
            ItemInfit = ImmutableArray.Create(itemInfit),
            ItemOutfit = ImmutableArray.Create(itemOutfit),
            PersonInfit = ImmutableArray.Create(personInfit),
            PersonOutfit = ImmutableArray.Create(personOutfit),
            PersonMisfit = ImmutableArray.Create(personMisfit),
            ResidualPairs = ResidualCorrelations.Strongest(sample.Share(), pool, Ranks),
        };
    }

    private static double Ratio(double sum, double size) => size > 0 ? sum / size : double.NaN;

    private PersonRows Table(int columns) => new(scores.Rows, columns, pool);

    /// <summary>
    /// Posterior modes get the posterior's errors; other scores have no prior, and the inverse information.
    /// </summary>
    private Matrix ScoreErrors(PersonChecks checks)
    {
        Matrix errors = (checks.WithoutPrior ?? checks.Variances)
            .ToMatrix(person => layout.Responses.Count(person) < (fit.ScoresArePosteriorModes ? 1 : scores.Factors));
        pool.ForEach(errors.Rows, person =>
        {
            foreach (ref double error in errors.WritableRow(person))
                error = Math.Sqrt(error);
        });
        return errors;
    }

    /// <summary>
    /// 1 − the mean posterior variance / the variance among all people, that between groups included.
    /// </summary>
    private double[] Reliability(PersonRows variances, PersonPriors? priors)
    {
        // For each factor: Σ weight, and the weighted posterior variance, prior mean and prior mean square.
        var sums = new Matrix(scores.Factors, 4);
        Population everyone = fit.Model.Population;
        float[]? weights = layout.Responses.Background?.Weights;
        for (int person = 0; person < scores.Rows; person++)
        {
            ReadOnlySpan<float> own = layout.Responses.Count(person) > 0 ? variances[person][..scores.Factors] : [];
            Population population = priors?.Model.Groups[priors.GroupOf(person)] ?? everyone;
            for (int factor = 0; factor < own.Length && float.IsFinite(own[factor]); factor++)
            {
                double mean = priors?.Mean(person, factor) ?? 0, weight = weights?[person] ?? 1;
                Span<double> sum = sums.WritableRow(factor);
                (sum[0], sum[1], sum[2]) = (sum[0] + weight, sum[1] + weight * own[factor], sum[2] + weight * mean);
                sum[3] += weight * (mean * mean + population.Covariance[factor, factor]);
            }
        }
        Ranks.Sum(sums.Values);
        return
        [
            .. sums.Values.Chunk(4).Select(sum => Math.Max(0, 1 - Ratio(sum[1], sum[3] - sum[2] * sum[2] / sum[0]))),
        ];
    }
}
