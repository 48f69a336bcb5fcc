using System.Diagnostics;
using System.Reflection;

namespace Cjmle.Fast.Precompiler;

/// <summary>
/// Runs the command on a few small jobs, to see what the JIT compiles. The compiler cannot tell from the code alone
/// which instances of a generic method are reached through virtual calls, as LINQ's and the item families' are.
/// </summary>
internal static class Rehearsal
{
    public const string Verb = "rehearse";

    private static readonly string[] Jobs =
    [
        "simulate --people 300 --items 120 --factors 3 --out wide",
        "fit wide/responses.csv --factors 3 --estimator joint --out fit",
        "score fit/model.json wide/responses.csv --out scores.csv",
        "simulate --people 400 --items 160 --factors 10 --out many",
        "fit many/responses.csv --factors 10 --estimator joint --starts 2 --out fit",
        "score fit/model.json many/responses.csv --method ml --out scores.csv",
        "simulate --people 300 --items 120 --factors 2 --observed 0.3 --out sparse",
        "fit sparse/responses.csv --factors 2 --estimator joint --out fit",
        "simulate --people 300 --items 6 --factors 1 --out short",
        "fit short/responses.csv --factors 1 --estimator joint --out fit",
        "fit short/responses.csv --factors 1 --out fit",
        "simulate --people 300 --items 12 --factors 2 --categories 4 --observed 0.9 --out ratings",
        "fit ratings/responses.csv --factors 2 --out fit",
        "fit ratings/responses.csv --factors 1 --model partial-credit --out fit",
    ];

    /// <summary>The JIT's own lines, from a process of its own.</summary>
    public static string[] Observe(string command, string folder)
    {
        string log = Path.Combine(Directory.CreateDirectory(folder).FullName, "jit.txt");
        ChildProgram.Run(
            new ProcessStartInfo(Environment.ProcessPath!, [typeof(Rehearsal).Assembly.Location, Verb, command])
            {
                WorkingDirectory = folder,
                Environment =
                {
                    ["DOTNET_JitStdOutFile"] = log,
                    ["DOTNET_JitDisasmSummary"] = "1",
                    ["DOTNET_TC_CallCounting"] = "0",
                },
            });
        return File.Exists(log) ? File.ReadAllLines(log) : [];
    }

    /// <summary>A job that fails here, as under an odd environment, only leaves more to the JIT.</summary>
    public static void Perform(string command)
    {
        var main = Assembly.LoadFrom(command).EntryPoint!.CreateDelegate<Func<string[], int>>();
        foreach (string job in Jobs)
            main(job.Split(' '));
    }
}
