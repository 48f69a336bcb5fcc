using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using static Cjmle.Fast.Benchmarks.ScoringCase;

namespace Cjmle.Fast.Benchmarks;

/// <summary>Times the C library and the .NET scorer in turns, on the same arrays and one core.</summary>
internal static unsafe class Program
{
    private const int WarmUpRounds = 15, Rounds = 31;

    public static int Main(string[] args)
    {
        if (args is not [string path] || !NativeLibrary.TryLoad(Path.GetFullPath(path), out nint library))
        {
            Console.Error.WriteLine("Give the path of libcjmle.so, which native/build.sh builds.");
            return 2;
        }
        var people = new ScoringCase();
        nint model = Load(library, people.Model);
        Console.WriteLine("| Method | Call | .NET, µs a person | C, µs a person | C / .NET |\n|---|---|---|---|---|");
        foreach (ScoringMethod method in Enum.GetValues<ScoringMethod>())
        {
            Scorer scorer = people.Model.CreateScorer(method);
            Compare($"{method} | one person", people, () => people.ScoreOneByOne(scorer), () =>
                ScoreInC(library, model, method, people, asBatch: false));
            Compare($"{method} | batch", people, () => people.ScoreBatch(scorer), () =>
                ScoreInC(library, model, method, people, asBatch: true));
        }
        return 0;
    }

    private static void Compare(string name, ScoringCase people, Action managed, Action native)
    {
        managed();
        double[] expected = [.. people.Scores];
        Array.Clear(people.Scores);
        native();
        if (!expected.Zip(people.Scores).All(pair => Math.Abs(pair.First - pair.Second) < 1e-3))
            throw new InvalidOperationException("The C library's scores differ from .NET's.");

        (double Managed, double Native)[] times =
        [
            .. Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => (Time(managed), Time(native))),
        ];
        double inManaged = Median(times.Select(time => time.Managed)),
            inNative = Median(times.Select(time => time.Native));
        Console.WriteLine($"| {name} | {inManaged:F2} | {inNative:F2} | {inNative / inManaged:F2} |");

        static double Median(IEnumerable<double> values) => values.Skip(WarmUpRounds).Order().ElementAt(Rounds / 2);
    }

    private static double Time(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / People;
    }

    private static nint Load(nint library, FactorModel model)
    {
        var load = (delegate* unmanaged<byte*, nint*, int>)NativeLibrary.GetExport(library, "cjmle_model_load");
        string file = Path.GetTempFileName();
        model.Save(file);
        nint loaded;
        fixed (byte* name = Encoding.UTF8.GetBytes(file + '\0'))
            Check(load(name, &loaded));
        File.Delete(file);
        return loaded;
    }

    private static void ScoreInC(nint library, nint model, ScoringMethod method, ScoringCase people, bool asBatch)
    {
        var one = (delegate* unmanaged<nint, ScoringMethod, int, int*, sbyte*, double*, double*, int*, int>)
            NativeLibrary.GetExport(library, "cjmle_score");
        var batch =
            (delegate* unmanaged<nint, ScoringMethod, int, long*, int*, sbyte*, int, double*, double*, int*, int>)
                NativeLibrary.GetExport(library, "cjmle_score_batch");
        fixed (long* offsets = people.Offsets)
        fixed (int* items = people.Items)
        fixed (sbyte* values = people.Values)
        fixed (double* scores = people.Scores, errors = people.Errors)
        {
            if (asBatch)
                Check(batch(model, method, People, offsets, items, values, 1, scores, errors, null));
            for (int person = 0; !asBatch && person < People; person++)
            {
                Check(one(
                    model, method, Responses, items + offsets[person], values + offsets[person],
                    scores + person * Factors, errors + person * Factors, null));
            }
        }
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new InvalidOperationException($"The C library returned error {code}.");
    }
}
