using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Cjmle.Fast.Service.Tests;

public class HostingTests
{
    private const string Request = "{'responses': {'a': 1}}";

    [Fact]
    public async Task A_changed_model_is_swapped_in_under_load_and_a_broken_one_is_not()
    {
        await using RunningService service = await RunningService.StartAsync();
        var answers = new ConcurrentDictionary<(string Model, double Score), bool>();
        using var done = new CancellationTokenSource();
        Task load = Task.WhenAll(Enumerable.Range(0, 3).Select(async _ =>
        {
            while (!done.IsCancellationRequested)
            {
                ScoreResponse response = await service.ScoreAsync(Request);
                answers[(response.Model, response.Scores![0]!.Value)] = true;
            }
        }));
        await RunningService.WaitUntilAsync(() => answers.Count == 1);
        string first = (await service.ScoreAsync(Request)).Model;

        File.Move(
            service.Folder.Write("broken.json", File.ReadAllText(service.ModelPath)[..200]), service.ModelPath,
            overwrite: true);
        await RunningService.WaitUntilAsync(() => service.Total("cjmle.model.reloads failed") == 1);
        File.Delete(service.ModelPath);
        await RunningService.WaitUntilAsync(() => service.Total("cjmle.model.reloads failed") == 2);
        Assert.Equal(first, (await service.ScoreAsync(Request)).Model);

        RunningService.SmallModel(slope: -1).Save(service.ModelPath);
        await RunningService.WaitUntilAsync(() => answers.Count > 1);
        await done.CancelAsync();
        await load;
        Assert.Equal(
            [(false, -1), (true, 1)],
            answers.Keys.Select(answer => (answer.Model == first, Math.Sign(answer.Score))).Order());
        Assert.Equal(-1, (await service.Client.GetFromJsonAsync<ModelDescription>("/model"))!.Items[0].Loadings[0]);
    }

