using System.CommandLine;
using System.Net.Sockets;

namespace Cjmle.Fast.Service;

internal static class Program
{
    private const int Failed = 1, BadInput = 2;

    private static readonly Option<string> Model = new("--model")
    {
        Description = "The model file. It is loaded again whenever it changes.",
        Required = true,
    };
    private static readonly Option<string?> Urls = new("--urls")
    {
        Description =
            $"Where to listen, separated by semicolons. By default ASPNETCORE_URLS, or else {ServiceOptions.Loopback}.",
    };
    private static readonly Option<string?> ApiKey = new("--api-key")
    {
        Description = "A key that clients must send. By default CJMLE_API_KEY, which keeps it out of the process list.",
    };
    private static readonly Option<int> MaxBodyBytes = new("--max-body-bytes")
    {
        Description = "The largest request body.",
        DefaultValueFactory = _ => ServiceOptions.DefaultMaxBodyBytes,
    };
    private static readonly Option<int> MaxBatch = new("--max-batch")
    {
        Description = "The most people in one request.",
        DefaultValueFactory = _ => ServiceOptions.DefaultMaxBatch,
    };

    public static int Main(string[] args)
    {
        var command = new RootCommand("Scores people over HTTP with a fitted model.")
        {
            Model,
            Urls,
            ApiKey,
            MaxBodyBytes,
            MaxBatch,
        };
        command.SetAction(Serve);
        ParseResult parsed = command.Parse(args);
        int status = parsed.Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
        return status != 0 && parsed.Errors.Count > 0 ? BadInput : status;
    }

    private static int Serve(ParseResult parsed)
    {
        try
        {
            ScoringService.Build(new ServiceOptions(parsed.GetRequiredValue(Model))
            {
                Urls = parsed.GetValue(Urls) ?? Environment.GetEnvironmentVariable("ASPNETCORE_URLS"),
                ApiKey = parsed.GetValue(ApiKey) ?? Environment.GetEnvironmentVariable("CJMLE_API_KEY"),
                MaxBodyBytes = parsed.GetValue(MaxBodyBytes),
                MaxBatch = parsed.GetValue(MaxBatch),
            }).Run();
            return 0;
        }
        catch (Exception exception) when (exception is InvalidInputException or IOException
            or UnauthorizedAccessException or SocketException or InvalidOperationException)
        {
            Console.Error.WriteLine($"error: {exception.Message}");
            return exception is InvalidInputException ? BadInput : Failed;
        }
    }
}
