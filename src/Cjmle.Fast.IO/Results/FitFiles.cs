using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Which files a fit writes.</summary>
internal static class FitFiles
{
    public const string Items = "items.csv";
    public const string Scores = "scores.csv";
    public const string Model = "model.json";
    public const string Summary = "summary.json";
    public const string Selection = "selection.json";
    public const string Report = "report.html";
    public const string PlausibleValues = "plausible-values.csv";
    public const string Dif = "dif.csv";

    private const int MostScoresInOneJob = 100_000;

    /// <summary>The files that only some fits write.</summary>
    public static string[] Optional =>
        [Selection, PlausibleValues, Dif, Report, .. Figures.Names.Select(Figures.FileName)];

    public static ResultFolder Open(string root, IReadOnlyList<string> inputs, Func<string, bool> writesOptional)
    {
        List<string> written = [Items, Scores, Model, .. Optional.Where(writesOptional), Summary];
        return ResultFolder.Open(root, written, [.. Optional.Except(written)], inputs);
    }

    /// <summary>
    /// Stages every file but the summary, which comes last because it holds the time that these took. Returns the
    /// report.
    /// </summary>
    public static string? Stage(ResultFolder folder, FitOutcome run, Findings findings, bool report, WorkerPool pool)
    {
        // Few scores are one job among the others. Many take all the threads, and reach the disk during those jobs.
        CsvTable scores = ResultTables.Scores(run.Fit, run.Diagnostics);
        string? page = null;
        if (run.Fit.Options.Ranks.Size == 1 && run.Fit.Scores.Values.Length <= MostScoresInOneJob)
        {
            page = StageSmallFiles(
                folder, run, findings, report, pool,
                () => folder.Stage(Scores, stream => scores.Write(stream, WorkerPool.Inline)));
        }
        else
        {
            folder.Stage(Scores, stream => scores.Write(stream, pool, meanwhile: () =>
            {
                run.Fit.Options.Ranks.Collect([], stream.Write);
                page = StageSmallFiles(folder, run, findings, report, pool, null);
            }));
        }
        if (run.Draws is not { } draws)
            return page;
        folder.Stage(PlausibleValues, stream =>
        {
            PlausibleDraws.WriteHeader(stream, run.Fit.Model);
            foreach (CsvTable part in draws.Parts())
                part.WriteRows(stream, pool);
            run.Fit.Options.Ranks.Collect([], stream.Write);
        });
        return page;
    }

    /// <summary>
    /// The other ranks' part in <see cref="Stage"/>. All format their rows at once, and rank 0 takes a piece at a time.
    /// </summary>
    public static void SendRows(FitOutcome run, CancellationToken cancellation)
    {
        using WorkerPool pool = WorkerPool.Rent(run.Fit.Options.Threads, cancellation);
        run.Fit.Options.Ranks.Collect([.. Pieces(ResultTables.Scores(run.Fit, run.Diagnostics), pool)], _ => { });
        if (run.Draws is { } draws)
            run.Fit.Options.Ranks.Collect([.. draws.Parts().SelectMany(part => Pieces(part, pool))], _ => { });
    }

    private static string? StageSmallFiles(
        ResultFolder folder, FitOutcome run, Findings findings, bool report, WorkerPool pool, Action? stageScores)
    {
        FitReport? drawn = report ? new FitReport(run, findings, pool) : null;
        (Dictionary<string, string> figures, ItemCurves? curves) = (drawn?.Drawings ?? [], drawn?.ItemCurves);
        string? page = null;
        Action?[] jobs =
        [
            stageScores,
            drawn is null ? null : () => folder.Stage(Report, page = drawn.Page()),
            () => folder.Stage(Model, run.Fit.Model.Save),
            () => folder.Stage(
                Items, stream => ResultTables.Items(run.Fit, run.Diagnostics).Write(stream, WorkerPool.Inline)),
            curves is null ? null : () => folder.Stage(Figures.FileName(Figures.ItemCurves), curves.Whole),
            .. figures.Keys.Select(name => (Action)(() => folder.Stage(Figures.FileName(name), figures[name]))),
            run.Selection is null
                ? null
                : () => folder.Stage(Selection, SummaryJson.Of(run.Selection, ResultFolder.FitMark)),
            run.Dif is null
                ? null
                : () => folder.Stage(Dif, stream => ResultTables.Dif(run.Dif).Write(stream, WorkerPool.Inline)),
        ];
        pool.Run(jobs.Length, (job, _) => jobs[job]?.Invoke());
        return page;
    }

    private static IEnumerable<byte[]> Pieces(CsvTable table, WorkerPool pool)
    {
        const int CellsPerPiece = 100_000;
        int rowsPerPiece = CellsPerPiece / table.Header.Count;
        var text = new MemoryStream();
        for (long first = 0; first < table.Rows; first += rowsPerPiece)
        {
            text.SetLength(0);
            new CsvTable(table.Header, (int)Math.Min(rowsPerPiece, table.Rows - first), (buffer, row) =>
                table.WriteCells(buffer, (int)first + row)).WriteRows(text, pool);
            yield return text.ToArray();
        }
    }
}