    [Fact]
    public async Task A_change_behind_a_symbolic_link_is_seen()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Symbolic links need a privilege on Windows.");
        await using RunningService service = await RunningService.StartAsync(adjust: options => options with
        {
            ModelPath = File.CreateSymbolicLink(options.ModelPath + ".link", options.ModelPath).FullName,
        });
        RunningService.SmallModel(slope: -1).Save(service.ModelPath);
        await RunningService.WaitUntilAsync(() => service.Total("cjmle.model.reloads swapped") > 0);
        Assert.True((await service.ScoreAsync(Request)).Scores![0] < 0);
    }

    [Fact]
    public async Task A_change_behind_a_release_link_and_a_relative_one_is_seen()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Symbolic links need a privilege on Windows.");
        await using RunningService service = await RunningService.StartAsync(adjust: options =>
        {
            string root = Path.GetDirectoryName(options.ModelPath)!;
            File.CreateSymbolicLink(
                $"{Directory.CreateDirectory($"{root}/releases/1")}/model.json", "../../model.json");
            Directory.CreateSymbolicLink($"{root}/current", "releases/1");
            return options with { ModelPath = $"{root}/current/model.json" };
        });
        RunningService.SmallModel(slope: -1).Save(service.ModelPath);
        await RunningService.WaitUntilAsync(() => service.Total("cjmle.model.reloads swapped") > 0);
        Assert.True((await service.ScoreAsync(Request)).Scores![0] < 0);
    }

    [Fact]
    public async Task The_key_guards_scores_and_the_model_but_not_health()
    {
        await using RunningService service = await RunningService.StartAsync(
            adjust: options => options with { ApiKey = "open-sesame" });
        Assert.Equal("ok", await service.Client.GetStringAsync("/healthz"));
        await ScoreRouteTests.AssertProblem(await service.PostAsync(Request), 401, "X-API-Key");
        foreach ((string header, string value, bool admitted) in new[]
        {
            ("X-API-Key", "open-sesame", true), ("Authorization", "Bearer open-sesame", true),
            ("X-API-Key", "open-sesamE", false), ("X-API-Key", "open", false),
            ("Authorization", "Basic open-sesame", false),
        })
        {
            service.Client.DefaultRequestHeaders.Clear();
            service.Client.DefaultRequestHeaders.Add(header, value);
            HttpStatusCode expected = admitted ? HttpStatusCode.OK : HttpStatusCode.Unauthorized;
            Assert.Equal(
                (expected, expected),
                ((await service.PostAsync(Request)).StatusCode, (await service.Client.GetAsync("/model")).StatusCode));
        }
    }

    [Fact]
    public async Task OpenApi_describes_the_routes_their_bodies_and_the_key()
    {
        await using RunningService service = await RunningService.StartAsync(
            adjust: options => options with { ApiKey = "k" });
        JsonElement document = await service.Client.GetFromJsonAsync<JsonElement>("/openapi/v1.json");
        Assert.Equal(["/healthz", "/model", "/score"], Members(document.GetProperty("paths")));
        JsonElement score = document.GetProperty("paths").GetProperty("/score").GetProperty("post"),
            components = document.GetProperty("components");
        Assert.Equal(["200", "400", "401", "413"], Members(score.GetProperty("responses")));
        Assert.Equal(Members(components.GetProperty("securitySchemes")), Members(score.GetProperty("security")[0]));
        Assert.Equal(
            [
                "covariates", "group", "id", "method", "nextItem", "people", "plausibleValues", "probabilities",
                "responses", "seed",
            ],
            Members(components.GetProperty("schemas").GetProperty("ScoreRequest").GetProperty("properties")));

        static IEnumerable<string> Members(JsonElement element) =>
            element.EnumerateObject().Select(member => member.Name).Order(StringComparer.Ordinal);
    }

    [Fact]
    public async Task A_request_under_way_is_answered_before_shutdown()
    {
        await using RunningService service = await RunningService.StartAsync();
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, service.Client.BaseAddress!.Port);
        using var reply = new StreamReader(client.GetStream());
        await SendAsync(
            $"POST /score HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: "
            + $"{Request.Length}\r\nExpect: 100-continue\r\n\r\n");
        Assert.Equal("HTTP/1.1 100 Continue", await reply.ReadLineAsync());

        Task stopping = service.App.StopAsync();
        Assert.NotSame(stopping, await Task.WhenAny(stopping, Task.Delay(100)));
        await SendAsync(Request.Replace('\'', '"'));
        Assert.Contains("\"status\":\"scored\"", await reply.ReadToEndAsync());
        await stopping;

        ValueTask SendAsync(string text) => client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(text));
    }

    [Fact]
    public void It_is_set_to_loopback_unless_told_otherwise_and_doubtful_options_are_refused()
    {
        var options = new ServiceOptions("model.json");
        Assert.All(new[] { options, options with { Urls = " ; " } }, unset =>
            Assert.Equal(["http://127.0.0.1:5080"], unset.Addresses));
        (options with { Urls = "http://localhost:1;http://[::1]:2" }).Validate();
        ServiceOptions[] doubtful =
        [
            options with { ApiKey = "" }, options with { Urls = "http://locahost:1" },
            options with { Urls = "http://127.0.0.1:port" }, options with { Urls = "5080" },
            options with { MaxBatch = 0 }, options with { MaxBodyBytes = -1 },
        ];
        Assert.All(doubtful, refused => Assert.Throws<InvalidInputException>(refused.Validate));
    }

    [Fact]
    public void A_broken_model_or_a_misspelt_flag_stops_the_start_with_status_2()
    {
        using var folder = new TemporaryFolder();
        string broken = folder.Write("model.json", "{");
        Assert.Equal(2, Program.Main(["--model", broken, "--urls", "http://127.0.0.1:0"]));
        RunningService.SmallModel().Save(broken);
        Assert.Equal(2, Program.Main(["--model", broken, "--urls", "http://127.0.0.1:0", "--apikey", "k"]));
    }
}
