using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors of a marginal fit, at its reported parameters.</summary>
internal sealed class MarginalErrors
{
    private readonly Solution fit;
    private readonly ParameterMap map;
    private readonly ResponseCounts counts;
    private readonly Layout layout;
    private readonly Machine machine;
    private readonly FittedItemPrior prior;
    private readonly InformationIndex index;
    private readonly NodeTask task;
    private readonly int factors;

    /// <summary>The map says what was estimated in the end.</summary>
    public MarginalErrors(
        Solution fit, ParameterMap map, ResponseCounts counts, Layout layout, Machine machine, ItemRows items)
    {
        (this.fit, this.map, this.counts, this.layout, this.machine) = (fit, map, counts, layout, machine);
        (factors, prior) = (map.Factors, fit.Marginal!.Prior.Mapped(fit.Model.ToFitCoordinates.Inverse()));
        int[] room = new int[items.Shape.Parameters];
        bool isAnchored = map.Settles == Identification.AxesAndScale;
        index = new InformationIndex(
            [.. Enumerable.Range(0, items.Rows).Select(item => room[..map.Free(item, room)])], isAnchored,
            [
                .. from row in Enumerable.Range(0, map.Settles == Identification.Nothing ? 0 : factors)
                   from column in Enumerable.Range(0, isAnchored ? row + 1 : row)
                   select (row, column),
            ]);
        var modes = new PersonRows(layout.Responses.People, factors, machine.Pool);
        modes.CopyFrom(fit.Scores);
        int usual = (int)(counts.Responses / counts.AnsweringPeople);
        task = new NodeTask(
            items, modes, NormalPrior.Of(fit.Model.Population),
            IntegrationPlan.OfNodes(counts.Responses, usual, factors, isRough: true).Rule(factors, 0),
            counts.PeopleBefore);
    }

    public ParameterErrors Run() => FromFullInformation() ?? FromItemBlocks();

    /// <summary>Null if that is too much work, or the information is not positive definite.</summary>
    private ParameterErrors? FromFullInformation()
    {
        int size = index.Count(factors);
        NodeRule rule = IntegrationPlan.ForInformation(factors).Rule(factors, 0);
        double ofPerson = size - index.First[^1];
        for (int item = 0; item < index.Free.Length; item++)
            ofPerson += index.Free[item].Length * counts.Total(item) / counts.AnsweringPeople;
        double work = counts.AnsweringPeople * ofPerson * (ofPerson + 100) * (rule.Count + 40);
        if (size > StatisticalConstants.Errors.MostParameters || work > StatisticalConstants.Errors.MostWork)
            return null;

        double[] triangle = InformationPass.Run(layout, machine, task with { Rule = rule }, index);
        Matrix information = PassSums.Square(triangle, size);
        AddPopulation(information);
        for (int item = 0; item < index.Free.Length; item++)
            AddPrior(item, information, index.First[item]);
        if (map.Settles == Identification.Nothing)
            HoldRotation(information);
        if (Cholesky.Inverse(information) is not { } covariance)
            return null;

        var errors = ParameterErrors.Unknown(index.Free.Length, task.Items.Shape, ErrorBasis.FullInformation);
        for (int item = 0; item < index.Free.Length; item++)
        {
            foreach ((int at, int parameter) in index.Free[item].Index())
                errors.SetVariance(item, parameter, covariance[index.First[item] + at, index.First[item] + at]);
        }

        foreach ((int at, (int row, int column)) in map.Settles == Identification.Axes ? index.Covariances.Index() : [])
            errors.SetCorrelationVariance(row, column, covariance[index.First[^1] + at, index.First[^1] + at]);
        if (map.Settles == Identification.Nothing)
            RotatedErrors.Apply(fit, new WholeCovariance(covariance, index, factors), errors, machine.Pool);
        return errors;
    }

    private ParameterErrors FromItemBlocks()
    {
        PosteriorSums sums = new NodePass(layout, task.Items.Shape, machine).Run(task, PosteriorDetail.Information);
        var blocks = new Matrix?[index.Free.Length];
        int width = task.Items.Shape.Parameters;
        machine.Pool.ForEach(blocks.Length, item =>
        {
            int[] free = index.Free[item];
            var block = new Matrix(free.Length, free.Length);
            for (int at = 0; at < block.Values.Length; at++)
            {
                (int row, int column) = (free[at / free.Length], free[at % free.Length]);
                block.Values[at] =
                    sums.Item(item)[width + PassSums.Triangle(Math.Max(row, column)) + Math.Min(row, column)];
            }

            AddPrior(item, block, 0);
            blocks[item] = free.Length > 0 && (prior.Borrows[item] || counts.Total(item) > free.Length)
                ? Cholesky.Inverse(block)
                : null;
        });
        return new BlockErrors(fit, index.Free, blocks, sums, counts.AnsweringPeople)
            .Run(task.Items.Shape, machine.Pool);
    }

    /// <summary>The population's information given the scores. At the maximum it is the expected one.</summary>
    private void AddPopulation(Matrix information)
    {
        Matrix precision = fit.Model.Population.Covariance.Inverse()!;
        int first = index.First[^1];
        for (int at = 0; index.HasFreeMean && at < factors * factors; at++)
            information[first + at / factors, first + at % factors] += counts.AnsweringPeople * precision.Values[at];
        first += index.HasFreeMean ? factors : 0;
        foreach ((int one, (int k, int l)) in index.Covariances.Index())
        {
            foreach ((int other, (int m, int n)) in index.Covariances.Index())
            {
                information[first + one, first + other] += counts.AnsweringPeople * (k == l ? 0.5 : 1)
                    * (m == n ? 0.5 : 1) * (precision[k, m] * precision[l, n] + precision[k, n] * precision[l, m]);
            }
        }
    }

    private void AddPrior(int item, Matrix information, int first)
    {
        if (!prior.Borrows[item])
            return;
        (int[] free, int count) = (index.Free[item], map.Count(item));
        double[] precision = new double[count * count];
        prior.AddPrecision(count, precision, count);
        for (int row = 0; row < free.Length; row++)
        {
            for (int column = 0; column < free.Length; column++)
                information[first + row, first + column] += precision[free[row] * count + free[column]];
        }
    }

    /// <summary>
    /// No rotation changes the likelihood, so the information is singular. Any stiffness along rotations mends that,
    /// and <see cref="RotatedErrors"/> then removes all that lies along them.
    /// </summary>
    private void HoldRotation(Matrix information)
    {
        Matrix phi = fit.Model.FactorCorrelations;
        for (int pair = 0; pair < factors * factors; pair++)
        {
            (int one, int other) = Math.DivRem(pair, factors);
            double[] turn = new double[information.Rows];
            foreach (int item in one < other ? map.Moving : [])
            {
                ReadOnlySpan<double> loadings = fit.Model.Items[item].Loadings.AsSpan();
                turn[index.First[item] + one] = MatrixMath.Dot(phi.Row(other), loadings);
                turn[index.First[item] + other] = -MatrixMath.Dot(phi.Row(one), loadings);
            }

            double stiffness = (double)counts.Responses / counts.AnsweredItems / (MatrixMath.Dot(turn, turn) + 1e-12);
            for (int row = 0; one < other && row < turn.Length; row++)
                MatrixMath.AddScaled(information.WritableRow(row), stiffness * turn[row], turn);
        }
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
