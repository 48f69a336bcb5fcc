using System.Text.Json;
using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.IO;

/// <summary>What summary.json keeps so that fits can be compared, and the way back from a result folder.</summary>
internal static class StoredFit
{
    public static void WriteForm(Utf8JsonWriter json, FitResult fit)
    {
        var form = ModelForm.Of(fit);
        json.WriteStartObject("form");
        json.WriteBoolean("rasch", form.IsRasch);
        json.WriteBoolean("uncorrelated", form.IsUncorrelated);
        json.WriteBoolean("lowerEstimated", form.EstimatesFloors);
        json.WriteBoolean("pattern", form.HasPattern);
        json.WriteBoolean("weighted", form.IsWeighted);
        json.Strings("anchors", form.Anchors);
        json.WriteEndObject();
        if (fit.Marginal is not null)
            json.WriteString("dataHash", fit.DataPrint);
    }

    public static FitRecord Read(string folder)
    {
        string path = Path.Combine(folder, FitFiles.Summary), name = $"'{folder}'";
        CommitJournal.FinishBeside(path);
        if (!File.Exists(path))
            throw new InvalidInputException($"{name} is not a folder of results: it has no {FitFiles.Summary}.");
        try
        {
            using JsonDocument document = JsonDocument.Parse(File.ReadAllBytes(path));
            JsonElement root = document.RootElement;
            if (!root.TryGetProperty("form", out JsonElement form) && root.TryGetProperty("logLikelihood", out _))
            {
                throw new InvalidInputException(
                    $"{name} is from an earlier release, which kept no marginal likelihood; fit it again.");
            }

            bool Is(string field) => form.GetProperty(field).GetBoolean();
            FitLikelihood? likelihood = root.TryGetProperty("dataHash", out JsonElement hash) ? Likelihood(root) : null;
            return new FitRecord(
                name, FactorModel.Load(Path.Combine(folder, FitFiles.Model)),
                new ModelForm(
                    Is("rasch"), Is("uncorrelated"), Is("lowerEstimated"), Is("pattern"),
                    root.GetProperty("l1").ValueKind == JsonValueKind.Number, Is("weighted"),
                    [.. form.GetProperty("anchors").EnumerateArray().Select(item => item.GetString() ?? "")]),
                likelihood is null ? "" : hash.GetString() ?? "", likelihood);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot read '{path}': {failure.Message}", failure);
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidInputException($"'{path}' is damaged, or is not a summary that cjmle fit wrote.", failure);
        }
    }

    private static FitLikelihood Likelihood(JsonElement root) => new(
        root.GetProperty("marginalLogLikelihood").GetDouble(),
        root.GetProperty("monteCarloError") is { ValueKind: JsonValueKind.Number } error ? error.GetDouble() : 0,
        root.GetProperty("parameters").GetInt32(), root.GetProperty("aic").GetDouble(),
        root.GetProperty("bic").GetDouble(), root.GetProperty("itemsWithPrior").GetInt32(),
        root.GetProperty("converged").GetBoolean());
}
