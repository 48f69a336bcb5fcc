using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace Cjmle.Fast.Service.Tests;

public class PopulationRouteTests
{
    private const string Answers = "'responses': {'item1': 1, 'item2': 0}";

    private static readonly FactorModel Model =
        FactorModel.Load(Path.Combine(Repository.Root, "tests", "Cjmle.Fast.Tests", "Models", "model-v2.json"));

    [Fact]
    public async Task People_are_scored_and_drawn_in_their_own_populations()
    {
        await using RunningService service = await RunningService.StartAsync(Model);
        ScoreResponse batch = await service.ScoreAsync(
            "{'plausibleValues': 3, 'seed': 5, 'nextItem': true, 'people': ["
            + $"{{{Answers}, 'group': 3, 'covariates': {{'age': -2.5, 'home': 'town'}}}},"
            + $"{{'covariates': {{'home': 'country', 'age': '1'}}, 'group': '4', {Answers}}}]}}");
        ResponseMatrix rows = ResponseMatrix.FromDense([1, 0, 1, 0], 2, 2).With(new()
        {
            Groups = ["3", "4"],
            Covariates = [Covariate.Numeric("age", [-2.5, 1]), Covariate.Categorical("home", ["town", "country"])],
        });
        Assert.Equal(
            Model.CreateScorer().ScoreAll(rows).Scores.Values, batch.People!.Select(person => person.Scores![0]!.Value),
            (expected, actual) => Math.Abs(expected - actual) < 1e-5);
        Assert.Equal(
            Model.CreateScorer().PlausibleValues(rows, 3, 5).Values,
            batch.People!.SelectMany(person => person.PlausibleValues!.Select(draw => draw[0])),
            (expected, actual) => Math.Abs(expected - actual) < 1e-5);
        Assert.Equal("item3", batch.People![1].NextItem);
        Assert.Equal("scored", (await service.ScoreAsync($"{{{Answers}, 'method': 'wle'}}")).Status);

        ModelDescription described = (await service.Client.GetFromJsonAsync<ModelDescription>(
            "/model", TestContext.Current.CancellationToken))!;
        Assert.Equal(("4", "town"), (described.Groups[1].Name, described.Covariates[1].Levels[1]));
    }

    [Theory]
    [InlineData("{@}", "group", "has no group")]
    [InlineData("{@, 'method': 'ml', 'nextItem': true}", "group", "has no group")]
    [InlineData("{'people': [{@, 'group': 3}, {@, 'group': 9}]}", "people[1].group", "group '9'")]
    [InlineData("{@, 'group': 3, 'covariates': {'age': 1}}", "covariates", "covariate 'home'")]
    [InlineData("{@, 'covariates': {'height': 1}}", "covariates.height", "no covariate 'height'")]
    [InlineData("{@, 'group': []}", "group", "a string or a number")]
    [InlineData("{'group': 3, 'people': [{@}]}", "people", "not both")]
    [InlineData("{@, 'plausibleValues': 1001}", "plausibleValues", "1000")]
    public async Task What_is_missing_or_unknown_is_named(string body, string field, string words)
    {
        await using RunningService service = await RunningService.StartAsync(Model);
        using HttpResponseMessage response = await service.PostAsync(body.Replace("@", Answers));
        JsonElement problem =
            await response.Content.ReadFromJsonAsync<JsonElement>(TestContext.Current.CancellationToken);
        Assert.Equal(
            (HttpStatusCode.BadRequest, field), (response.StatusCode, problem.GetProperty("field").GetString()));
        Assert.Contains(words, problem.GetProperty("detail").GetString());
    }
}
