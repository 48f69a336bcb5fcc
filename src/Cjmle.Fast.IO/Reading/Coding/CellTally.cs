using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// How often each token came in each column, and where first. Tallies of parts of the data add up to that of the whole.
/// </summary>
internal sealed class CellTally
{
    private const int MostTokensAtOnce = 12;

    private readonly int[] ofEight = new int[8 * MostTokensAtOnce];

    // Indexed by token and then by column, since a file uses few of the tokens.
    private readonly long[][] counts = new long[CellToken.Count][];
    private readonly long[][] firsts = new long[CellToken.Count][];
    private readonly List<OtherCells?> others = [];

    public CellTally()
    {
        for (int token = 0; token < CellToken.Count; token++)
            counts[token] = firsts[token] = [];
    }

    /// <summary>The tokens seen in any column, rising.</summary>
    public List<int> Tokens { get; } = [];

    public long Count(int column, int token) => column < counts[token].Length ? counts[token][column] : 0;

    public long First(int column, int token) => firsts[token][column];

    public long Count(int column, int firstToken, int lastToken)
    {
        long count = 0;
        foreach (int token in Tokens)
            count += token >= firstToken && token <= lastToken ? Count(column, token) : 0;
        return count;
    }

    /// <summary>The column's cells that are not missing.</summary>
    public long Total(int column) => Count(column, 0, CellToken.Count) + (Others(column)?.Count ?? 0);

    public List<int> TokensOf(int column) => Tokens.FindAll(token => Count(column, token) > 0);

    /// <summary>The number of different values, though a large one is counted short.</summary>
    public int Different(int column) => TokensOf(column).Count + (Others(column)?.Different ?? 0);

    public OtherCells? Others(int column) => column < others.Count ? others[column] : null;

    /// <summary>Counts one row's entries. Rows must come in the file's order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<uint> entries, long place)
    {
        long[][] byToken = counts;
        foreach (uint entry in entries)
        {
            long[] byColumn = byToken[Entry.Value(entry)];
            int column = Entry.Index(entry);
            if ((uint)column < (uint)byColumn.Length && byColumn[column] > 0)
                byColumn[column]++;
            else
                Add(column, Entry.Value(entry), 1, place);
        }
    }

    /// <summary>Counts rows that all have the same columns, eight columns at a time. Each row has a place.</summary>
    public void AddAlike(ReadOnlySpan<uint> entries, ReadOnlySpan<long> places)
    {
        const int FewestRows = 16;
        int width = entries.Length / places.Length, done = 0;
        for (; done + 8 <= width && places.Length >= FewestRows && Tokens.Count <= MostTokensAtOnce; done += 8)
        {
            if (TryAddEight(entries[done..], width, places.Length))
                continue;
            for (int row = 0; row < places.Length; row++)
                Add(entries.Slice(row * width + done, 8), places[row]);
        }
        for (int row = 0; row < places.Length; row++)
            Add(entries.Slice(row * width + done, width - done), places[row]);
    }

    public void Add(int column, int token, long count, long place)
    {
        if (counts[token].Length == 0)
            Tokens.Insert(Tokens.FindLastIndex(seen => seen < token) + 1, token);
        if (column >= counts[token].Length)
        {
            int length = Math.Max(column + 1, 2 * counts[token].Length);
            Array.Resize(ref counts[token], length);
            Array.Resize(ref firsts[token], length);
        }
        firsts[token][column] = counts[token][column] == 0 ? place : Math.Min(place, firsts[token][column]);
        counts[token][column] += count;
    }

    /// <summary>Counts a token that the column has had before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAgain(int column, int token) => counts[token][column]++;

    public void AddOther(int column, ReadOnlySpan<char> cell, long place, long count = 1) =>
        OthersOf(column).Add(cell, count, place);

    /// <summary>Adds another tally, whose column c is this one's <c>columnOf[c]</c>, or c if that is null.</summary>
    public void Add(CellTally part, int[]? columnOf = null)
    {
        foreach (int token in part.Tokens)
        {
            for (int column = 0; column < part.counts[token].Length; column++)
            {
                if (part.counts[token][column] > 0)
                    Add(columnOf?[column] ?? column, token, part.counts[token][column], part.firsts[token][column]);
            }
        }
        for (int column = 0; column < part.others.Count; column++)
        {
            if (part.others[column] is { } cells)
                OthersOf(columnOf?[column] ?? column).Add(cells);
        }
    }

    public void Write(BinaryWriter writer)
    {
        foreach (long[] byColumn in counts.Concat(firsts))
        {
            writer.Write(byColumn.Length);
            Array.ForEach(byColumn, writer.Write7BitEncodedInt64);
        }
        writer.Write(others.Count);
        foreach (OtherCells? cells in others)
        {
            writer.Write(cells is not null);
            cells?.Write(writer);
        }
    }

    public static CellTally Read(BinaryReader reader)
    {
        var tally = new CellTally();
        foreach (long[][] byToken in new[] { tally.counts, tally.firsts })
        {
            for (int token = 0; token < CellToken.Count; token++)
            {
                byToken[token] =
                [
                    .. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.Read7BitEncodedInt64()),
                ];
            }
        }
        tally.Tokens.AddRange(Enumerable.Range(0, CellToken.Count).Where(token => tally.counts[token].Length > 0));
        for (int left = reader.ReadInt32(); left > 0; left--)
            tally.others.Add(reader.ReadBoolean() ? OtherCells.Read(reader) : null);
        return tally;
    }

    /// <summary>False, with nothing counted, if a token is new to its column, since its place is then needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAddEight(ReadOnlySpan<uint> entries, int width, int rows)
    {
        ref uint first = ref MemoryMarshal.GetReference(entries);
        Vector256<uint> columns = Vector256.LoadUnsafe(ref first) >> Entry.ValueBits << Entry.ValueBits;
        ReadOnlySpan<int> tokens = CollectionsMarshal.AsSpan(Tokens);
        int known = 0;
        for (int at = 0; at < tokens.Length; at++)
        {
            Vector256<uint> wanted = columns + Vector256.Create((uint)tokens[at]), found = default;
            for (nuint row = 0, end = (nuint)(rows * width); row < end; row += (nuint)width)
                found -= Vector256.Equals(Vector256.LoadUnsafe(ref first, row), wanted);
            found.AsInt32().StoreUnsafe(ref ofEight[8 * at]);
            for (int lane = 0; lane < 8; lane++)
                known += Count(Entry.Index(entries[lane]), tokens[at]) > 0 ? ofEight[8 * at + lane] : 0;
        }
        if (known < 8 * rows)
            return false;
        for (int at = 0; at < 8 * tokens.Length; at++)
        {
            if (ofEight[at] > 0)
                counts[tokens[at >> 3]][Entry.Index(entries[at & 7])] += ofEight[at];
        }
        return true;
    }

    private OtherCells OthersOf(int column)
    {
        while (others.Count <= column)
            others.Add(null);
        return others[column] ??= new OtherCells();
    }
}
