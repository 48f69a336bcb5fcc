using System.IO.Compression;
using System.Text;

namespace Cjmle.Fast.IO.Tests;

/// <summary>Writes files, reads them, and shows matrices as plain CSV with | for a line end.</summary>
public abstract class ReadingTest : IDisposable
{
    private int files;

    private protected TemporaryFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Show(params IEnumerable<ResponseMatrix> parts) =>
        string.Join('|', parts.SelectMany(part => Enumerable.Range(0, part.People).Select(person => string.Join(',',
        [
            part.PersonIds[person], .. Enumerable.Range(0, part.Items).Select(item => $"{part[person, item]}"),
        ]))).Prepend(string.Join(',', ["id", .. parts.First().ItemNames])));

    private protected static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text.Replace('|', '\n'));

    private protected static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>A clean file of binary responses, or of 0 to <paramref name="top"/>.</summary>
    private protected static string RandomTable(int seed, int people, int items, double observed, int top = 1)
    {
        var random = new Random(seed);
        return string.Join('|', Enumerable.Range(1, people).Select(person => string.Join(',',
        [
            $"p{person}",
            .. Enumerable.Range(0, items).Select(_ => random.NextDouble() < observed ? $"{random.Next(top + 1)}" : ""),
        ])).Prepend(string.Join(',', ["id", .. Enumerable.Range(1, items).Select(item => $"q{item}")])));
    }

    private protected static FactorModel ModelOf(ResponseMatrix data)
    {
        ItemParameters Item(string name, int item)
        {
            int[] seen =
            [
                .. Enumerable.Range(0, data.People).Select(person => data[person, item]).OfType<int>()
                    .Distinct().Order(),
            ];
            return seen.Length < 2
                ? new(name, [], [])
                : new(name, [.. seen.Skip(1).Select(value => -1.0 * value)], [1]) { Categories = [.. seen] };
        }

        FactorModel plain = FactorModel.Create([.. data.ItemNames.Select(Item)], Link.Logit, ItemModel.Graded);
        return new FactorModel(
            plain.Items, plain.FactorNames, plain.FactorCorrelations, plain.Link, plain.ItemModel, plain.Bound,
            plain.ToFitCoordinates, plain.Rotation, data.Coding);
    }

    private protected static void AssertSays(Action read, params string[] parts)
    {
        string message = Assert.Throws<InvalidInputException>(read).Message;
        Assert.True(parts.All(part => message.Contains(part, StringComparison.Ordinal)), message);
    }

    private protected string Write(byte[] bytes)
    {
        string path = Folder[$"table{++files}"];
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private protected string Write(string text) => Write(Bytes(text));

    private protected LoadedResponses Load(byte[] bytes, ReadOptions? options = null) =>
        ResponseFile.Load(Write(bytes), options ?? new ReadOptions());

    /// <summary>
    /// Reads in byte ranges, as a stream, and with the general reader; the three must agree in every respect.
    /// </summary>
    private protected LoadedResponses Load(string text, ReadOptions? options = null)
    {
        LoadedResponses[] loaded = [.. Ways(Bytes(text), options).Select(load => load())];
        Assert.Single(
            loaded.Select(one => string.Join('\n', [Show(one.Responses), one.Description, .. one.Notes])).Distinct());
        return loaded[0];
    }

    private protected Func<LoadedResponses>[] Ways(byte[] bytes, ReadOptions? options = null) =>
    [
        () => Load(bytes, options), () => Load(Gzip(bytes), options),
        () => Load(bytes, (options ?? new()) with { UsesGeneralReader = true }),
    ];

    private protected string Read(string text, ReadOptions? options = null) => Show(Load(text, options).Responses);

    private protected void AssertRefused(string text, ReadOptions? options, params string[] parts) =>
        Assert.All(Ways(Bytes(text), options), load => AssertSays(() => load(), parts));
}
