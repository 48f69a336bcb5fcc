using System.ComponentModel;
using System.Text.Json;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Service;

// The scoring records give the OpenAPI document its schemas. The endpoint reads and writes the same shapes by hand, for
// speed; the tests send and receive these records, which holds the two together.

internal record PersonRequest
{
    [Description("A string or a number, returned as it came.")]
    public JsonElement? Id { get; init; }

    [Description("Item names and their responses, written as in the file that was fitted; null for none.")]
    public Dictionary<string, JsonElement?>? Responses { get; init; }
}

[Description("One person (id and responses), or a batch (people).")]
internal sealed record ScoreRequest : PersonRequest
{
    public PersonRequest[]? People { get; init; }

    [Description("map (the default), ml, eap or wle.")]
    public string? Method { get; init; }

    [Description("Also give the category probabilities of each unanswered item.")]
    public bool Probabilities { get; init; }

    [Description("Also name the most informative item that is not among the responses.")]
    public bool NextItem { get; init; }
}

internal record PersonResponse
{
    public JsonElement? Id { get; init; }

    [Description("scored, no-response or on-bound.")]
    public string? Status { get; init; }

    [Description("One for each factor; null with no response.")]
    public double?[]? Scores { get; init; }

    [Description("One for each factor; null where the responses do not determine it.")]
    public double?[]? StandardErrors { get; init; }

    [Description("For each unanswered item, one probability for each of its categories.")]
    public Dictionary<string, double?[]>? Probabilities { get; init; }

    [Description("Null when no item is left.")]
    public string? NextItem { get; init; }
}

[Description("One person's result, or people for a batch, in the request's order.")]
internal sealed record ScoreResponse : PersonResponse
{
    [Description("The id of the model that scored.")]
    public required string Model { get; init; }

    public PersonResponse[]? People { get; init; }

    [Description("Up to 100 names that are not items of the model. Their responses were passed over.")]
    public string[]? UnknownItems { get; init; }

    [Description("Up to 100 items that the model has no parameters for. Their responses were passed over.")]
    public string[]? UnestimatedItems { get; init; }

    [Description("Up to 100 items that got a point of the scale unseen in the fit. It was scored as its neighbour.")]
    public string[]? MergedItems { get; init; }
}

internal sealed record ItemDescription(
    string Name, int[] Categories, string[] Labels, double[] Intercepts, double[] Loadings, double LowerAsymptote,
    double UpperAsymptote);

/// <summary>The model as clients may see it: without its answer keys.</summary>
internal sealed record ModelDescription(
    string Id, DateTime LoadedAt, int FormatVersion, string Link, string ItemModel, string Rotation, double Bound,
    int Factors, string[] FactorNames, double[][] FactorCorrelations, ItemDescription[] Items)
{
    public static ModelDescription Of(string id, FactorModel model) => new(id, DateTime.UtcNow,
        ModelFileWriter.VersionFor(model), Names.Of(model.Link), Names.Of(model.ItemModel), Names.Of(model.Rotation),
        model.Bound, model.Factors, [.. model.FactorNames], [.. model.FactorCorrelations.Values.Chunk(model.Factors)],
        [
            .. model.Items.Select((item, at) => new ItemDescription(
                item.Name, [.. item.Categories], [.. model.Coding?.Items[at].Labels ?? []], [.. item.Intercepts],
                [.. item.Loadings], item.LowerAsymptote, item.UpperAsymptote)),
        ]);
}
