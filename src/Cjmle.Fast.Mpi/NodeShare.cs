using Cjmle.Fast.Estimation;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Mpi;

/// <summary>Divides a machine's cores among the ranks on it.</summary>
internal static class NodeShare
{
    private const string Status = "/proc/self/status";

    /// <summary>
    /// This rank's part of the cores it may use. Ranks that the launcher bound to different cores share nothing.
    /// </summary>
    public static int Threads(RankGroup ranks)
    {
        string? cores = File.Exists(Status)
            ? File.ReadLines(Status)
                .FirstOrDefault(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))
            : null;
        double own = Tag($"{Environment.MachineName} {cores}");
        return Math.Max(1, Environment.ProcessorCount / ranks.Gather([own]).Count(own.Equals));
    }

    /// <summary>A hash that is the same in every process, and exact as a double.</summary>
    public static double Tag(string text) => Fingerprint.Add(0, text) >> 12;
}
