using System.Collections.Immutable;
using System.Text.Json;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>What a table of parameters cannot say itself. Null is the default.</summary>
internal sealed record ModelSettings
{
    public Link? Link { get; init; }

    public ItemModel? ItemModel { get; init; }

    /// <summary>A JSON matrix, or a summary.json, which also replaces the other defaults.</summary>
    public string? CorrelationsPath { get; init; }

    public Matrix? Correlations { get; init; }

    public double? Bound { get; init; }

    /// <summary>The link and the item model then serve only a table; with anchors, the fit too.</summary>
    public bool AreForScoring { get; init; }

    public bool HasCorrelations => Correlations is not null || CorrelationsPath is not null;
}

/// <summary>A model and, if it came from a table, a note on what that was taken to be.</summary>
internal sealed record LoadedModel(FactorModel Model, string? Assumptions, ImmutableArray<FitWarning> Warnings);

/// <summary>A model that a user names: a model file, or a table of parameters with settings for the rest.</summary>
internal static class ModelSource
{
    public static LoadedModel Load(string path, ModelSettings settings)
    {
        CommitJournal.FinishBeside(path);
        return IsTable(path)
            ? FromTable(new ParameterTable(path), $"'{Path.GetFileName(path)}'", settings)
            : FromFile(() => FactorModel.Load(path), settings);
    }

    /// <summary>Refuses the settings that would have no effect.</summary>
    public static LoadedModel FromFile(Func<FactorModel> read, ModelSettings settings)
    {
        Setting? idle = settings switch
        {
            { AreForScoring: true, Link: not null } => Setting.Link,
            { AreForScoring: true, ItemModel: not null } => Setting.Model,
            { HasCorrelations: true } => Setting.Correlations,
            { Bound: not null } => Setting.Bound,
            _ => null,
        };
        return idle is { } setting
            ? throw new InvalidInputException(
                $"{setting.AsSubject()} needs a table of item parameters; a model file already settles it.")
            : new(read(), null, []);
    }

    public static LoadedModel FromTable(ParameterTable table, string name, ModelSettings settings)
    {
        ModelSettings? stored = settings.CorrelationsPath is { } path ? ReadSettings(path) : null;
        ItemModel itemModel = settings.ItemModel
            ?? (table.IsPartialCredit ? ItemModel.PartialCredit : stored?.ItemModel)
            ?? ItemFamily.UsualModel(table.Items.Any(item => item.Intercepts.Length > 1));
        FactorModel model = FactorModel.Create(
            table.Items, settings.Link ?? stored?.Link ?? Link.Logit, itemModel,
            settings.Correlations ?? stored?.Correlations, table.FactorNames, settings.Bound ?? stored?.Bound);
        string assumptions =
            $"{name} is taken as a {Names.Of(model.ItemModel)} model with the {Names.Of(model.Link)} link"
            + $"{(model.Factors > 1 && !settings.HasCorrelations ? ", uncorrelated factors" : "")}; "
            + $"{Setting.Model.Named()}, {Setting.Link.Named()} and {Setting.Correlations.Named()} change that.";
        return new(model, assumptions, table.Warnings);
    }

    private static bool IsTable(string path) =>
        Path.GetExtension(path)
            .ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls" or ".gz" or ".parquet";

    /// <summary>A JSON array of rows, or a summary.json.</summary>
    private static ModelSettings ReadSettings(string path)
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
            return new ModelSettings
            {
                Correlations = new Matrix(size, size,
                [
                    .. rows.EnumerateArray().SelectMany(row => row.EnumerateArray()).Select(cell => cell.GetDouble()),
                ]),
                Link = Field("link")?.GetString() is { } link ? Names.ParseLink(link) : null,
                ItemModel =
                    (Field("model") ?? Field("itemModel"))?.GetString() is { } name ? Names.ParseItemModel(name) : null,
                Bound = Field("bound")?.GetDouble(),
            };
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
}
