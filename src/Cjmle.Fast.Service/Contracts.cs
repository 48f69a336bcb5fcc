using System.ComponentModel;
using System.Text.Json;
using Cjmle.Fast.Data;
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

    [Description("The person's group, as a string or a number, if the model has groups.")]
    public JsonElement? Group { get; init; }

    [Description("The name and value of each covariate that the model has.")]
    public Dictionary<string, JsonElement>? Covariates { get; init; }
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

    [Description("Also give this many draws from each person's posterior, up to 1,000.")]
    public int? PlausibleValues { get; init; }

    [Description("The seed of those draws. Without it they differ from request to request.")]
    public long? Seed { get; init; }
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

    [Description("For each draw, one value for each factor.")]
    public double[][]? PlausibleValues { get; init; }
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

internal sealed record GroupDescription(string Name, double[] Mean, double[][] Covariance);

/// <summary>Levels is empty for a number. Coefficients has a row for it, or for each level after the first.</summary>
internal sealed record CovariateDescription(string Name, string[] Levels, double[][] Coefficients)
{
    public static CovariateDescription Of(CovariateCoding covariate, FactorModel model) => new(
        covariate.Name, [.. covariate.Levels],
        [.. covariate.Terms.Select(
            term => model.RegressionCoefficients.Row(model.RegressionTerms.IndexOf(term)).ToArray())]);
}

/// <summary>The model as clients may see it: without its answer keys.</summary>
internal sealed record ModelDescription(
    string Id, DateTime LoadedAt, int FormatVersion, string Link, string ItemModel, string Rotation, double Bound,
    int Factors, string[] FactorNames, double[][] FactorCorrelations, ItemDescription[] Items,
    GroupDescription[] Groups, CovariateDescription[] Covariates)
{
    public static ModelDescription Of(string id, FactorModel model) => new(id, DateTime.UtcNow,
        ModelFileWriter.VersionFor(model), Names.Of(model.Link), Names.Of(model.ItemModel), Names.Of(model.Rotation),
        model.Bound, model.Factors, [.. model.FactorNames], [.. model.FactorCorrelations.Values.Chunk(model.Factors)],
        [
            .. model.Items.Select((item, at) => new ItemDescription(
                item.Name, [.. item.Categories], [.. model.Coding?.Items[at].Labels ?? []], [.. item.Intercepts],
                [.. item.Loadings], item.LowerAsymptote, item.UpperAsymptote)),
        ],
        [
            .. model.Groups.Select(one =>
                new GroupDescription(one.Name, [.. one.Mean], [.. one.Covariance.Values.Chunk(model.Factors)])),
        ],
        [.. (model.Populations?.Coding.Covariates ?? []).Select(one => CovariateDescription.Of(one, model))]);
}
