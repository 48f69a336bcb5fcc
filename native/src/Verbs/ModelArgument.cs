using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Native;

/// <summary>A model as an argument: a path, the bytes of a model file, or a table of parameters.</summary>
internal static class ModelArgument
{
    /// <summary>The names that <see cref="Fitted"/> reads.</summary>
    public static readonly string[] Takes = ["fitted", "link", "model", "correlations", "bound"];

    /// <summary>Passes on any note and warnings about a table.</summary>
    public static FactorModel Fitted(Call call)
    {
        Arguments arguments = call.Arguments;
        LoadedModel fitted = Load(
            arguments.Required("fitted"),
            Settings(arguments) with { Bound = arguments.Real("bound"), AreForScoring = true });
        if (fitted.Assumptions is { } assumptions)
            call.Note(assumptions);
        call.Warn(fitted.Warnings);
        return fitted.Model;
    }

    public static LoadedModel? Anchors(Arguments arguments)
    {
        arguments.Needs("correlations", arguments.Has("anchors"), "a table of item parameters as anchors=");
        return arguments["anchors"] is { } anchors ? Load(anchors, Settings(arguments)) : null;
    }

    /// <summary>The files that a model and its correlations are read from, which no output may replace.</summary>
    public static string[] Paths(Arguments arguments) =>
        [.. ((string[])["fitted", "anchors", "correlations"]).Select(name => PathOf(arguments[name])).OfType<string>()];

    private static LoadedModel Load(Value value, ModelSettings settings) =>
        value.Kind == ValueKind.Bytes ? ModelSource.FromFile(() => ModelBytes.Read(value.AsBytes()), settings)
        : value.Kind == ValueKind.Table
            ? ModelSource.FromTable(new ParameterTable(TableArgument.Source(value)), "The table", settings)
        : ModelSource.Load(
            PathOf(value) ?? throw value.Refuse("a path, the bytes of a model file or a table of item parameters"),
            settings);

    private static ModelSettings Settings(Arguments arguments) => new()
    {
        Link = (Link?)arguments.Choice("link", Names.Links),
        ItemModel = (ItemModel?)arguments.Choice("model", Names.ItemModels),
        CorrelationsPath = PathOf(arguments["correlations"]),
        Correlations = arguments["correlations"] switch
        {
            null or { IsText: true, IsSingle: true } => null,
            { IsNumeric: true } matrix => matrix.AsMatrix(),
            var other => throw other.Refuse("a path or a matrix"),
        },
    };

    private static string? PathOf(Value? value) => value is { IsText: true, IsSingle: true } ? value.AsText() : null;
}
