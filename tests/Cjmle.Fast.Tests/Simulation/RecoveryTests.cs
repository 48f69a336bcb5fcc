using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.RotationCases;

namespace Cjmle.Fast.Tests;

public class RecoveryTests
{
    private static readonly SimulationOptions Design = new() { People = 50, Items = 12, Factors = 2 };
    private static readonly SimulatedData Truth = Simulator.Simulate(Design),
        Other = Simulator.Simulate(Design with { Seed = 2 });

    [Fact]
    public void The_loading_error_is_the_least_over_all_turns_and_reflections()
    {
        Matrix estimate = Other.Loadings.Copy();
        estimate.WritableRow(3).Fill(double.NaN);
        double least = double.PositiveInfinity;
        for (int step = 0; step < 20000; step++)
        {
            (double sine, double cosine) = Math.SinCos(step * Math.Tau / 20000);
            int flip = step % 2 == 0 ? 1 : -1;
            Matrix turned = estimate.Times(new Matrix(2, 2, [cosine, flip * sine, -sine, flip * cosine]));
            least = Math.Min(least, turned.Values.Zip(Truth.Loadings.Values, (left, right) => Math.Pow(left - right, 2))
                .Where(double.IsFinite).Average());
        }

        Assert.Equal(least, Recovery.LoadingError(Truth.Loadings, estimate), 1e-6);
        Assert.Equal(0, Recovery.LoadingError(Truth.Loadings, PrincipalAxes(Truth.Loadings)), 1e-12);
    }

    [Fact]
    public void The_predictor_error_equals_the_mean_over_the_whole_table()
    {
        Matrix scores = Other.Scores.Copy(), loadings = Other.Loadings.Copy();
        scores.WritableRow(7).Fill(double.NaN);
        loadings.WritableRow(2).Fill(double.NaN);
        Matrix estimated = scores.Times(loadings.Transposed()),
            actual = Truth.Scores.Times(Truth.Loadings.Transposed());
        Matrix squares = Table(50, 12, (person, item) => Math.Pow(
            estimated[person, item] + Other.Intercepts[item, 0] - actual[person, item] - Truth.Intercepts[item, 0], 2));

        Assert.Equal(
            squares.Values.Where(double.IsFinite).Average(),
            Recovery.PredictorError(Truth, Other.Intercepts, loadings, scores), 1e-10);
    }
}
