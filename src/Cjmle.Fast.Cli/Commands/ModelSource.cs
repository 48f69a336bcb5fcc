using System.CommandLine;
using System.Text.Json;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Cli;

/// <summary>
/// MODEL on the command line: a model file, or a table of item parameters with flags for what it lacks.
/// </summary>
internal static class ModelSource
{
    public static bool IsTable(string path) =>
        Path.GetExtension(path)
            .ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls" or ".gz" or ".parquet";

    public static FactorModel Load(
        string path, Link? link, ItemModel? itemModel, string? correlationsPath, double? bound,
        List<FitWarning> warnings)
    {
        CommitJournal.FinishBeside(path);
        if (!IsTable(path))
            return FactorModel.Load(path);
        var table = new ParameterTable(path);
        IReadOnlyList<ItemParameters> items = table.Items;
        warnings.AddRange(table.Warnings);
        itemModel ??= table.IsPartialCredit ? ItemModel.PartialCredit : null;
        Settings? given = correlationsPath is null ? null : ReadSettings(correlationsPath);
        itemModel ??= given?.ItemModel ?? ItemFamily.UsualModel(items.Any(item => item.Intercepts.Length > 1));
        return FactorModel.Create(
            items, link ?? given?.Link ?? Link.Logit, itemModel.Value, given?.Correlations, table.FactorNames,
            bound ?? given?.Bound);
    }

    public static Option<string> CorrelationsFlag(string use) =>
        Flag.Of(
            "--correlations", "FILE",
            $"{use}: a JSON matrix, or a summary.json, which gives the link and the model too; "
                + $"by default uncorrelated factors.");

    /// <summary>Says what a table was taken to be, since it cannot say so itself.</summary>
    public static string Assumptions(string path, FactorModel model, bool hasCorrelations) =>
        $"'{Path.GetFileName(path)}' is taken as a {Names.Of(model.ItemModel)} model with the "
        + $"{Names.Of(model.Link)} link"
        + $"{(model.Factors > 1 && !hasCorrelations ? ", uncorrelated factors" : "")}; "
        + $"--model, --link and --correlations change that.";

    /// <summary>A JSON array of rows, or a summary.json.</summary>
    private static Settings ReadSettings(string path)
    {
        CommitJournal.FinishBeside(path);
        try
        {
            using FileStream stream = File.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            bool isSummary = root.ValueKind == JsonValueKind.Object;
            JsonElement? Field(string name) =>
                isSummary && root.TryGetProperty(name, out JsonElement field) ? field : null;

            JsonElement rows = isSummary ? root.GetProperty("factorCorrelations") : root;
            int size = rows.GetArrayLength();
            if (rows.EnumerateArray().Any(row => row.GetArrayLength() != size))
                throw new InvalidInputException($"The factor correlations in '{path}' are not a square matrix.");
            return new Settings(
                new Matrix(size, size,
                [
                    .. rows.EnumerateArray().SelectMany(row => row.EnumerateArray()).Select(cell => cell.GetDouble()),
                ]),
                Field("link")?.GetString() is { } link ? Names.ParseLink(link) : null,
                (Field("model") ?? Field("itemModel"))?.GetString() is { } model ? Names.ParseItemModel(model) : null,
                Field("bound")?.GetDouble());
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot read '{path}': {failure.Message}", failure);
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidInputException(
                $"'{path}' is neither a summary.json nor a JSON matrix such as [[1, 0.3], [0.3, 1]].", failure);
        }
    }

    private sealed record Settings(Matrix Correlations, Link? Link, ItemModel? ItemModel, double? Bound);
}
