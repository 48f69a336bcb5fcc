using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.Models;

/// <summary>Writes the model file that docs/model-file.md describes.</summary>
internal static class ModelFileWriter
{
    public const int NewestVersion = 2;

    /// <summary>The oldest version whose readers score rightly with this model.</summary>
    public static int VersionFor(FactorModel model) =>
        model is { Cohort: null, Populations: null, Rotation: not RotationMethod.Bifactor }
        && model.Coding?.Items.Any(item => !item.Cuts.IsEmpty) != true
            ? 1
            : 2;

    public static void Write(FactorModel model, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, JsonEscaper.Indented);
        var line = new StringBuilder();
        json.WriteStartObject();
        json.WriteNumber("formatVersion", VersionFor(model));
        json.WriteString("link", Names.Of(model.Link));
        json.WriteString("itemModel", Names.Of(model.ItemModel));
        json.WriteString("rotation", Names.Of(model.Rotation));
        json.WriteNumber("bound", model.Bound);
        WriteStrings(json, "factorNames", model.FactorNames.AsSpan());
        WriteMatrix(json, "factorCorrelations", model.FactorCorrelations, line);
        json.WriteStartObject("fitCoordinates");
        WriteMatrix(json, "linear", model.ToFitCoordinates.Linear, line);
        WriteNumbers(json, "offset", model.ToFitCoordinates.Offset, line);
        json.WriteEndObject();
        if (model.Cohort is { } cohort)
        {
            json.WriteStartObject("population");
            WriteNumbers(json, "mean", cohort.Mean, line);
            WriteMatrix(json, "covariance", cohort.Covariance, line);
            json.WriteEndObject();
        }

        if (model.Populations is { } populations)
            WritePopulations(json, populations, line);
        if (model.Coding is not null)
            WriteStrings(json, "missingCodes", model.Coding.MissingCodes.AsSpan());
        json.WriteStartArray("items");
        for (int item = 0; item < model.Items.Length; item++)
        {
            WriteItem(json, model.Items[item], model.Coding?.Items[item], line);
            if (json.BytesPending > 1 << 16)
                json.Flush();
        }
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void WritePopulations(Utf8JsonWriter json, PopulationModel populations, StringBuilder line)
    {
        PersonCoding coding = populations.Coding;
        if (!coding.Groups.IsEmpty)
        {
            json.WriteString("groupColumn", coding.GroupColumn);
            json.WriteString("referenceGroup", coding.Groups[populations.Reference]);
        }
        json.WriteStartArray("groups");
        foreach ((int group, string name) in coding.Groups.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteNumber("people", populations.Sizes[group]);
            WriteNumbers(json, "mean", populations.Groups[group].Mean, line);
            WriteMatrix(json, "covariance", populations.Groups[group].Covariance, line);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("covariates");
        foreach ((string name, ImmutableArray<string> levels) in coding.Covariates)
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            WriteStrings(json, "levels", levels.AsSpan());
            json.WriteEndObject();
        }
        json.WriteEndArray();
        WriteMatrix(json, "coefficients", populations.Coefficients, line);
    }

    private static void WriteItem(Utf8JsonWriter json, ItemParameters item, ItemCoding? coding, StringBuilder line)
    {
        json.WriteStartObject();
        json.WriteString("name", item.Name);
        Span<double> categories = stackalloc double[ResponseMatrix.MaxValue + 1];
        for (int at = 0; at < item.Categories.Length; at++)
            categories[at] = item.Categories[at];
        WriteNumbers(json, "categories", categories[..item.Categories.Length], line);
        if (item.AreCategoriesAssumed && coding is null)
            json.WriteBoolean("categoriesAssumed", true);
        WriteNumbers(json, "intercepts", item.Intercepts.AsSpan(), line);
        WriteNumbers(json, "loadings", item.Loadings.AsSpan(), line);
        json.WriteNumber("lowerAsymptote", item.LowerAsymptote);
        json.WriteNumber("upperAsymptote", item.UpperAsymptote);
        if (coding is { Labels.IsDefaultOrEmpty: false })
            WriteStrings(json, "labels", coding.Labels.AsSpan());
        if (coding?.Key is not null)
            json.WriteString("key", coding.Key);
        if (coding is { Cuts.IsEmpty: false })
            WriteNumbers(json, "cuts", coding.Cuts.AsSpan(), line);
        if (coding is { ValueLabels.IsEmpty: false })
        {
            json.WriteStartArray("valueLabels");
            foreach (ValueLabel label in coding.ValueLabels)
            {
                json.WriteStartObject();
                json.WriteString("cell", label.Cell);
                json.WriteString("label", label.Label);
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }
        json.WriteEndObject();
    }

    private static void WriteStrings(Utf8JsonWriter json, string name, ReadOnlySpan<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    // Lists of numbers are written raw, to keep each on one line.
    private static void WriteNumbers(Utf8JsonWriter json, string name, ReadOnlySpan<double> values, StringBuilder line)
    {
        json.WritePropertyName(name);
        WriteRaw(json, AppendList(line.Clear(), values));
    }

    private static void WriteMatrix(Utf8JsonWriter json, string name, Matrix matrix, StringBuilder line)
    {
        json.WriteStartArray(name);
        for (int row = 0; row < matrix.Rows; row++)
        {
            line.Clear().Append('\n').Append(' ', 2 * json.CurrentDepth);
            WriteRaw(json, AppendList(line, matrix.Row(row)));
        }
        json.WriteEndArray();
    }

    // Given a string, the writer would first set up the JSON reader's tables, which is slow.
    private static void WriteRaw(Utf8JsonWriter json, StringBuilder line) =>
        json.WriteRawValue(Encoding.UTF8.GetBytes(line.ToString()), skipInputValidation: true);

    private static StringBuilder AppendList(StringBuilder line, ReadOnlySpan<double> values)
    {
        line.Append('[');
        for (int at = 0; at < values.Length; at++)
        {
            if (!double.IsFinite(values[at]))
                throw new InvalidOperationException("The model holds a number that is not finite.");
            line.Append(at == 0 ? "" : ", ").Append(values[at].ToString(CultureInfo.InvariantCulture));
        }
        return line.Append(']');
    }
}
