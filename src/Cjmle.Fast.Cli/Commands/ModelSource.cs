using System.Text.Json;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>MODEL on the command line: a model file, or a table of item parameters with flags for what it lacks.</summary>
internal static class ModelSource
{
    public static bool IsTable(string path) => Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls" or ".gz" or ".parquet";

    public static FactorModel Load(string path, Link? link, ItemModel? itemModel, string? correlationsPath = null, double? bound = null)
    {
        if (!IsTable(path))
            return FactorModel.Load(path);
        IReadOnlyList<ItemParameters> items = ItemTable.ReadParameters(path);
        itemModel ??= items.Any(item => item.Intercepts.Length > 1) ? ItemModel.Graded : ItemModel.Binary;
        return FactorModel.Create(items, link ?? Link.Logit, itemModel.Value, correlationsPath is null ? null : ReadCorrelations(correlationsPath), bound: bound);
    }

    /// <summary>A JSON array of rows, alone or as the factorCorrelations of a summary.json.</summary>
    private static Matrix ReadCorrelations(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement rows = document.RootElement.ValueKind == JsonValueKind.Object ? document.RootElement.GetProperty("factorCorrelations") : document.RootElement;
            int size = rows.GetArrayLength();
            if (rows.EnumerateArray().Any(row => row.GetArrayLength() != size))
                throw new InvalidInputException($"The factor correlations in '{path}' are not a square matrix.");
            return new Matrix(size, size, [.. rows.EnumerateArray().SelectMany(row => row.EnumerateArray()).Select(cell => cell.GetDouble())]);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot read '{path}': {failure.Message}", failure);
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidInputException($"'{path}' is neither a summary.json nor a JSON matrix such as [[1, 0.3], [0.3, 1]].", failure);
        }
    }
}
