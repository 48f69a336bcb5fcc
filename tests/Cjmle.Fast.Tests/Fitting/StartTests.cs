using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

public class StartTests
{
    [Theory]
    [InlineData("managed", "managed")]
    [InlineData("openblas", "openblas")]
    [InlineData("libopenblas.so.0", "openblas")]
    [InlineData("mkl", "mkl")]
    public void Each_linear_algebra_gives_the_exact_residual_svd(string choice, string name)
    {
        Assert.SkipWhen(name != "managed" && (name == "mkl" ? NativeAlgebra.FindMkl() : NativeAlgebra.Load("libopenblas.so.0")) is null, $"{name} is not installed.");
        foreach ((int people, int items) in ((int, int)[])[(600, 120), (90, 200)])
        {
            ResponseMatrix responses = StudyOne(people, items, 3, 0.8).Responses;
            FitResult start = responses.Fit(new FitOptions { Factors = 3, MaxSweeps = 0, Bound = 100, Algebra = DenseAlgebra.Choose(choice) });
            Assert.Equal(name, start.LinearAlgebra);
            (double[] intercepts, Matrix loadings) = PlainStart(responses, 3);
            FitResult unrotated = start.Rotate(Unrotated);
            Assert.InRange(Recovery.LoadingError(loadings, Recovery.Loadings(unrotated.Model)), 0, 1e-5);
            Assert.All(intercepts.Zip(start.Model.Items), pair => AssertClose(pair.First, pair.Second.Intercepts[0], 0, 1e-4));
        }
    }

    [Fact]
    public void A_library_that_does_not_load_is_an_error() => AssertRefused("'no-such-blas'", () => DenseAlgebra.Choose("no-such-blas"));

    /// <summary>The start by its definition, with the whole matrix in memory.</summary>
    private static (double[] Intercepts, Matrix Loadings) PlainStart(ResponseMatrix responses, int factors)
    {
        double[] means = [.. responses.Observed().GroupBy(cell => cell.Item).OrderBy(item => item.Key).Select(item => item.Average(cell => cell.Value))];
        Matrix residuals = RotationCases.Table(responses.People, responses.Items, (person, item) => (responses[person, item] - means[item]) / Math.Sqrt(means[item] * (1 - means[item])) ?? 0);
        (double[] values, Matrix vectors) = SymmetricEigen.Decompose(residuals.Transposed().Times(residuals));
        Matrix scores = residuals.Times(RotationCases.Table(responses.Items, factors, (item, factor) => vectors[item, factor] * Math.Sqrt(responses.People / values[factor])));
        return ([.. means.Select(mean => Math.Log(mean / (1 - mean)))], RotationCases.Table(responses.Items, factors, (item, factor) =>
        {
            int[] answering = [.. Enumerable.Range(0, responses.People).Where(person => responses[person, item] is not null)];
            return answering.Sum(person => (responses[person, item]!.Value - means[item]) * scores[person, factor])
                / (means[item] * (1 - means[item]) * answering.Sum(person => scores[person, factor] * scores[person, factor]));
        }));
    }
}
