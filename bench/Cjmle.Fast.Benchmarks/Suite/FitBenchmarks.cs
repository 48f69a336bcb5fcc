using BenchmarkDotNet.Attributes;

namespace Cjmle.Fast.Benchmarks;

/// <summary>Calls of the public API on all cores.</summary>
public class FitBenchmarks
{
    private ResponseMatrix responses = null!;
    private FitOptions options = null!;
    private FitResult fit = null!;

    /// <summary>The last has so many items and so few responses that the start and the item pairs weigh most.</summary>
    public static IEnumerable<FitCase> Cases => [.. FitCase.All, new(3000, 10_000, 3, Observed: 0.03)];

    [ParamsSource(nameof(Cases))]
    public FitCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare() => (responses, options) = Case.Simulate();

    [GlobalSetup(Target = nameof(Diagnose))]
    public void PrepareFit()
    {
        Prepare();
        fit = Whole();
    }

    [Benchmark]
    public FitResult Start() =>
        ItemFactorAnalysis.Fit(
            responses, options with { MaxSweeps = 0, Rotation = new RotationOptions { Method = RotationMethod.None } });

    [Benchmark]
    public FitResult Whole() => ItemFactorAnalysis.Fit(responses, options);

    [Benchmark]
    public FitResult Refined() => ItemFactorAnalysis.Fit(responses, options with { Refine = true });

    [Benchmark]
    public FitDiagnostics Diagnose() => ItemFactorAnalysis.Diagnose(responses, fit);
}
