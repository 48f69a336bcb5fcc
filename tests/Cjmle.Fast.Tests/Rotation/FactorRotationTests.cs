using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;
using static Cjmle.Fast.Tests.RotationCases;

namespace Cjmle.Fast.Tests;

public class FactorRotationTests
{
    [Theory]
    [InlineData("epi", RotationMethod.Geomin, 1.95867011)]
    [InlineData("epi", RotationMethod.Oblimin, 0.0728353986)]
    [InlineData("epi", RotationMethod.Varimax, -0.29336658)]
    [InlineData("bfi", RotationMethod.Geomin, 0.847158537)]
    [InlineData("bfi", RotationMethod.Oblimin, 0.209623147)]
    [InlineData("bfi", RotationMethod.Varimax, -0.647047129)]
    public void Matches_GPArotation(string data, RotationMethod method, double criterion)
    {
        (Matrix rotated, _, RotationSummary summary) = Rotate(
            Reference($"{data}-unrotated"), new RotationOptions { Method = method });

        Assert.InRange(DistanceInAnyOrder(Reference($"{data}-{Names.Of(method)}"), rotated), 0, 1e-4);
        Assert.Equal(criterion, summary.Criterion, 1e-7);
        Assert.True(summary.Converged);
    }

    [Theory]
    [InlineData(RotationMethod.Geomin, 7, 2)]
    [InlineData(RotationMethod.Geomin, 211, 13)]
    [InlineData(RotationMethod.Oblimin, 101, 5)]
    [InlineData(RotationMethod.Varimax, 199, 5)]
    [InlineData(RotationMethod.Target, 97, 3)]
    public void The_criterion_follows_its_formula_and_the_gradient_its_finite_differences(
        RotationMethod method, int items, int factors)
    {
        Matrix loadings = StudyLoadings(items, factors);
        var options = new RotationOptions
        {
            Method = method,
            GeominDelta = 0.05,
            Target = Table(items, factors, (item, factor) => (item + factor) % 3 == 0 ? double.NaN : item % 2),
        };
        RotationCriterion criterion = FactorRotation.CriterionOf(new ItemPanels(loadings), options);
        var objective = new RotationObjective(criterion);
        int stride = criterion.Loadings.Stride;
        var random = new SeededRandom(5);
        double[] RandomAxes() =>
            Table(stride, stride, (row, column) =>
                Math.Max(row, column) < factors ? random.NextNormal() + (row == column ? 4 : 0) : 0).Values;
        double[] axes = RandomAxes(), gradient = new double[axes.Length];
        objective.Normalize(axes, criterion.IsOrthogonal);
        double ValueAlong(double[] direction, double step)
        {
            double[] moved = [.. axes.Zip(direction, (at, towards) => at + step * towards)];
            objective.Normalize(moved, criterion.IsOrthogonal);
            return Criterion(
                loadings.Times(Table(factors, factors, (row, column) => moved[row * stride + column]).Inverse()!),
                options);
        }

        double value = objective.Evaluate(axes, gradient);

        Assert.Equal(ValueAlong(axes, 0), value, 1e-12 * Math.Abs(value));
        for (int trial = 0; trial < 4; trial++)
        {
            // Axes that must stay at right angles can only turn: (W − W') S.
            Matrix free = new(stride, stride, RandomAxes()),
                turn = Table(stride, stride, (row, column) => free[row, column] - free[column, row]);
            double[] direction = (criterion.IsOrthogonal ? turn.Times(new Matrix(stride, stride, axes)) : free).Values;
            double difference = (ValueAlong(direction, 1e-6) - ValueAlong(direction, -1e-6)) / 2e-6;
            Assert.Equal(difference, MatrixMath.Dot(gradient, direction), 1e-6 * Math.Abs(value));
        }
    }

    [Theory]
    [InlineData(1e-12, 1.0)]
    [InlineData(1e-12, 1e-7)]
    [InlineData(0.01, 1e4)]
    public void Geomin_survives_products_beyond_the_range_of_a_double(double delta, double scale)
    {
        Matrix loadings = Table(5, 64, (item, factor) => scale * ((item + factor) % 7));
        var options = new RotationOptions { GeominDelta = delta };
        using WorkerPool pool = WorkerPool.Rent(1);
        var search = new RotationSearch(FactorRotation.CriterionOf(new ItemPanels(loadings), options), pool);

        search.Start(Matrix.Identity(64), atRightAngles: false);

        Assert.Equal(1, search.Value / Criterion(loadings, options), 1e-12);
    }

