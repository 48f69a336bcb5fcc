using BenchmarkDotNet.Attributes;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The marginal estimator on all cores, on the short tests for which it is the default.</summary>
public class MarginalBenchmarks
{
    private ResponseMatrix responses = null!;
    private FitOptions options = null!;
    private FitResult fit = null!;

    public static IEnumerable<FitCase> Cases =>
    [
        new(5000, 30, 1), new(5000, 200, 1, Observed: 0.1), new(3000, 50, 3),
        new(3000, 25, 5, Model: ItemModel.Graded),
    ];

    [ParamsSource(nameof(Cases))]
    public FitCase Case { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        (responses, _) = Case.Simulate();
        options = new FitOptions { Factors = Case.Factors, ItemModel = Case.Model, Estimator = Estimator.Marginal };
    }

    [GlobalSetup(Target = nameof(Diagnose))]
    public void PrepareFit()
    {
        Prepare();
        fit = Whole();
    }

    [Benchmark]
    public FitResult Whole() => ItemFactorAnalysis.Fit(responses, options);

    /// <summary>With the marginal standard errors and, where they are quick, M2 and S-X2.</summary>
    [Benchmark]
    public FitDiagnostics Diagnose() => ItemFactorAnalysis.Diagnose(responses, fit);
}
