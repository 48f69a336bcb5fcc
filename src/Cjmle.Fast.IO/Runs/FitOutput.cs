using System.Text.Json;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A fit's summary.json and its report, if there is one, and the findings that they were made from.</summary>
internal sealed record FitDocuments(byte[] Summary, string? Report, Findings Findings);

/// <summary>Makes a fit's documents and, given a folder, its files.</summary>
internal sealed class FitOutput : IDisposable
{
    private readonly ResultFolder? folder;
    private readonly bool report;
    private readonly CancellationToken cancellation;

    /// <summary>Proves that the folder can be written, before any work is done.</summary>
    public FitOutput(
        string? root, IReadOnlyList<string> inputs, FitExtras extras, bool hasSelection, CancellationToken cancellation)
    {
        (report, this.cancellation) = (extras.Report, cancellation);
        folder = root is null ? null : FitFiles.Open(root, inputs, name => name switch
        {
            FitFiles.Selection => hasSelection,
            FitFiles.PlausibleValues => extras.Draws is not null,
            FitFiles.Dif => extras.FalseDiscoveryRate is not null,
            _ => extras.Report,
        });
    }

    public RunClock Clock { get; } = new();

    /// <param name="run">The fit.</param>
    /// <param name="listener">Told that writing begins.</param>
    /// <param name="job">Adds to the summary.</param>
    public FitDocuments Finish(FitOutcome run, IRunListener listener, Action<Utf8JsonWriter>? job = null)
    {
        listener.Begin("write", "Writing");
        var findings = new Findings(run);
        string? page;
        using (WorkerPool pool = WorkerPool.Rent(run.Fit.Options.Threads, cancellation))
        {
            page = folder is not null ? FitFiles.Stage(folder, run, findings, report, pool)
                : report ? new FitReport(run, findings, pool).Page()
                : null;
        }
        Clock.Write = Clock.Lap();
        byte[] summary = SummaryJson.Of(run, Clock, job);
        folder?.Stage(FitFiles.Summary, summary);
        folder?.Commit(cancellation);
        return new(summary, page, findings);
    }

    public void Dispose() => folder?.Dispose();
}
