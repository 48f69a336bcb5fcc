using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A fit's figures, drawn in parallel, and the page that shows them.</summary>
internal sealed class FitReport(FitOutcome run, Findings findings, WorkerPool pool)
{
    public Dictionary<string, string> Drawings { get; } = Figures.Draw(run, findings, pool);

    public ItemCurves? ItemCurves { get; } = run.Diagnostics is null ? null : new ItemCurves(run, findings, pool);

    public string Page() => ReportPage.Of(run, findings, Drawings, ItemCurves);
}
