using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Cjmle.Fast.Data;
using Cjmle.Fast.PostFit;
using Cjmle.Fast.Tests;

namespace Cjmle.Fast.Service.Tests;

public class ScoreRouteTests
{
    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public async Task One_person_and_a_batch_get_what_the_library_gives(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 40, 2);
        await using RunningService service = await RunningService.StartAsync(model);
        SamplePerson[] people = [.. Enumerable.Range(0, 70).Select(seed => SampleModels.Person(model, seed, 0.8))];
        PersonRequest[] requests = [.. people.Select((person, at) => new PersonRequest
        {
            Id = JsonSerializer.SerializeToElement($"00{at}"),
            Responses = person.Items.Zip(person.Responses).Reverse()
                .ToDictionary(pair => model.Items[pair.First].Name, pair =>
                    (JsonElement?)JsonSerializer.SerializeToElement(pair.Second)),
        })];

        foreach (Scorer scorer in Enum.GetValues<ScoringMethod>().Select(model.CreateScorer))
        {
            var request = new ScoreRequest
            {
                Method = ScoringNames.Of(scorer.Method),
                Probabilities = true,
                NextItem = true,
            };
            ScoreResponse batch = await service.ScoreAsync(request with { People = requests });
            Assert.Equal(
                requests.Select(person => person.Id.ToString()), batch.People!.Select(person => person.Id.ToString()));
            Assert.All(people.Zip(batch.People!), pair => AssertScored(scorer, pair.First, pair.Second));
            AssertScored(
                scorer, people[0], await service.ScoreAsync(request with { Responses = requests[0].Responses }));
        }
        Assert.Equal(4 * 71, service.Total("cjmle.people.scored"));
        Assert.True(service.Total("cjmle.score.duration") > 0);
    }

    [Fact]
    public async Task Odd_people_and_odd_names_are_answered()
    {
        await using RunningService service = await RunningService.StartAsync();
        ScoreResponse response = await service.ScoreAsync("""
            {'method': 'ml', 'nextItem': true, 'people': [
                {'id': 7.50, 'responses': {}},
                {'responses': {'\u0061': true, 'age': {'years': [3]}, 'unasked': 1, 'b': 1.0, 'c': null},
                 'id': '<\u00e9>'}]}
            """);
        (PersonResponse nobody, PersonResponse perfect) = (response.People![0], response.People[1]);
        Assert.Equal(
            ("7.50", "no-response", null, "b"),
            (nobody.Id.ToString(), nobody.Status, nobody.Scores![0], nobody.NextItem));
        Assert.Equal(("<é>", "on-bound", null), (perfect.Id.ToString(), perfect.Status, perfect.NextItem));
        Assert.Equal(Math.Sqrt(24), perfect.Scores![0]!.Value, 1e-5);
        Assert.Equal(["age"], response.UnknownItems!);
        Assert.Equal(["unasked"], response.UnestimatedItems!);
        Assert.Empty((await service.ScoreAsync("\uFEFF{'people': []}")).People!);
    }

    [Theory]
    [InlineData("'a': 2, 'b': 'YES', 'c': 'c'", "1 1 1")]
    [InlineData("'a': 1, 'b': 'no', 'c': 'A'", "0 0 0")]
    [InlineData("'a': '1.0', 'b': true, 'c': ' '", "0 1 -1")]
    [InlineData("'a': 99, 'b': 'NA', 'c': 'C'", "-1 -1 1")]
    [InlineData("'a': 0", null)]
    [InlineData("'b': 'maybe'", null)]
    [InlineData("'c': 1", null)]
    [InlineData("'c': '*'", null)]
    [InlineData("'a': 2, 'b': '#NULL!', 'c': 3", "1 -1 1", "3")]
    [InlineData("'a': 2, 'b': 'N/A', 'c': 4", "1 -1 0", "3")]
    [InlineData("'c': 98", null, "3")]
    [InlineData("'c': -1", null, "3")]
    [InlineData("'c': 2.5", null, "3")]
    public async Task Answers_are_read_in_the_coding_that_the_model_remembers(
        string answers, string? values, string key = "C")
    {
        FactorModel plain = RunningService.SmallModel();
        var coding = new ResponseCoding([new(["1", "2"]), new(["no", "yes"]), new([], key), ItemCoding.Plain], ["99"]);
        await using RunningService service = await RunningService.StartAsync(new FactorModel(
            plain.Items, plain.FactorNames, plain.FactorCorrelations, plain.Link, plain.ItemModel, plain.Bound,
            plain.ToFitCoordinates, plain.Rotation, coding));
        string body = $"{{'responses': {{{answers}}}}}";
        if (values is null)
        {
            await AssertProblem(await service.PostAsync(body), 400, $"responses.{answers[1]}");
        }
        else
        {
            Assert.Equal(
                new SamplePerson([0, 1, 2], [.. values.Split(' ').Select(sbyte.Parse)], [])
                    .ScoreWith(plain.CreateScorer()).Scores[0],
                (await service.ScoreAsync(body)).Scores![0]!.Value, 1e-6);
        }
        Assert.DoesNotContain("\"C\"", await service.Client.GetStringAsync("/model"));
    }

    [Fact]
    public async Task Errors_name_the_field()
    {
        await using RunningService service = await RunningService.StartAsync(
            adjust: options => options with { MaxBatch = 2, MaxBodyBytes = 1000 });
        (string Body, int Status, string Field)[] cases =
        [
            ("", 400, "body"), ("[]", 400, "body"), ("{'responses': {'a': 1}", 400, "body"),
            ("{'responses': {}} x", 400, "body"), ("{'responses': {'\\ud800': 1}}", 400, "body"),
            ("{}", 400, "responses"), ("{'responses': [1]}", 400, "responses"),
            ("{'responses': {'A': 1}}", 400, "responses"), ("{'respones': {}}", 400, "respones"),
            ("{'responses': {'a': 2}}", 400, "responses.a"), ("{'responses': {'a': 0.5}}", 400, "responses.a"),
            ("{'responses': {'a': -1}}", 400, "responses.a"),
            ("{'responses': {'a': 257}}", 400, "responses.a"), ("{'responses': {'a': [1]}}", 400, "responses.a"),
            ("{'responses': {'b': 1, 'b': 0}}", 400, "responses.b"),
            ("{'responses': {}, 'method': 'mean'}", 400, "method"),
            ("{'responses': {}, 'nextItem': 1}", 400, "nextItem"), ("{'responses': {}, 'id': []}", 400, "id"),
            ("{'responses': {'a': 1}, 'people': []}", 400, "people"), ("{'people': [], 'x': 1}", 400, "x"),
            ("{'people': [3]}", 400, "people[0]"), ("{'people': [{}]}", 400, "people[0].responses"),
            ("{'people': [{'responses': {}}, {'responses': {'c': 'x'}}]}", 400, "people[1].responses.c"),
            ("{'people': [{'method': 'ml'}]}", 400, "people[0].method"),
            ("{'people': [{'responses': {}}, {'responses': {}}, {'responses': {}}]}", 413, "people"),
            ("{'responses': {}}" + new string(' ', 1000), 413, "body"),
        ];
        foreach ((string body, int status, string field) in cases)
            await AssertProblem(await service.PostAsync(body), status, field);
        Assert.Equal(cases.Length, service.Total("cjmle.requests.refused"));
        await AssertProblem(await service.Client.PostAsync("/score", new StringContent("{}")), 415, null);
        await AssertProblem(await service.Client.GetAsync("/score"), 405, null);
        await AssertProblem(await service.Client.GetAsync("/"), 404, null);
    }

    [Fact]
    public async Task A_full_batch_of_megabytes_is_scored_but_too_many_predictions_are_refused()
    {
        await using RunningService service = await RunningService.StartAsync(SampleModels.Make("binary logit", 101, 1));
        string people = string.Join(',', Enumerable.Repeat("{'responses': {'q1': 1}}".PadRight(400), 10_000));
        await AssertProblem(await service.PostAsync($"{{'probabilities': true, 'people': [{people}]}}"), 413, "people");
        Assert.Equal(10_000, (await service.ScoreAsync($"{{'people': [{people}]}}")).People!.Length);
    }

    [Fact]
    public async Task A_mutated_request_gets_an_answer_or_a_problem()
    {
        await using RunningService service = await RunningService.StartAsync();
        byte[] original = """
            {"method":"ml","nextItem":true,"probabilities":true,"people":[
            {"id":"x","responses":{"b":1,"a":"0","z":[]}},{"responses":{"c":0}}]}
            """u8.ToArray();
        var random = new Random(3);
        var seen = new HashSet<HttpStatusCode>();
        for (int trial = 0; trial < 400; trial++)
        {
            byte[] mutated = [.. original];
            mutated[random.Next(mutated.Length)] = trial % 2 == 0
                ? (byte)random.Next(256)
                : original[random.Next(original.Length)];
            using HttpResponseMessage response = await service.Client.PostAsync(
                "/score", new ByteArrayContent(mutated) { Headers = { ContentType = new("application/json") } });
            seen.Add(response.StatusCode);
            Assert.StartsWith("{", new UTF8Encoding(false, throwOnInvalidBytes: true)
                .GetString(await response.Content.ReadAsByteArrayAsync()));
        }
        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.BadRequest], seen.Order());
    }

    internal static async Task AssertProblem(HttpResponseMessage response, int status, string? field)
    {
        JsonElement problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Equal((status, field), ((int)response.StatusCode,
            problem.TryGetProperty("field", out JsonElement named) ? named.GetString() : null));
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType!.MediaType);
        Assert.EndsWith(".", problem.GetProperty("detail").GetString());
    }

    private static void AssertScored(Scorer scorer, SamplePerson person, PersonResponse response)
    {
        (ScoreStatus status, double[] scores, double[] errors) = person.ScoreWith(scorer);
        Assert.Equal(ScoringNames.Of(status), response.Status);
        Assert.Equal(
            [.. scores, .. errors],
            response.Scores!.Concat(response.StandardErrors!).Select(value => value ?? double.PositiveInfinity), Close);
        Assert.Equal(scorer.Model.Items[scorer.NextItem(person.Items, person.Responses)].Name, response.NextItem);
        Assert.Equal(
            scorer.Model.Items.Where((_, at) => !person.Items.Contains(at)).Select(item => item.Name),
            response.Probabilities!.Keys);
        ItemParameters next = scorer.Model.Items[scorer.Model.IndexOf(response.NextItem)];
        Assert.Equal(
            PlainItem.Probability(scorer.Model, next, PlainItem.Predictor(next, scores), 1),
            response.Probabilities[next.Name][1]!.Value, 1e-4);

        static bool Close(double expected, double actual) =>
            expected == actual || Math.Abs(expected - actual) <= 2e-4 * Math.Max(1, Math.Abs(expected));
    }
}
