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

    /// <summary>Writes the items' table to a stream, which is left open.</summary>
    public static void WriteItems(Stream stream, FitResult fit, FitDiagnostics? diagnostics = null)
    {
        Check(fit, diagnostics);
        Write(stream, ResultTables.Items(fit, diagnostics), fit.Options.Threads);
    }

    /// <summary>Writes the scores' table to a stream, which is left open.</summary>
    public static void WriteScores(Stream stream, FitResult fit, FitDiagnostics? diagnostics = null)
    {
        Check(fit, diagnostics);
        Write(stream, ResultTables.Scores(fit, diagnostics), fit.Options.Threads);
    }

    /// <summary>Writes the responses to a stream, which is left open.</summary>
    public static void WriteResponses(Stream stream, ResponseMatrix responses)
    {
        ArgumentNullException.ThrowIfNull(responses);
        Write(stream, ResultTables.Responses(responses), threads: null);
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

    private static void Write(string path, CsvTable table, int? threads) =>
        AtomicFile.Write(path, stream => Write(stream, table, threads));

    private static void Write(Stream stream, CsvTable table, int? threads)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using WorkerPool pool = WorkerPool.Rent(threads);
        table.Write(stream, pool);
    }
}
