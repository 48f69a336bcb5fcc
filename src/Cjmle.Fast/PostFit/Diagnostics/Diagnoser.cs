using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors and fit statistics, by the estimator's own passes at the reported parameters.</summary>
internal sealed class Diagnoser
{
    private const int ItemsPerChunk = 64;
    private const int MostInformationValues = 1 << 19;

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
        estimated = fit.Parameters.Penalty is null
            ? fit.Parameters
            : fit.Parameters.WithZerosOf((item, factor) => fit.Model.Items[item].Loadings[factor]);
        items = ItemRows.Of(fit.Model);
        layout = machine.LayOut(responses, [.. fit.Model.Items]);
        scores = new PersonRows(responses.People, fit.Model.Factors, pool);
        scores.CopyFrom(fit.Scores);
        (personPass, itemPass) = (machine.PersonPass(layout, items.Shape), machine.ItemPass(layout, items.Shape));
    }

    private RankGroup Ranks { get; }

    public FitDiagnostics Run()
    {
        ParameterErrors errors = fit.Marginal is null
            ? ErrorsGivenScores()
            : new MarginalErrors(fit, estimated, counts, layout, machine, items).Run();
        (Matrix scoreErrors, double[] reliability) = ScoreErrors();

        double[] itemInfit = new double[items.Rows], itemOutfit = new double[items.Rows];
        itemPass.Run(items, scores, Detail.Residuals, itemPass.AllItems);
        for (int item = 0; item < items.Rows; item++)
        {
            (itemInfit[item], itemOutfit[item]) =
                (Ratio(itemPass[item][0], itemPass[item][1]), Ratio(itemPass[item][2], counts.Total(item)));
        }

        var sample = new ResidualSample(layout.Responses, counts, Ranks);
        var sums = new PersonRows(scores.Rows, PassSums.Residuals, pool);
        personPass.Run(
            new PersonTask(PersonAction.Residuals, items, scores) { Output = sums, Residuals = sample.Take });
        var misfit = new PersonRows(scores.Rows, 1, pool);
        personPass.Run(new PersonTask(PersonAction.Misfit, items, scores) { Output = misfit });
        double[] personInfit = new double[scores.Rows], personOutfit = new double[scores.Rows],
            personMisfit = new double[scores.Rows];
        pool.ForEach(scores.Rows, person =>
        {
            ReadOnlySpan<float> own = sums[person];
            (personInfit[person], personOutfit[person]) =
                (Ratio(own[0], own[1]), Ratio(own[2], layout.Responses.Count(person)));
            personMisfit[person] = misfit[person][0];
        });

        return new FitDiagnostics
        {
            Errors = errors,
            ScoreErrors = scoreErrors,
            Reliability = ImmutableArray.Create(reliability),
            ItemInfit = ImmutableArray.Create(itemInfit),
            ItemOutfit = ImmutableArray.Create(itemOutfit),
            PersonInfit = ImmutableArray.Create(personInfit),
            PersonOutfit = ImmutableArray.Create(personOutfit),
            PersonMisfit = ImmutableArray.Create(personMisfit),
            ResidualPairs = ResidualCorrelations.Strongest(sample.Share(), pool, Ranks),
        };
    }

    private static double Ratio(double sum, double size) => size > 0 ? sum / size : double.NaN;

    private ParameterErrors ErrorsGivenScores()
    {
        var errors = ParameterErrors.Unknown(items.Rows, items.Shape, ErrorBasis.GivenScores);

        // All items' information at once could need more memory than the fit did.
        int size = items.Shape.Parameters, batch = MostInformationValues / PassSums.Width(size, size);
        for (int first = 0; first < items.Rows; first += batch)
        {
            var chosen = new ArraySegment<int>(itemPass.AllItems, first, Math.Min(batch, items.Rows - first));
            itemPass.Run(items, scores, Detail.Information, chosen);
            pool.Run((chosen.Count + ItemsPerChunk - 1) / ItemsPerChunk, (chunk, _) =>
            {
                double[] system = new double[size * size];
                for (int at = chunk * ItemsPerChunk; at < Math.Min(chosen.Count, (chunk + 1) * ItemsPerChunk); at++)
                {
                    InvertInformation(chosen[at], itemPass[at][(1 + size)..], system, errors);
                }
            });
        }
        return errors;
    }

    /// <summary>Anchors and loadings held at 0 were not estimated, and get no error.</summary>
    private void InvertInformation(
        int item, ReadOnlySpan<double> information, Span<double> system, ParameterErrors errors)
    {
        if (!estimated.Moves(item))
            return;
        Span<int> free = stackalloc int[estimated.Count(item)];
        int size = estimated.Free(item, free);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                system[row * size + column] = information[PassSums.Triangle(free[row]) + free[column]];
        }
        if (counts.Total(item) < size || !Cholesky.TryFactor(system, size))
            return;

        Span<double> unit = stackalloc double[size];
        for (int at = 0; at < size; at++)
        {
            unit.Clear();
            unit[at] = 1;
            Cholesky.Solve(system, unit);
            errors.SetVariance(item, free[at], unit[at]);
        }
    }

    /// <summary>
    /// Reliability is 1 − mean posterior variance / prior variance. Scores that are posterior modes get
    /// those variances; others have no prior and get the inverse information.
    /// </summary>
    private (Matrix Errors, double[] Reliability) ScoreErrors()
    {
        var variances = new PersonRows(scores.Rows, scores.Factors, pool);
        PersonRows? withoutPrior = fit.ScoresArePosteriorModes
            ? null
            : new PersonRows(scores.Rows, scores.Factors, pool);
        personPass.Run(new PersonTask(PersonAction.Variances, items, scores)
        {
            Output = variances,
            SecondOutput = withoutPrior,
            Prior = NormalPrior.Of(fit.Model.Population),
        });
        double[] sums = new double[2 * scores.Factors];
        for (int person = 0; person < scores.Rows; person++)
        {
            ReadOnlySpan<float> own = variances[person];
            for (int factor = 0;
                layout.Responses.Count(person) > 0 && factor < scores.Factors && float.IsFinite(own[factor]);
                factor++)
            {
                (sums[2 * factor], sums[2 * factor + 1]) = (sums[2 * factor] + own[factor], sums[2 * factor + 1] + 1);
            }
        }
        Ranks.Sum(sums);
        double[] reliability = new double[scores.Factors];
        for (int factor = 0; factor < reliability.Length; factor++)
        {
            reliability[factor] = Math.Max(
                0, 1 - Ratio(sums[2 * factor], sums[2 * factor + 1]) / fit.Model.Population.Covariance[factor, factor]);
        }

        Matrix errors = (withoutPrior ?? variances)
            .ToMatrix(person => layout.Responses.Count(person) < (fit.ScoresArePosteriorModes ? 1 : scores.Factors));
        pool.ForEach(errors.Rows, person =>
        {
            foreach (ref double error in errors.WritableRow(person))
                error = Math.Sqrt(error);
        });
        return (errors, reliability);
    }
}
