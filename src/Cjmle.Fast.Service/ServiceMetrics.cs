using System.Diagnostics.Metrics;

namespace Cjmle.Fast.Service;

/// <summary>The service's own instruments. ASP.NET Core's meters count and time the requests themselves.</summary>
internal sealed class ServiceMetrics
{
    public const string MeterName = "Cjmle.Fast.Service";

    public ServiceMetrics(IMeterFactory factory)
    {
        Meter meter = factory.Create(MeterName);
        People = meter.CreateCounter<long>(
            "cjmle.people.scored", "{person}", "People in the requests that were answered.");
        Refusals = meter.CreateCounter<long>(
            "cjmle.requests.refused", "{request}", "Scoring requests refused for their content or size.");
        Reloads = meter.CreateCounter<long>(
            "cjmle.model.reloads", "{reload}", "Changes of the model file, by outcome.");
        Duration = meter.CreateHistogram<double>(
            "cjmle.score.duration", "s", "Time from a complete request body to a complete answer.", tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1],
            });
    }

    public Counter<long> People { get; }

    public Counter<long> Refusals { get; }

    public Counter<long> Reloads { get; }

    public Histogram<double> Duration { get; }
}
