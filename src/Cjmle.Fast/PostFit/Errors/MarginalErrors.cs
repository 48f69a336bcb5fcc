using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors of a marginal fit, at its reported parameters.</summary>
internal sealed class MarginalErrors
{
    private readonly Solution fit;
    private readonly ResponseCounts counts;
    private readonly Layout layout;
    private readonly Machine machine;
    private readonly ItemShape shape;
    private readonly MarginalInformation information;
    private readonly InformationIndex index;
    private readonly Identification settled;
    private readonly Background? background;

    /// <summary>The map says what was estimated in the end.</summary>
    public MarginalErrors(
        Solution fit, ParameterMap map, ResponseCounts counts, Layout layout, Machine machine, ItemRows items)
    {
        (this.fit, this.counts, this.layout, this.machine, shape) = (fit, counts, layout, machine, items.Shape);
        (settled, background) = (map.Settles, layout.Responses.Background);
        information = new MarginalInformation(fit, counts, layout, machine, items);
        index = MarginalInformation.Index(
            [.. Enumerable.Range(0, items.Rows).Select(item => map.Free(item))], map, background, settled);
    }

    private bool HasCorrelations => settled == Identification.Axes && !fit.Parameters.IsUncorrelated;

    public ParameterErrors Run() => FromFullInformation() ?? FromItemBlocks();

    /// <summary>Null if that is too much work, or the information is not positive definite.</summary>
    private ParameterErrors? FromFullInformation()
    {
        if (index.Count > StatisticalConstants.Errors.MostParameters
            || information.Work(index) > StatisticalConstants.Errors.MostWork
            || information.Covariance(index) is not { } covariance)
        {
            return null;
        }

        var errors = ParameterErrors.Unknown(index.Free.Length, shape, ErrorBasis.FullInformation);
        var delta = new PopulationDelta(fit, index, covariance, machine.Pool);
        for (int item = 0; item < index.Free.Length; item++)
        {
            foreach ((int at, int parameter) in index.Free[item].Index())
                errors.SetVariance(item, parameter, delta.OfItem(item, at));
        }
        if (settled == Identification.Nothing)
            RotatedErrors.Apply(fit, new WholeCovariance(covariance, index, shape.Factors), errors, machine.Pool);
        else if (HasCorrelations)
            delta.SetCorrelations(errors);
        SetTiedErrors(errors, delta.OfScale);
        return errors with { Populations = delta.Errors() };
    }

    private ParameterErrors FromItemBlocks()
    {
        int usual = (int)(counts.Responses / counts.AnsweringPeople);
        NodeTask task = information.Task(layout.Responses) with
        {
            Rule = IntegrationPlan.OfNodes(counts.Responses, usual, shape.Factors, isRough: true)
                .Rule(shape.Factors, 0),
        };
        PosteriorSums Sum(float[]? weights) =>
            new NodePass(layout, shape, machine).Run(task with { Weights = weights }, PosteriorDetail.Information);
        PosteriorSums sums = Sum(task.Weights);
        PosteriorSums? products = background?.SquaredWeights() is { } squared ? Sum(squared) : null;

        var blocks = new Matrix?[index.Free.Length];
        machine.Pool.ForEach(blocks.Length, item =>
        {
            int free = index.Free[item].Length;
            Matrix? inverse = free > 0 && (information.Borrows(item) || counts.Total(item) > free)
                ? Cholesky.Inverse(Block(sums, item))
                : null;
            blocks[item] = products is null ? inverse : inverse?.Times(Block(products, item)).Times(inverse);
        });

        PopulationDelta? delta = fit.Model.Populations is null ? null : PopulationsFromSample();
        double people = background?.EffectiveSizes[background.Reference] ?? counts.AnsweringPeople;
        var ofBlocks = new BlockErrors(fit, index.Free, blocks, sums, people);
        ParameterErrors errors = ofBlocks.Run(shape, delta?.OfOrigin(), machine.Pool);
        if (HasCorrelations && fit.Model.Populations is null)
            ofBlocks.SetCorrelations(errors, counts.AnsweringPeople);
        else if (HasCorrelations)
            delta?.SetCorrelations(errors);
        SetTiedErrors(errors, factor => delta?.OfScale(factor) ?? ofBlocks.OfScale(factor, counts.AnsweringPeople));
        return errors with { Populations = delta?.Errors() };
    }

    /// <summary>A tied slope has the relative error of its factor's standard deviation.</summary>
    private void SetTiedErrors(ParameterErrors errors, Func<int, double> ofScale)
    {
        for (int factor =
            0; factor < shape.Factors && fit.Parameters.IsTied && settled == Identification.Axes; factor++)
        {
            double variance = ofScale(factor);
            foreach (int item in fit.Parameters.Moving.Where(item => !fit.Parameters.IsZero(item, factor)))
                errors.SetVariance(item, factor, variance * Math.Pow(fit.Model.Items[item].Loadings[factor], 2));
        }
    }

    private Matrix Block(PosteriorSums sums, int item)
    {
        int[] free = index.Free[item];
        var block = new Matrix(free.Length, free.Length);
        for (int at = 0; at < block.Values.Length; at++)
        {
            (int row, int column) = (free[at / free.Length], free[at % free.Length]);
            block.Values[at] =
                sums.Item(item)[shape.Unknowns + PassSums.Triangle(Math.Max(row, column)) + Math.Min(row, column)];
        }
        information.AddPrior(item, free, block, 0);
        return block;
    }

    /// <summary>
    /// With too many items for one matrix, they are taken as known. That leaves out the error of linking, so it is not
    /// done for groups that took different forms.
    /// </summary>
    private PopulationDelta? PopulationsFromSample()
    {
        PopulationDelta? With(InformationIndex own, int mostParameters) => own.Count <= mostParameters
            && information.Covariance(own, StatisticalConstants.Errors.SampleWork / information.Work(own)) is { } found
            ? new PopulationDelta(fit, own, found, machine.Pool)
            : null;

        return With(index, StatisticalConstants.Errors.MostParameters)
            ?? (background!.Coding.Populations > 1
                && new Design(layout.Responses, counts, machine.Pool, machine.Ranks).IsChained
                ? null
                : With(
                    MarginalInformation.Index(
                        [.. index.Free.Select(_ => Array.Empty<int>())], fit.Parameters, background,
                        Identification.AxesAndScale),
                    StatisticalConstants.Errors.MostPopulationParameters));
    }

    private sealed class WholeCovariance(Matrix covariance, InformationIndex index, int factors) : ILoadingCovariance
    {
        public Matrix Times(Matrix vectors)
        {
            int[] places = new int[vectors.Rows];
            for (int at = 0; at < places.Length; at++)
                places[at] = index.Free[at / factors].Length > 0 ? index.First[at / factors] + at % factors : -1;
            var ofLoadings = new Matrix(places.Length, places.Length);
            for (int at = 0; at < ofLoadings.Values.Length; at++)
            {
                (int row, int column) = (places[at / places.Length], places[at % places.Length]);
                ofLoadings.Values[at] = row < 0 || column < 0 ? 0 : covariance[row, column];
            }

            return ofLoadings.Times(vectors);
        }
    }
}
