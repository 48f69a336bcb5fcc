using Cjmle.Fast.Models;

namespace Cjmle.Fast.Service;

/// <summary>
/// Holds the model being served, and replaces it when its file changes. It polls, because change notifications
/// miss network shares and the swapped symbolic links of container volumes.
/// </summary>
internal sealed partial class ModelWatcher : BackgroundService
{
    private readonly string path;
    private readonly TimeSpan interval;
    private readonly ServiceMetrics metrics;
    private readonly ILogger<ModelWatcher> logger;
    private volatile ServedModel current;
    private Stamp settled;
    private Stamp? reported;

    public ModelWatcher(ServiceOptions options, ServiceMetrics metrics, ILogger<ModelWatcher> logger)
    {
        (path, interval) = (Path.Combine(Environment.CurrentDirectory, options.ModelPath), options.PollInterval);
        this.metrics = metrics;
        this.logger = logger;
        settled = ReadStamp();
        current = Load();
    }

    /// <summary>A request reads this once, and so is answered by one model throughout.</summary>
    public ServedModel Current => current;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        // Ending by an exception would be logged as a crash when the server fails to start.
        using CancellationTokenRegistration stop = stoppingToken.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Stamp stamp = ReadStamp();
            if (stamp != settled)
                Reload(stamp);
        }
    }

    private void Reload(Stamp stamp)
    {
        try
        {
            current = Load();
            (settled, reported) = (stamp, null);
            metrics.Reloads.Add(1, new KeyValuePair<string, object?>("outcome", "swapped"));
        }
        catch (Exception exception)
        {
            // Bad content stays bad until the file changes; a lock or a permission may pass, so those are tried again.
            if (exception is not (IOException or UnauthorizedAccessException))
                settled = stamp;
            if (reported == stamp)
                return;
            reported = stamp;
            LogKept(current.Id, exception.Message);
            metrics.Reloads.Add(1, new KeyValuePair<string, object?>("outcome", "failed"));
        }
    }

    private ServedModel Load()
    {
        var served = new ServedModel(ModelFileReader.ReadBytes(RealPath.Of(path)), path);
        LogServing(served.Id, served.Model.Items.Length, served.Model.Factors);
        return served;
    }

    private Stamp ReadStamp()
    {
        try
        {
            var file = new FileInfo(RealPath.Of(path));
            return new Stamp(file.FullName, file.Length, file.LastWriteTimeUtc, file.CreationTimeUtc);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    [LoggerMessage(1, LogLevel.Information, "Serving model {Id}: {Items} items, {Factors} factors.")]
    private partial void LogServing(string id, int items, int factors);

    [LoggerMessage(2, LogLevel.Warning, "Still serving model {Id}, as the changed file was refused: {Reason}")]
    private partial void LogKept(string id, string reason);

    private readonly record struct Stamp(string Target, long Length, DateTime Written, DateTime Created);
}
