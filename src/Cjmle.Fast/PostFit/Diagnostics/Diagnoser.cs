using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.InteropServices.ImmutableCollectionsMarshal;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors and fit statistics, by the estimator's own passes at the reported parameters.</summary>
internal sealed class Diagnoser
{
    private const int Stripes = 32;

    private readonly Solution fit;
    private readonly ParameterMap estimated;
    private readonly Machine machine;
    private readonly WorkerPool pool;
    private readonly ResponseCounts counts;
    private readonly Layout layout;
    private readonly ItemRows items;
    private readonly PersonRows scores;

    public Diagnoser(ResponseMatrix responses, ResponseCounts counts, Solution fit, Machine machine)
    {
        (this.fit, this.counts, this.machine, pool, Ranks) = (fit, counts, machine, machine.Pool, machine.Ranks);
        estimated = fit.Estimated;
        items = ItemRows.Of(fit.Model, estimated.FreesFloors);
        layout = machine.LayOut(responses, [.. fit.Model.Items]);
        scores = new PersonRows(responses.People, fit.Model.Factors, pool);
        scores.CopyFrom(fit.Scores);
    }

    private RankGroup Ranks { get; }

    /// <summary>In full, the tests of fit run up to their limits, and not only where they are quick.</summary>
    public FitDiagnostics Run(bool isInFull, Func<Solution> fitMarginally)
    {
        var residuals = new Matrix(items.Rows, PassSums.Residuals);
        ParameterErrors errors = CheckItems(residuals);
        double[] itemInfit = new double[items.Rows], itemOutfit = new double[items.Rows];
        for (int item = 0; item < items.Rows; item++)
        {
            itemInfit[item] = Ratio(residuals[item, 0], residuals[item, 1]);
            itemOutfit[item] = Ratio(residuals[item, 2], counts.Total(item));
        }

        var sample = new ResidualSample(layout.Responses, counts, Ranks);

        // This is the last use of the scores, so the variances without a prior take their place.
        var checks = new PersonChecks(
            new Matrix(scores.Rows, scores.Factors, GC.AllocateUninitializedArray<double>(fit.Scores.Values.Length)),
            fit.ScoresArePosteriorModes ? null : scores,
            new PersonRows(scores.Rows, PersonChecks.FitColumns, pool), sample.Take);
        NormalPrior prior = NormalPrior.Of(fit.Model.Population, fit.Model.Populations, layout.Responses);
        machine.PersonPass(layout, items.Shape)
            .Run(new PersonTask(PersonAction.Check, items, scores) { Checks = checks, Prior = prior });
        double[] reliability = Reliability(checks.Variances, prior.People);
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
            Reliability = AsImmutableArray(reliability),
            ScoreErrors = ScoreErrors(checks),
            ItemInfit = AsImmutableArray(itemInfit),
            ItemOutfit = AsImmutableArray(itemOutfit),
            PersonInfit = AsImmutableArray(personInfit),
            PersonOutfit = AsImmutableArray(personOutfit),
            PersonMisfit = AsImmutableArray(personMisfit),
            ResidualPairs = ResidualCorrelations.Strongest(sample.Share(), pool, Ranks),
        };
    }

    private static double Ratio(double sum, double size) => size > 0 ? sum / size : double.NaN;

    /// <summary>Also fills in each item's sums of residuals.</summary>
    private ParameterErrors CheckItems(Matrix residuals)
    {
        if (fit.Marginal is null)
            return JointErrors.Of(estimated, counts, layout, machine, items, scores, residuals);
        ItemPass pass = machine.ItemPass(layout, items.Shape);
        pass.Run(items, scores, Detail.Residuals, pass.AllItems);
        for (int item = 0; item < items.Rows; item++)
            pass[item].CopyTo(residuals.WritableRow(item));
        return new MarginalErrors(fit, estimated, counts, layout, machine, items).Run();
    }

    /// <summary>
    /// Posterior modes get the posterior's errors; other scores have no prior, and the inverse information. They
    /// overwrite the variances.
    /// </summary>
    private Matrix ScoreErrors(PersonChecks checks)
    {
        Matrix errors = checks.Variances;
        pool.ForEach(errors.Rows, person =>
        {
            Span<double> own = errors.WritableRow(person);
            bool hasErrors = layout.Responses.Count(person) >= (checks.WithoutPrior is null ? 1 : own.Length);
            for (int factor = 0; factor < own.Length; factor++)
                own[factor] = hasErrors ? Math.Sqrt(checks.WithoutPrior?[person][factor] ?? own[factor]) : double.NaN;
        });
        return errors;
    }

    /// <summary>
    /// 1 − the mean posterior variance / the variance among all people, that between groups included.
    /// </summary>
    private double[] Reliability(Matrix variances, PersonPriors? priors)
    {
        var stripes = new Matrix[Stripes];
        pool.Run(Stripes, (stripe, _) => stripes[stripe] = SumVariances(variances, priors, stripe));
        Matrix sums = stripes[0];
        foreach (Matrix stripe in stripes.AsSpan(1))
            MatrixMath.AddScaled(sums.Values, 1, stripe.Values);
        Ranks.Sum(sums.Values);
        return
        [
            .. sums.Values.Chunk(4).Select(sum => Math.Max(0, 1 - Ratio(sum[1], sum[3] - sum[2] * sum[2] / sum[0]))),
        ];
    }

    /// <summary>By factor: Σ weight, and the weighted posterior variance, prior mean and its mean square.</summary>
    private Matrix SumVariances(Matrix variances, PersonPriors? priors, int stripe)
    {
        var sums = new Matrix(scores.Factors, 4);
        Population everyone = fit.Model.Population;
        float[]? weights = layout.Responses.Background?.Weights;
        for ((int person, int end) = Striping.People(scores.Rows, stripe, Stripes); person < end; person++)
        {
            ReadOnlySpan<double> own = layout.Responses.Count(person) > 0 ? variances.Row(person) : [];
            Population population = priors?.Model.Groups[priors.GroupOf(person)] ?? everyone;
            for (int factor = 0; factor < own.Length && double.IsFinite(own[factor]); factor++)
            {
                double mean = priors?.Mean(person, factor) ?? 0, weight = weights?[person] ?? 1;
                Span<double> sum = sums.WritableRow(factor);
                (sum[0], sum[1], sum[2]) = (sum[0] + weight, sum[1] + weight * own[factor], sum[2] + weight * mean);
                sum[3] += weight * (mean * mean + population.Covariance[factor, factor]);
            }
        }
        return sums;
    }
}
