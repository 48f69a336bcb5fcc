using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Writes the CSV files of the cjmle command. Each file is replaced in one step.</summary>
public static class ResultFiles
{
    /// <summary>Writes one row for each item: its name, intercepts, loadings and statistics.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="fit">The fit.</param>
    /// <param name="diagnostics">Adds standard errors, infit and outfit.</param>
    public static void WriteItems(string path, FitResult fit, FitDiagnostics? diagnostics = null)
    {
        Check(fit, diagnostics);
        Write(path, ResultTables.Items(fit, diagnostics), fit.Options.Threads);
    }

    /// <summary>Writes one row for each person: the id and the scores.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="fit">The fit.</param>
    /// <param name="diagnostics">Adds standard errors, infit and outfit.</param>
    public static void WriteScores(string path, FitResult fit, FitDiagnostics? diagnostics = null)
    {
        Check(fit, diagnostics);
        Write(path, ResultTables.Scores(fit, diagnostics), fit.Options.Threads);
    }

    /// <summary>Writes one row for each person: the id, then a cell for each item, empty where missing.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="responses">The responses.</param>
    public static void WriteResponses(string path, ResponseMatrix responses)
    {
        ArgumentNullException.ThrowIfNull(responses);
        Write(path, ResultTables.Responses(responses), threads: null);
    }

    private static void Check(FitResult fit, FitDiagnostics? diagnostics)
    {
        ArgumentNullException.ThrowIfNull(fit);
        if (diagnostics is null)
            return;
        if (diagnostics.ScoreErrors.Rows != fit.Scores.Rows || diagnostics.ScoreErrors.Columns != fit.Scores.Columns
            || diagnostics.LoadingErrors.Rows != fit.Model.Items.Length)
        {
            throw new InvalidInputException("The diagnostics belong to another fit.");
        }
    }

    private static void Write(string path, CsvTable table, int? threads)
    {
        using WorkerPool pool = WorkerPool.Rent(threads);
        AtomicFile.Write(path, stream => table.Write(stream, pool));
    }
}
