using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads a frame in long form. <see cref="LongRows"/> judges each row that has something new: a person, an item with a
/// response, or a fact. All the others only repeat what it made of those, and never become text.
/// </summary>
internal sealed class LongFrame(Reading reading, MemoryTable table, LongRoles roles)
{
    /// <summary>Beyond so many different responses, or pairs of an item and one, rows are judged one by one.</summary>
    private const int MostResponses = 1 << 10, MostAnswers = 1 << 22;
    private const int BlockSize = 1 << 17, LongestSlab = 1 << 24;

    private readonly LongRows rows = new(reading);
    private readonly List<Runs> pieces = [];
    private readonly MemoryColumn[] facts = [.. roles.Facts.Where(cell => cell >= 0).Select(cell => table.Own[cell])];

    /// <summary>By the id's number, one more than the person; 0 until a row has shown who that is.</summary>
    private int[] personOfId = [];

    /// <summary>By the id's number, the keys of the facts that its last judged row had.</summary>
    private long[] factsOfId = [];

    /// <summary>By the item's number, and then the response's.</summary>
    private Use[]?[] uses = [];
    private uint[] slab = [];
    private int usesHeld, slabUsed;

    /// <summary>False at a repeat that is refused, which only reading in order can name.</summary>
    public bool TryRead(WorkerPool pool)
    {
        CellNumbers[] numbers =
        [
            new(table.Own[roles.At.Person], int.MaxValue), new(table.Own[roles.At.Item], MostAnswers),
            new(table.Own[roles.At.Response], MostResponses),
        ];
        int size = Math.Clamp(table.Data.Rows, 1, reading.Columns.Options.Scaled(BlockSize));
        var block = new Block(size, facts.Length);
        int[][] numbered = [block.Ids, block.Items, block.Responses];
        for (long next = 0; next < table.Data.Rows; next += size)
        {
            int first = (int)next, count = Math.Min(size, table.Data.Rows - first);
            pool.Run(numbers.Length + facts.Length, (column, _) =>
            {
                if (column < numbers.Length)
                    numbers[column].Number(first, numbered[column].AsSpan(0, count));
                else
                    facts[column - numbers.Length].Keys(first, block.Facts[column - numbers.Length].AsSpan(0, count));
            });
            Grow(ref personOfId, numbers[0].Count);
            Grow(ref factsOfId, (long)numbers[0].Count * facts.Length);
            Grow(ref uses, numbers[1].Count);
            Add(block, first, count);
        }
        foreach (Use use in uses.SelectMany(own => own ?? []).Where(use => use.Repeats > 0))
        {
            table.Position = use.Row - 1;
            rows.Count(table, roles, use.Repeats, Places.OfRow(0, use.Row));
        }
        if (rows.Held.ToRoster(roles.Facts).ToPages(pieces, reading.Columns, pool, out long repeats) is not { } pages)
            return false;
        reading.Repeats = repeats;
        reading.AddNotes(table.Notes);
        rows.Finish(pages);
        return true;
    }

    private static void Grow<T>(ref T[] array, long length)
    {
        if (array.Length < length)
            Array.Resize(ref array, (int)Math.Min(Array.MaxLength, 2 * length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Block block, int first, int count)
    {
        int stride = roles.Order < 0 ? 1 : Runs.TimedStride, written = 0, last = -1;
        if (count * (1 + stride) > slab.Length - slabUsed)
        {
            slab = LargeMemory.Allocate<uint>((int)Math.Min(LongestSlab, (table.Data.Rows - first) * (1L + stride)));
            slabUsed = 0;
        }
        Span<uint> words = slab.AsSpan(slabUsed);
        for (int at = 0; at < count; at++)
        {
            int person = personOfId[block.Ids[at]] - 1, item = block.Items[at], response = block.Responses[at];
            uint entry;
            if (person >= 0 && item >= 0 && uses[item] is { } own && (uint)response < (uint)own.Length
                && own[response].Row > 0 && (facts.Length == 0 || !HasNewFacts(block, at)))
            {
                own[response].Repeats++;
                entry = own[response].Entry;
            }
            else
            {
                (person, entry) = Judge(block, first, at);
            }
            if (entry == Runs.Dropped)
                continue;
            if (person != last)
                words[written++] = Runs.Mark | (uint)(last = person);
            words[written] = entry;
            if (stride > 1)
                MemoryMarshal.Write(MemoryMarshal.AsBytes(words[(written + 1)..]), Moment(first + at));
            written += stride;
        }
        pieces.Add(new Runs(slab, slabUsed, written, stride));
        slabUsed += written;
    }

    private bool HasNewFacts(Block block, int at)
    {
        for (int fact = 0; fact < facts.Length; fact++)
        {
            if (factsOfId[(long)block.Ids[at] * facts.Length + fact] != block.Facts[fact][at])
                return true;
        }
        return false;
    }

    private double Moment(int row)
    {
        if (table.Own[roles.Order] is { Levels: null, Missing: null, Values: { Type: not ElementType.Text } values })
            return values.Number(row) is var moment && double.IsFinite(moment) ? moment : double.NaN;
        table.Position = row;
        return ResponseOrder.Of(table[roles.Order]) ?? double.NaN;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Person, uint Entry) Judge(Block block, int first, int at)
    {
        table.Position = first + at;
        if (!rows.Judge(table, roles, Places.OfRow(0, table.Row), null, out uint entry))
            return (-1, Runs.Dropped);

        // Whether a row with such a name is a response depends on the rest of it.
        if (!ColumnNames.IsSummary(table[roles.At.Person]) && !ColumnNames.IsSummary(table[roles.At.Item]))
            Remember(block, at, rows.Person, entry);
        return (rows.Person, entry);
    }

    private void Remember(Block block, int at, int person, uint entry)
    {
        (int id, int item, int response) = (block.Ids[at], block.Items[at], block.Responses[at]);
        personOfId[id] = person + 1;
        for (int fact = 0; fact < facts.Length; fact++)
            factsOfId[(long)id * facts.Length + fact] = block.Facts[fact][at];
        if (item < 0 || response < 0)
            return;
        Use[] own = uses[item] ?? [];
        if (response >= own.Length && usesHeld < MostAnswers)
        {
            usesHeld -= own.Length;
            Grow(ref own, response + 1);
            usesHeld += (uses[item] = own).Length;
        }
        if (response < own.Length && own[response].Row == 0)
            own[response] = new Use { Row = (int)table.Row, Entry = entry };
    }

    /// <summary>An item with a response: its first row from 1, its entry, and the later rows not yet tallied.</summary>
    private struct Use
    {
        public int Row, Repeats;
        public uint Entry;
    }

    /// <summary>The numbers of some rows' cells, and the keys of their facts.</summary>
    private sealed class Block(int rows, int facts)
    {
        public int[] Ids { get; } = new int[rows];

        public int[] Items { get; } = new int[rows];

        public int[] Responses { get; } = new int[rows];

        public long[][] Facts { get; } = [.. Enumerable.Range(0, facts).Select(_ => new long[rows])];
    }
}
