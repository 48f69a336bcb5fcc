using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Hashes that tell one fit from another. Checkpoints store them, so what goes in is part of that format.
/// </summary>
internal static class Fingerprint
{
    public static ulong OfData(FitData data)
    {
        ulong print = Add((ulong)data.Responses.People, (ulong)data.Counts.People);
        foreach (ItemParameters item in data.Items)
        {
            print = Add(print, item.Name);
            print = Add(print, item.Categories.Select(value => (uint)value).ToArray());
        }
        for (int person = 0; person < data.Responses.People; person++)
            print = Add(print, data.Responses.Row(person));
        return data.Responses.Background is { } background ? Add(print, background.Checksum) : print;
    }

    /// <summary>What shapes the saved state: these settings, the items' templates, the pattern and the seed.</summary>
    public static ulong OfProblem(FitProblem problem, IEnumerable<double> settings)
    {
        (FitData data, ParameterMap map) = (problem.Data, problem.Parameters);
        IEnumerable<double> values =
        [
            .. settings,
            .. data.Items.SelectMany(item =>
                item.Intercepts.Concat(item.Loadings).Append(item.LowerAsymptote).Append(item.UpperAsymptote)),
            .. Enumerable.Range(0, map.HasPattern ? data.Items.Length * map.Factors : 0)
                .Select(at => map.IsZero(at / map.Factors, at % map.Factors) ? 1.0 : 0),
        ];
        return values.Aggregate(
            (ulong)problem.Seed, (print, value) => Add(print, BitConverter.DoubleToUInt64Bits(value)));
    }

    public static ulong Add(ulong print, ulong value) => SeededRandom.Mix(SeededRandom.Mix(print + 1) ^ value);

    public static ulong Add(ulong print, string text) => Add(print, text.Select(letter => (uint)letter).ToArray());

    public static ulong Add(ulong print, ReadOnlySpan<uint> values)
    {
        foreach (uint value in values)
            print = ulong.RotateLeft(print ^ value, 23) * 0x9E3779B97F4A7C15;
        return Add(print, (ulong)values.Length);
    }
}
