namespace Cjmle.Fast;

/// <summary>Hashes that tell one fit from another. Checkpoints store them, so what goes in is part of that format.</summary>
internal static class Fingerprint
{
    public static ulong OfData(FitData data)
    {
        ulong print = Add((ulong)data.Responses.People, (ulong)data.Census.People);
        foreach (ItemParameters item in data.Items)
        {
            print = Add(print, item.Name);
            print = Add(print, item.Categories.Select(value => (uint)value).ToArray());
        }
        for (int person = 0; person < data.Responses.People; person++)
            print = Add(print, data.Responses.Row(person));
        return print;
    }

    /// <summary>The options that shape the saved state: not the threads, nor the rotation.</summary>
    public static ulong OfOptions(FitData data, FitOptions options)
    {
        IEnumerable<double> values =
        [
            options.FactorCount, (int)options.Link, (int)options.ItemModel, options.Bound ?? -1, options.Tolerance ?? -1, options.L1 ?? -1, options.Refine ? 1 : 0,
            .. data.Items.SelectMany(item => item.Intercepts.Concat(item.Loadings).Append(item.LowerAsymptote).Append(item.UpperAsymptote)),
            .. (options.Pattern is null ? [] : new Structure(data, options).Zeros!).Select(zero => zero ? 1.0 : 0),
        ];
        return values.Aggregate((ulong)options.Seed, (print, value) => Add(print, BitConverter.DoubleToUInt64Bits(value)));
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
