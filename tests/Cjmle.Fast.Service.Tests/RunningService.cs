using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Cjmle.Fast.Service.Tests;

/// <summary>The real server on a free loopback port, with a model file of its own.</summary>
internal sealed class RunningService : IAsyncDisposable
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    private readonly MeterListener listener = new();
    private readonly ConcurrentDictionary<string, double> totals = new();

    public TemporaryFolder Folder { get; } = new();

    public string ModelPath => Folder["model.json"];

    public WebApplication App { get; private set; } = null!;

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false });

    /// <summary>Three binary items on one factor, and one that nobody answered.</summary>
    public static FactorModel SmallModel(double slope = 1) =>
        FactorModel.Create([new("a", [0], [slope]), new("b", [1], [2]), new("c", [-1], [0.5]), new("unasked", [], [])]);

    public static async Task<RunningService> StartAsync(
        FactorModel? model = null, Func<ServiceOptions, ServiceOptions>? adjust = null)
    {
        var service = new RunningService();
        (model ?? SmallModel()).Save(service.ModelPath);
        var options = new ServiceOptions(service.ModelPath)
        {
            Urls = "http://127.0.0.1:0",
            PollInterval = TimeSpan.FromMilliseconds(10),
        };
        service.App = ScoringService.Build(
            adjust?.Invoke(options) ?? options, builder => builder.Logging.ClearProviders());
        service.Listen();
        await service.App.StartAsync();
        service.Client.BaseAddress = new Uri(service.App.Urls.Single());
        return service;
    }

    public static async Task WaitUntilAsync(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!condition())
            await Task.Delay(5, patience.Token);
    }

    /// <summary>The sum of an instrument's measurements; the name is followed by any tag values.</summary>
    public double Total(string instrument) => totals.GetValueOrDefault(instrument);

    /// <summary>Single quotes in the body stand for double ones.</summary>
    public Task<HttpResponseMessage> PostAsync(string body) =>
        Client.PostAsync("/score", new StringContent(body.Replace('\'', '"'), Encoding.UTF8, "application/json"));

    public Task<ScoreResponse> ScoreAsync(ScoreRequest request) =>
        ScoreAsync(JsonSerializer.Serialize(request, Strict));

    public async Task<ScoreResponse> ScoreAsync(string body)
    {
        using HttpResponseMessage response = await PostAsync(body);
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
        return (await response.Content.ReadFromJsonAsync<ScoreResponse>(Strict))!;
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await App.StopAsync();
        await App.DisposeAsync();
        listener.Dispose();
        Folder.Dispose();
    }

    private void Listen()
    {
        IMeterFactory own = App.Services.GetRequiredService<IMeterFactory>();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == own && instrument.Meter.Name == "Cjmle.Fast.Service")
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
            Add(instrument.Name + (tags.IsEmpty ? "" : $" {tags[0].Value}"), value));
        listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => Add(instrument.Name, value));
        listener.Start();

        void Add(string name, double value) => totals.AddOrUpdate(name, value, (_, total) => total + value);
    }
}
