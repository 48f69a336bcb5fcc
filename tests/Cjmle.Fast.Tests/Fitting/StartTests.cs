using System.Runtime.InteropServices;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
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
        Assert.SkipWhen(name == "openblas" && NativeAlgebra.FindOpenBlas() is null, "OpenBLAS is not installed.");
        choice = name == "mkl" ? Path.Combine(Repository.Mkl(), "lib", "libmkl_rt.so") : choice;
        foreach ((int people, int items) in ((int, int)[])[(600, 120), (90, 200)])
        {
            ResponseMatrix responses = StudyOne(people, items, 3, 0.8).Responses;
            FitResult start = responses.Fit(
                new FitOptions { Factors = 3, MaxSweeps = 0, Bound = 100, Algebra = DenseAlgebra.Choose(choice) });
            Assert.Equal(name, start.LinearAlgebra);
            (double[] intercepts, Matrix loadings) = PlainStart(responses, 3);
            FitResult unrotated = start.Rotate(Unrotated);
            Assert.InRange(Recovery.LoadingError(loadings, Recovery.Loadings(unrotated.Model)), 0, 1e-5);
            Assert.All(
                intercepts.Zip(start.Model.Items), pair => AssertClose(pair.First, pair.Second.Intercepts[0], 0, 1e-4));
        }
    }

    [Theory]
    [InlineData("ring", 3)]
    [InlineData("chain", 2)]
    [InlineData("common items", 5)]
    [InlineData("moving window", 2)]
    public void Planned_designs_get_one_set_of_axes(string design, int factors)
    {
        // From the SVD alone, each of these ends with a loading error of 0.2 or more.
        SimulatedData truth = StudyOne(6000, 360, factors);
        ResponseMatrix responses = truth.Responses.Changed((person, item, value) => design switch
        {
            "ring" => item / 45 == person % 8 || item / 45 == (person + 1) % 8,
            "chain" => item / 30 - person % 11 is 0 or 1,
            "common items" => item < 40 || (item - 40) / 80 == person % 4,
            _ => Math.Abs(item - person % 360) < 60 && SeededRandom.Mix((ulong)(person * 360 + item)) % 5 < 3,
        } ? value : null);
        FitResult fit = responses.Fit(new FitOptions { Factors = factors, Rotation = Unrotated, Threads = 1 });
        Assert.InRange(Recovery.LoadingError(truth, fit), 0, 0.06);
        Assert.Equal(fit.Numbers(), responses.Fit(fit.Options with { Threads = 7 }).Numbers());
    }

    [Fact]
    public void Each_disconnected_group_gets_a_start_of_its_own()
    {
        SimulatedData truth = Simulator.Simulate(
            new SimulationOptions { People = 3000, Items = 200, Factors = 1, Booklets = 4, CommonItems = 0 });
        FitResult fit = truth.Responses.Fit(1);
        Assert.InRange(
            fit.Model.Items
                .Select((item, at) => Math.Pow(Math.Abs(item.Loadings[0]) - truth.Loadings[at, 0], 2)).Average(),
            0, 0.05);
    }

    [Theory]
    [InlineData(0.5, 1, false)]
    [InlineData(0.02, 1, false)]
    [InlineData(1.0, 2, true)]
    [InlineData(0.3, 6, true)]
    public void Only_planned_missingness_counts_as_planned(double observed, int booklets, bool planned)
    {
        ResponseMatrix responses = Simulator.Simulate(new SimulationOptions
        {
            People = 2000,
            Items = 200,
            Factors = 1,
            Observed = observed,
            Booklets = booklets,
        }).Responses;
        using var pool = WorkerPool.Rent(1);
        Assert.Equal(
            planned,
            new Design(responses, new ResponseCounts(responses, pool, RankGroup.Alone), pool, RankGroup.Alone)
                .IsPlanned);
    }

    [Fact]
    public unsafe void A_host_keeps_its_own_number_of_mkl_threads()
    {
        DenseAlgebra mkl = DenseAlgebra.Choose(Path.Combine(Repository.Mkl(), "lib", "libmkl_rt.so"));
        nint library = NativeLibrary.Load(mkl.Location!);
        var threads = (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "MKL_Get_Max_Threads");
        int before = threads();
        Task work = Task.Factory.StartNew(
            () => mkl.Multiply(Matrix.Identity(900), Matrix.Identity(900)), default, TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        while (!work.IsCompleted)
            Assert.Equal(before, threads());
        mkl.Eigen(Matrix.Identity(3));
        Assert.Equal(before, threads());
    }

    [Fact]
    public void A_library_that_does_not_load_is_an_error() =>
        AssertRefused("'no-such-blas'", () => DenseAlgebra.Choose("no-such-blas"));

    /// <summary>The start by its definition, with the whole matrix in memory.</summary>
    private static (double[] Intercepts, Matrix Loadings) PlainStart(ResponseMatrix responses, int factors)
    {
        double[] means =
        [
            .. responses.Observed().GroupBy(cell => cell.Item).OrderBy(item => item.Key)
                .Select(item => item.Average(cell => cell.Value)),
        ];
        Matrix residuals = RotationCases.Table(responses.People, responses.Items, (person, item) =>
            (responses[person, item] - means[item]) / Math.Sqrt(means[item] * (1 - means[item])) ?? 0);
        (double[] values, Matrix vectors) = SymmetricEigen.Decompose(residuals.Transposed().Times(residuals));
        Matrix scores = residuals.Times(RotationCases.Table(responses.Items, factors, (item, factor) =>
            vectors[item, factor] * Math.Sqrt(responses.People / values[factor])));
        return ([.. means.Select(mean => Math.Log(mean / (1 - mean)))],
            RotationCases.Table(responses.Items, factors, (item, factor) =>
            {
                int[] answering =
                [
                    .. Enumerable.Range(0, responses.People).Where(person => responses[person, item] is not null),
                ];
                return answering.Sum(person => (responses[person, item]!.Value - means[item]) * scores[person, factor])
                    / (means[item] * (1 - means[item])
                        * answering.Sum(person => scores[person, factor] * scores[person, factor]));
            }));
    }
}
