using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// The covariance of a marginal fit's parameters, from the information of all its people or of a sample.
/// </summary>
/// <param name="fit">The fit.</param>
/// <param name="counts">Of its responses.</param>
/// <param name="layout">Its responses.</param>
/// <param name="machine">What to run on.</param>
/// <param name="items">Its items.</param>
internal sealed class MarginalInformation(
    Solution fit, ResponseCounts counts, Layout layout, Machine machine, ItemRows items)
{
    private const long SampleStream = 0x5A_3B1E;

    private readonly Background? background = layout.Responses.Background;
    private readonly NodeRule rule =
        IntegrationPlan.ForInformation(fit.Model.Factors, counts).Rule(fit.Model.Factors, 0);
    private readonly FittedItemPrior prior = fit.Marginal!.Prior.Mapped(fit.Model.ToFitCoordinates.Inverse());

    /// <summary>With these item parameters free, and the reference group as free as this leaves it.</summary>
    public static InformationIndex Index(
        int[][] free, ParameterMap map, Background? background, Identification settled, bool isOneGroup = false)
    {
        bool IsFree(int group) => settled == Identification.AxesAndScale || group != (background?.Reference ?? 0);
        IEnumerable<int> all = Enumerable.Range(0, map.Factors);

        // The variance carries the size of tied slopes.
        IEnumerable<PopulationParameter> Of(int own) =>
        [
            .. all.Where(_ => IsFree(own)).Select(factor => PopulationParameter.Mean(own, factor)),
            .. from row in all
               from column in Enumerable.Range(0, row + 1)
               where column == row
                   ? IsFree(own) || map.IsTied
                   : !map.IsUncorrelated && (IsFree(own) || settled == Identification.Axes)
               select PopulationParameter.Covariance(own, row, column),
        ];
        return new InformationIndex(
            free,
            [
                .. Enumerable.Range(0, isOneGroup ? 1 : background?.Coding.Populations ?? 1).SelectMany(Of),
                .. from term in Enumerable.Range(0, background?.Coding.Terms.Length ?? 0)
                   from factor in all
                   select PopulationParameter.Coefficient(term, factor),
            ],
            background?.Centre() ?? []);
    }

    public bool Borrows(int item) => prior.Borrows[item];

    public NodeTask Task(ResponseMatrix people, int[]? rows = null) =>
        fit.Integration(items, people, rows, rule, machine);

    /// <summary>About the operations that all people take.</summary>
    public double Work(InformationIndex index)
    {
        double ofPerson = index.OfGroup((background?.Coding.Populations ?? 1) - 1).Length;
        for (int item = 0; item < index.Free.Length; item++)
            ofPerson += index.Free[item].Length * counts.Total(item) / counts.AnsweringPeople;
        return counts.AnsweringPeople * ofPerson * (ofPerson + 100) * (rule.Count + 40);
    }

    /// <summary>
    /// Null if the information is not positive definite. With weights it is the sandwich. Below a share of 1, a sample
    /// from each group stands for it.
    /// </summary>
    public Matrix? Covariance(InformationIndex index, double share = 1)
    {
        InformationSums sums = share < 1
            ? OfSample(index, share)
            : InformationPass.Run(layout, machine, Task(layout.Responses), index, background?.SquaredWeights());
        Matrix WithPriors(Span<double> triangle)
        {
            Matrix square = PassSums.Square(triangle, index.Count);
            for (int item = 0; item < index.Free.Length; item++)
                AddPrior(item, index.Free[item], square, index.First[item]);
            int[] floors = fit.Parameters.FreesFloors && index.First[^1] > 0
                ? [.. fit.Parameters.Moving.Select(item => index.First[item + 1] - 1)]
                : [];
            foreach (int row in floors)
                Array.ForEach(floors, column => square[row, column] -= FloorPrior.Shared(floors.Length));
            return square;
        }

        Matrix information = WithPriors(sums.Information);
        if (fit.Parameters.Settles == Identification.Nothing)
            HoldRotation(information, index);
        Matrix? inverse = Cholesky.Inverse(information);
        return sums.Products.IsEmpty ? inverse : inverse?.Times(WithPriors(sums.Products)).Times(inverse);
    }

    public void AddPrior(int item, int[] free, Matrix information, int first)
    {
        int count = fit.Parameters.Count(item), shifted = free.Count(parameter => parameter < count);
        if (shifted < free.Length)
            information[first + shifted, first + shifted] += FloorPrior.Precision;
        if (!prior.Borrows[item])
            return;
        double[] precision = new double[count * count];
        prior.AddPrecision(count, precision, count);
        for (int row = 0; row < shifted; row++)
        {
            for (int column = 0; column < shifted; column++)
                information[first + row, first + column] += precision[free[row] * count + free[column]];
        }
    }

    /// <summary>
    /// No rotation changes the likelihood, so the information is singular. Any stiffness along rotations mends that,
    /// and <see cref="RotatedErrors"/> then removes all that lies along them.
    /// </summary>
    private void HoldRotation(Matrix information, InformationIndex index)
    {
        (FactorModel model, double stiffness) = (fit.Model, (double)counts.Responses / counts.AnsweredItems);
        Matrix phi = model.FactorCorrelations;
        for (int pair = 0; pair < phi.Values.Length; pair++)
        {
            (int one, int other) = Math.DivRem(pair, phi.Rows);
            double[] turn = new double[information.Rows];
            for (int item = 0; one < other && item < index.Free.Length; item++)
            {
                if (index.Free[item].Length == 0)
                    continue;
                ReadOnlySpan<double> loadings = model.Items[item].Loadings.AsSpan();
                turn[index.First[item] + one] = MatrixMath.Dot(phi.Row(other), loadings);
                turn[index.First[item] + other] = -MatrixMath.Dot(phi.Row(one), loadings);
            }
            double scale = stiffness / (MatrixMath.Dot(turn, turn) + 1e-12);
            for (int row = 0; one < other && row < turn.Length; row++)
                MatrixMath.AddScaled(information.WritableRow(row), scale * turn[row], turn);
        }
    }

    private InformationSums OfSample(InformationIndex index, double share)
    {
        Background all = background!;
        double each = Math.Max(StatisticalConstants.Errors.LeastSampled, share * all.Sizes.Average());
        int[] rows =
        [
            .. Enumerable.Range(0, layout.Responses.People).Where(person => layout.Responses.Count(person) > 0
                && new SeededRandom(0, SampleStream, counts.PeopleBefore + person).NextUniform()
                    * all.Sizes[all.People.GroupOf(person)] < each),
        ];
        double[] drawn = new double[all.Masses.Length];
        foreach (int person in rows)
            drawn[all.People.GroupOf(person)] += all.Weights?[person] ?? 1;
        machine.Ranks.Sum(drawn);

        float[] Scaled(float[]? weights) => Array.ConvertAll(rows, person => (float)((weights?[person] ?? 1)
            * all.Masses[all.People.GroupOf(person)] / Math.Max(1e-30, drawn[all.People.GroupOf(person)])));
        ResponseMatrix sample = RowRewriter.Pick(layout.Responses, rows, machine.Pool);
        return InformationPass.Run(
            new Layout(sample, items.Shape.Thresholds, machine.Pool, machine.Packed), machine,
            Task(sample, rows) with { Weights = Scaled(all.Weights) }, index,
            all.Weights is null ? null : Scaled(all.SquaredWeights()));
    }
}
