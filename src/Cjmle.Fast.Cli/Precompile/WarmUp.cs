using System.Runtime.CompilerServices;
using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Cli;

/// <summary>
/// Even precompiled code must be loaded and linked at its first use, and that is most of a short run. While the main
/// thread parses the flags and reads the file, a second core takes a toy through the later steps.
/// </summary>
internal static class WarmUp
{
    private const int People = 16, Items = 6;

    /// <summary>A file below this size is more likely to be fitted with one factor than with several.</summary>
    private const int SmallFileBytes = 500_000;

    /// <summary>A file above this size keeps every core busy from the start.</summary>
    private const int LargeFileBytes = 30_000_000;

    public static void Start(string[] arguments)
    {
        int threads = Array.IndexOf(arguments, "--threads");
        bool alone = Environment.ProcessorCount == 1 || Array.IndexOf(arguments, Job.MpiFlag) >= 0
            || (threads >= 0 && arguments.AsSpan(threads) is [_, "1", ..]);

        // Nobody waits for the thread, and a process must not exit while one is inside a native library.
        bool isManaged = Environment.GetEnvironmentVariable(DenseAlgebra.Variable) is null;
        if (arguments is ["fit" or "dif", _, _, ..] && !alone && isManaged && RuntimeFeature.IsDynamicCodeSupported)
            new Thread(() => Rehearse(arguments[1])) { IsBackground = true, Name = "Cjmle warm-up" }.UnsafeStart();
    }

    private static void Rehearse(string data)
    {
        try
        {
            var file = new FileInfo(data);
            if (file is { Exists: true, Length: > LargeFileBytes })
                return;
            ResponseMatrix responses = Toy();
            bool isSmall = file is { Exists: true, Length: < SmallFileBytes };
            FitResult fit = ItemFactorAnalysis.Fit(responses, new FitOptions
            {
                Factors = isSmall ? 1 : 2,
                Estimator = Estimator.Joint,
                MaxSweeps = 1,
                Threads = 1,
                Rotation = isSmall ? null : new() { RandomStarts = 0 },
            });

            // M2 brings in the marginal estimator too.
            Describe(fit, ItemFactorAnalysis.Diagnose(responses, fit));
        }
        catch (Exception)
        {
            // Whatever is amiss, such as a bad CJMLE_KERNEL, is for the real run to report.
        }
    }

    private static ResponseMatrix Toy()
    {
        sbyte[] cells = new sbyte[People * Items];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = (sbyte)(at * at % 23 % People < at / Items ? 1 : 0);
        return ResponseMatrix.FromDense(cells, People, Items);
    }

    private static void Describe(FitResult fit, FitDiagnostics diagnostics)
    {
        var run = new FitOutcome("", "", [], fit, null, new Dictionary<string, string>())
        {
            Diagnostics = diagnostics,
            People = new PeopleDigest(fit, diagnostics, plots: true),
        };
        var findings = new Findings(run);
        _ = SummaryJson.Of(run, new RunClock());
        fit.Model.Save(Stream.Null);
        ResultTables.Items(fit, diagnostics).Write(Stream.Null, WorkerPool.Inline);
        _ = ReportPage.Of(run, findings, Figures.Draw(run, findings, WorkerPool.Inline), null);
        _ = TextSummary.Of(run, findings);
    }
}
