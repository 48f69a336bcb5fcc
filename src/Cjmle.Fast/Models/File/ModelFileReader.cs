using System.Collections.Immutable;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.Models;

/// <summary>Reads the model file that docs/model-file.md describes.</summary>
internal static class ModelFileReader
{
    private const int LargestFile = 1 << 30;

    public static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
            throw new InvalidInputException($"{path} is a folder; name the model file in it, such as model.json.");
        try
        {
            if (new FileInfo(path).Length > LargestFile)
                throw new InvalidInputException($"{path} is larger than 1 GB, the limit for a model file.");
            return File.ReadAllBytes(path);
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"The model file {path} does not exist.", exception);
        }
    }

    public static byte[] ReadBytes(Stream stream)
    {
        var whole = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int read; whole.Length <= LargestFile && (read = stream.Read(block)) > 0;)
            whole.Write(block, 0, read);
        return whole.Length <= LargestFile
            ? whole.ToArray()
            : throw new InvalidInputException("The stream is larger than 1 GB, the limit for a model file.");
    }

    public static FactorModel Parse(ReadOnlyMemory<byte> bytes, string source)
    {
        bytes = AsUtf8(bytes);
        try
        {
            if (!bytes.Span.TrimStart(" \t\r\n"u8).StartsWith((byte)'{'))
                throw new InvalidInputException(bytes.IsEmpty ? "The file is empty." : "It is not a JSON object.");
            using JsonDocument document = JsonDocument.Parse(
                bytes, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return ModelCheck.Validated(ReadModel(new ModelField(document.RootElement, "")));
        }
        catch (Exception exception)
            when (exception is InvalidInputException or JsonException or InvalidOperationException)
        {
            string cause = exception switch
            {
                JsonException { LineNumber: not null } syntax => DescribeSyntax(bytes.Span, syntax),
                InvalidOperationException => "It holds text that is not valid Unicode.",
                _ => exception.Message,
            };
            throw new InvalidInputException(
                $"{source} is not a usable model file: {char.ToLowerInvariant(cause[0])}{cause[1..]}", exception);
        }
    }

    /// <summary>Windows editors and shells save JSON with a byte order mark, some as UTF-16.</summary>
    private static ReadOnlyMemory<byte> AsUtf8(ReadOnlyMemory<byte> bytes) => bytes.Span switch
    {
        [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
        [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(bytes.Span[2..])),
        _ => bytes,
    };

    private static string DescribeSyntax(ReadOnlySpan<byte> bytes, JsonException syntax)
    {
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, default);
        try
        {
            while (reader.Read())
                continue;
            return "It ends too soon, as a truncated file does.";
        }
        catch (JsonException)
        {
            ReadOnlySpan<byte> rest = bytes[(int)reader.BytesConsumed..].TrimStart(" \t\r\n,:-+"u8);
            bool nonFinite = rest.Length >= 3
                && (Ascii.EqualsIgnoreCase(rest[..3], "nan"u8) || Ascii.EqualsIgnoreCase(rest[..3], "inf"u8));
            return InvariantText.Of(
                $"Line {syntax.LineNumber + 1} "
                + $"{(nonFinite ? "holds a number that is not finite" : "is not valid JSON")}.");
        }
    }

    private static FactorModel ReadModel(ModelField root)
    {
        int version = root["formatVersion"].Integer();
        if (version is < 1 or > ModelFileWriter.NewestVersion)
        {
            string advice = version > ModelFileWriter.NewestVersion ? "; a newer Cjmle.Fast wrote it, so upgrade" : "";
            throw InvalidInputException.Of(
                $"Its formatVersion is {version}, "
                + $"and this release reads versions 1 to {ModelFileWriter.NewestVersion}{advice}.");
        }

        ImmutableArray<string> factorNames = root["factorNames"].List(name => name.Text());
        ModelCheck.CheckFactorNames(factorNames);
        int factors = factorNames.Length;
        ModelField fitCoordinates = root["fitCoordinates"], items = root["items"];
        ImmutableArray<ItemCoding> codings = items.List(ReadCoding);
        ImmutableArray<string>? missingCodes = root.Optional("missingCodes")?.List(code => code.Text());
        bool coded = missingCodes is not null || codings.Any(coding => coding != ItemCoding.Plain);
        Matrix correlations = root["factorCorrelations"].Square(factors);
        Population? cohort = root.Optional("population") is { } own ? ReadPopulation(own, factors) : null;
        return new FactorModel(
            items.List(ReadItem),
            factorNames,
            correlations,
            Names.ParseLink(root["link"].Text()),
            Names.ParseItemModel(root["itemModel"].Text()),
            root["bound"].Number(),
            new AffineMap(fitCoordinates["linear"].Square(factors), fitCoordinates["offset"].Numbers(factors)),
            Names.ParseRotation(root["rotation"].Text()),
            coded ? new ResponseCoding(codings, missingCodes ?? []) : null)
        {
            Cohort = cohort,
            Populations = root.Optional("groups") is null
                ? null
                : ReadPopulations(root, cohort ?? Population.Centred(correlations)),
        };
    }

    private static Population ReadPopulation(ModelField field, int factors) =>
        new(field["mean"].Numbers(factors), field["covariance"].Square(factors));

    private static PopulationModel ReadPopulations(ModelField root, Population only)
    {
        ModelField groups = root["groups"];
        ImmutableArray<string> names = groups.List(group => group["name"].Text());
        var coding = new PersonCoding(
            names.IsEmpty ? "" : root["groupColumn"].Text(), names,
            root["covariates"].List(
                one => new CovariateCoding(one["name"].Text(), one["levels"].List(level => level.Text()))));
        return new PopulationModel(
            coding, names.IsEmpty ? 0 : names.IndexOf(root["referenceGroup"].Text()),
            [.. groups.List(group => ReadPopulation(group, only.Factors)).DefaultIfEmpty(only)],
            [.. groups.List(group => (long)group["people"].Number())],
            root["coefficients"].Table(coding.Terms.Length, only.Factors));
    }

    private static ItemParameters ReadItem(ModelField item) =>
        new(item["name"].Text(), item["intercepts"].Numbers(), item["loadings"].Numbers())
        {
            Categories = item["categories"].List(category => category.Integer()),
            AreCategoriesAssumed = item.Optional("categoriesAssumed")?.Flag() ?? false,
            LowerAsymptote = item["lowerAsymptote"].Number(),
            UpperAsymptote = item["upperAsymptote"].Number(),
        };

    private static ItemCoding ReadCoding(ModelField item)
    {
        ImmutableArray<string> labels = item.Optional("labels")?.List(label => label.Text()) ?? [];
        string? key = item.Optional("key")?.Text();
        if (labels.Length > ResponseMatrix.MaxValue + 1)
        {
            throw InvalidInputException.Of(
                $"Item '{item["name"].Text()}' has more than {ResponseMatrix.MaxValue + 1} labels.");
        }
        var coding = new ItemCoding(labels, key)
        {
            Cuts = item.Optional("cuts")?.List(cut => cut.Number()) ?? [],
            ValueLabels = item.Optional("valueLabels")?.List(
                one => new ValueLabel(one["cell"].Text(), one["label"].Text())) ?? [],
        };
        return coding.Cuts.Length > ResponseMatrix.MaxValue
            ? throw new InvalidInputException($"Item '{item["name"].Text()}' has too many cuts.")
            : coding.IsPlain && coding.ValueLabels.IsEmpty ? ItemCoding.Plain : coding;
    }
}
