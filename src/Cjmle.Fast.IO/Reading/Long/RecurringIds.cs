using System.Runtime.InteropServices;

namespace Cjmle.Fast.IO;

/// <summary>
/// Finds whether any id is given twice, in memory that does not grow: their hashes go to a scratch file in sorted
/// lots, which are merged at the end. No repeat is missed. Two ids with one 64-bit hash pass for a repeat.
/// </summary>
internal sealed class RecurringIds(ReadOptions options) : IDisposable
{
    private const int HashesRead = 512;

    private readonly int lotSize = options.Scaled(1 << 17);
    private readonly List<ulong> lot = [];
    private ulong[] firstLot = [];
    private Stream? file;

    /// <summary>Often known early, and for certain after <see cref="Finish"/>.</summary>
    public bool AreFound { get; private set; }

    /// <summary>The same for all spellings of an id, and in every process.</summary>
    public static ulong Hash(string id) => Name.HashOf(MemoryMarshal.AsBytes(Spelling.Plain(id).AsSpan()));

    public void Add(IEnumerable<string> ids)
    {
        foreach (string id in ids)
        {
            if (lot.Count == lotSize)
                Store();
            lot.Add(Hash(id));
        }
    }

    public void Finish()
    {
        lot.Sort();
        List<IEnumerable<ulong>> lots = [lot];
        for (long start = 0; start < file?.Length; start += (long)lotSize * sizeof(ulong))
            lots.Add(Stored(start));
        AreFound = AreFound || Repeat(lots);
    }

    public void Dispose() => file?.Dispose();

    private static bool Repeat(List<IEnumerable<ulong>> sortedLots)
    {
        var queue = new PriorityQueue<IEnumerator<ulong>, ulong>();
        foreach (IEnumerator<ulong> hashes in sortedLots.ConvertAll(hashes => hashes.GetEnumerator()))
        {
            if (hashes.MoveNext())
                queue.Enqueue(hashes, hashes.Current);
        }
        for (ulong? last = null; queue.TryDequeue(out IEnumerator<ulong>? hashes, out ulong hash); last = hash)
        {
            if (hash == last)
                return true;
            if (hashes.MoveNext())
                queue.Enqueue(hashes, hashes.Current);
        }
        return false;
    }

    private void Store()
    {
        // Rows in the order of items, or in none, soon bring back someone of the first lot.
        lot.Sort();
        AreFound = AreFound || Repeat([lot, firstLot]);
        firstLot = file is null ? [.. lot] : firstLot;
        (file ??= ScratchFile.Open()).Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(lot)));
        lot.Clear();
    }

    private IEnumerable<ulong> Stored(long start)
    {
        ulong[] hashes = new ulong[HashesRead];
        for (int done = 0, count; done < lotSize; done += count)
        {
            count = Math.Min(HashesRead, lotSize - done);
            file!.Position = start + (long)done * sizeof(ulong);
            file.ReadExactly(MemoryMarshal.AsBytes(hashes.AsSpan(0, count)));
            for (int at = 0; at < count; at++)
                yield return hashes[at];
        }
    }
}