    [Theory]
    [InlineData(5, 2, 0.01)]
    [InlineData(333, 10, 0.01)]
    [InlineData(131, 23, 1e-6)]
    [InlineData(70, 64, 500)]
    public void Geomin_in_single_precision_has_five_digits_of_the_value_and_four_of_the_gradient(
        int items, int factors, double delta)
    {
        Matrix loadings = StudyLoadings(items, factors);
        var panels = new ItemPanels(loadings);
        int stride = panels.Stride;
        var random = new SeededRandom(5);
        double[] axes = Table(stride, stride, (row, column) =>
            Math.Max(row, column) < factors ? random.NextNormal() + (row == column ? 20 : 0) : 0).Values;
        double[] expected = new double[axes.Length], gradient = new double[axes.Length];
        var exact = new RotationObjective(new GeominCriterion(panels, delta));
        exact.Normalize(axes, orthogonal: false);
        double value = exact.Evaluate(axes, expected);

        foreach (KernelSet kernels in KernelSet.Supported)
        {
            var rough = new RotationObjective(new GeominCriterion(panels, delta, kernels.CreateGeomin(loadings)));
            Assert.Equal(value, rough.Evaluate(axes, gradient), 1e-5 * value);
            Assert.Equal(expected, gradient, ScorerAccuracyTests.Within(1e-4 * expected.Max(Math.Abs)));
        }
    }

    [Fact]
    public void Random_starts_escape_the_local_minimum_of_the_identity()
    {
        Matrix loadings = StudyLoadings(40, 6, seed: 2);

        RotationSummary alone = Rotate(loadings, new RotationOptions { RandomStarts = 0 }).Summary;
        (Matrix rotated, _, RotationSummary many) = Rotate(loadings, new RotationOptions());

        Assert.True(alone.Converged && many.Converged);
        Assert.InRange(many.Criterion, 0, 0.98 * alone.Criterion);
        Assert.Equal(Criterion(rotated, new RotationOptions()), many.Criterion, 1e-9);
        Assert.Equal((1, 1, 31), (alone.Starts, alone.StartsAtBest, many.Starts));
        Assert.InRange(many.StartsAtBest, 1, 30);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(200)]
    public void On_a_large_problem_geomin_finds_planted_structure_and_most_starts_agree(int randomStarts)
    {
        var random = new SeededRandom(3);
        Matrix planted = Table(
            600, 10, (item, factor) => item % 10 == factor || item % 31 == factor ? 0.8 + random.NextUniform() : 0);
        Matrix correlations = Table(10, 10, (row, column) => row == column ? 1 : 0.3);

        var found = Rotate(
            PrincipalAxes(planted.Times(SymmetricEigen.Power(correlations, 0.5))),
            new RotationOptions { RandomStarts = randomStarts }, threads: 2);

        Assert.InRange(DistanceInAnyOrder(planted, found.Loadings), 0, 0.02);
        Assert.InRange(found.Summary.StartsAtBest, randomStarts / 2, randomStarts + 1);
        Assert.True(found.Summary.Converged);
    }

