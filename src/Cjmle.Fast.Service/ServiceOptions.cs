using System.Net;

namespace Cjmle.Fast.Service;

/// <summary>What the command line settles.</summary>
internal sealed record ServiceOptions(string ModelPath)
{
    public const string Loopback = "http://127.0.0.1:5080";
    public const int DefaultMaxBodyBytes = 16 << 20;
    public const int DefaultMaxBatch = 10_000;

    public string? Urls { get; init; }

    public string? ApiKey { get; init; }

    public int MaxBodyBytes { get; init; } = DefaultMaxBodyBytes;

    public int MaxBatch { get; init; } = DefaultMaxBatch;

    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMilliseconds(250);

    public string[] Addresses =>
        Urls?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [_, ..] given
            ? given
            : [Loopback];

    public void Validate()
    {
        if (string.IsNullOrEmpty(ModelPath))
            throw new InvalidInputException("--model needs the path of a model file.");
        // An unset shell variable must not leave the service open.
        if (ApiKey is not null && (ApiKey.Length == 0 || ApiKey.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw new InvalidInputException(
                "The API key must be one or more visible ASCII characters; leave it out to run without one.");
        }
        if (MaxBodyBytes is < 1 or > 1 << 30)
            throw InvalidInputException.Of($"--max-body-bytes must be from 1 to {1 << 30}, not {MaxBodyBytes}.");
        if (MaxBatch is < 1 or > 1_000_000)
            throw InvalidInputException.Of($"--max-batch must be from 1 to 1000000, not {MaxBatch}.");
        foreach (string address in Addresses)
        {
            if (!IsExplicit(address))
            {
                throw new InvalidInputException(
                    $"'{address}' is not an address to listen on; "
                    + $"write it like {Loopback}, with an IP address, localhost or * as its host.");
            }
        }
    }

    /// <summary>
    /// Kestrel takes any host that it does not understand, a misspelt one too, to mean every interface.
    /// </summary>
    private static bool IsExplicit(string address)
    {
        try
        {
            BindingAddress parsed = BindingAddress.Parse(address);
            bool knownHost = parsed.Host.ToLowerInvariant() is "localhost" or "*" or "+"
                || IPAddress.TryParse(parsed.Host, out _);
            return parsed.IsUnixPipe || (knownHost && parsed.Port is >= 0 and <= IPEndPoint.MaxPort);
        }
        catch (FormatException)
        {
            return false;
        }
    }
}