    [Fact]
    public void Promax_follows_its_textbook_formula()
    {
        Matrix loadings = StudyLoadings(60, 4),
            varimax = Rotate(loadings, new RotationOptions { Method = RotationMethod.Varimax }).Loadings;
        Matrix goal = Table(
            60, 4, (item, factor) => Math.Sign(varimax[item, factor]) * Math.Pow(varimax[item, factor], 4));
        Matrix weights = varimax.Transposed().Times(varimax).Inverse()!.Times(varimax.Transposed()).Times(goal);
        Matrix variances = weights.Transposed().Times(weights).Inverse()!;
        Matrix scaled = Table(4, 4, (row, column) => weights[row, column] * Math.Sqrt(variances[column, column]));

        (Matrix promax, Matrix correlations, _) = Rotate(
            loadings, new RotationOptions { Method = RotationMethod.Promax });

        Assert.InRange(Distance(varimax.Times(scaled), promax), 0, 1e-9);
        Assert.InRange(Distance(scaled.Transposed().Times(scaled).Inverse()!, correlations), 0, 1e-9);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(12, false)]
    [InlineData(12, true)]
    [InlineData(1, true)]
    public void Target_recovers_a_planted_pattern_in_its_order_and_signs(int factors, bool fixNonZeros)
    {
        double sign = fixNonZeros ? -1 : 1;
        Matrix planted = Table(
            8 * factors, factors, (item, factor) => item % factors == factor ? sign * (1 + item % 5 / 5.0) : 0);
        Matrix correlations = Table(factors, factors, (row, column) => Math.Pow(0.5, Math.Abs(row - column)));
        Matrix target = Table(planted.Rows, factors, (item, factor) =>
            planted[item, factor] == 0 || (fixNonZeros && item < 3 * factors) ? planted[item, factor] : double.NaN);
        Matrix unrotated = factors == 1
            ? Table(8, 1, (item, _) => -planted[item, 0])
            : PrincipalAxes(planted.Times(SymmetricEigen.Power(correlations, 0.5)));

        var found = Rotate(
            unrotated, new RotationOptions { Method = RotationMethod.Target, Target = target, RandomStarts = 4 });

        Assert.InRange(Distance(planted, found.Loadings), 0, 1e-5);
        Assert.InRange(Distance(correlations, found.Correlations), 0, 1e-5);
        Assert.InRange(found.Summary.Criterion, 0, 1e-9);
        Assert.True(found.Summary.Converged);
    }

    [Theory]
    [InlineData(RotationMethod.Geomin)]
    [InlineData(RotationMethod.Oblimin)]
    [InlineData(RotationMethod.Promax)]
    [InlineData(RotationMethod.Varimax)]
    public void Any_thread_count_gives_the_same_bits_and_the_same_model(RotationMethod method)
    {
        Matrix loadings = StudyLoadings(300, 7);
        var options = new RotationOptions { Method = method };

        (Matrix rotated, Matrix correlations, RotationSummary summary) = Rotate(loadings, options);

        Assert.True(summary.Converged);
        Assert.All(Enumerable.Range(0, 7), factor => Assert.Equal(1, correlations[factor, factor], 1e-12));
        Assert.Equal(method == RotationMethod.Varimax, Distance(Matrix.Identity(7), correlations) < 1e-12);
        Assert.InRange(
            Distance(loadings.Times(loadings.Transposed()), rotated.Times(correlations).Times(rotated.Transposed())), 0,
            1e-10);
        Assert.All([2, 7], threads => Assert.Equal(rotated.Values, Rotate(loadings, options, threads).Loadings.Values));
    }

    [Theory]
    [InlineData(RotationMethod.Geomin)]
    [InlineData(RotationMethod.Oblimin)]
    [InlineData(RotationMethod.Promax)]
    [InlineData(RotationMethod.Varimax)]
    public void Degenerate_loadings_give_finite_answers_and_usable_correlations(RotationMethod method)
    {
        Matrix full = StudyLoadings(20, 3);
        Matrix[] cases =
        [
            new(20, 3), Table(20, 3, (item, factor) => factor < 2 ? full[item, factor] : 0), Table(20, 3, (_, _) => 1),
            StudyLoadings(2, 3), StudyLoadings(9, 1),
        ];

        Assert.All(cases, loadings =>
        {
            (Matrix rotated, Matrix correlations, _) = Rotate(loadings, new RotationOptions { Method = method });
            Assert.All(rotated.Values, value => Assert.InRange(value, -100, 100));
            Assert.True(Cholesky.TryFactor(correlations.Values, correlations.Rows));
        });
    }

    [Fact]
    public void A_descent_allocates_nothing_and_stops_when_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        using WorkerPool pool = WorkerPool.Rent(1, cancellation.Token);
        var search = new RotationSearch(new GeominCriterion(new ItemPanels(StudyLoadings(200, 8)), 0.01), pool);
        search.Start(Matrix.Identity(8), atRightAngles: false);
        search.Descend(0, 0.1);

        long before = GC.GetAllocatedBytesForCurrentThread();
        search.Descend(1e-3, 0);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(() => search.Descend(0, 0));
    }
}
