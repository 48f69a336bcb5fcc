using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads a frame in long form. <see cref="LongRows"/> judges each row that has something new: a person, an item with a
/// response, or a fact. All the others only repeat what it made of those, and never become text.
/// </summary>
internal sealed class LongFrame(Reading reading, MemoryTable table, LongRoles roles)
{
    /// <summary>Beyond so many different responses, or pairs of an item and one, rows are judged one by one.</summary>
    private const int MostResponses = 1 << 10, MostAnswers = 1 << 22;
    private const int BlockSize = 1 << 12;

    private readonly LongRows rows = new(reading);
    private readonly MemoryColumn[] facts = [.. roles.Facts.Where(cell => cell >= 0).Select(cell => table.Own[cell])];

    /// <summary>By the id's number, one more than the person; 0 until a row has shown who that is.</summary>
    private int[] personOfId = [];

    /// <summary>By the id's number, the keys of the facts that its last judged row had.</summary>
    private long[] factsOfId = [];

    /// <summary>By the item's number, and then the response's.</summary>
    private Use[]?[] uses = [];
    private int usesHeld;

    public void Read()
    {
        CellNumbers ids = new(table.Own[roles.At.Person], int.MaxValue),
            items = new(table.Own[roles.At.Item], MostAnswers),
            responses = new(table.Own[roles.At.Response], MostResponses);
        var block = new Block(facts.Length);
        for (long next = 0; next < table.Data.Rows; next += BlockSize)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            int first = (int)next, count = Math.Min(BlockSize, table.Data.Rows - first);
            ids.Number(first, block.Ids.AsSpan(0, count));
            items.Number(first, block.Items.AsSpan(0, count));
            responses.Number(first, block.Responses.AsSpan(0, count));
            for (int fact = 0; fact < facts.Length; fact++)
                facts[fact].Keys(first, block.Facts.AsSpan(fact * BlockSize, count));
            Grow(ref personOfId, ids.Count);
            Grow(ref factsOfId, (long)ids.Count * facts.Length);
            Grow(ref uses, items.Count);
            Add(block, first, count);
        }
        foreach (Use use in uses.SelectMany(own => own ?? []).Where(use => use.Repeats > 0))
        {
            table.Position = use.Row - 1;
            rows.Count(table, roles, use.Repeats, Places.OfRow(0, use.Row));
        }
        reading.AddNotes(table.Notes);
        rows.Finish();
    }

    private static void Grow<T>(ref T[] array, long length)
    {
        if (array.Length < length)
            Array.Resize(ref array, (int)Math.Min(Array.MaxLength, 2 * length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Block block, int first, int count)
    {
        HeldRows held = rows.Held;
        for (int at = 0; at < count; at++)
        {
            (int id, int item, int response) = (block.Ids[at], block.Items[at], block.Responses[at]);
            if (personOfId[id] == 0 || item < 0 || uses[item] is not { } own || (uint)response >= (uint)own.Length
                || own[response].Row == 0 || facts.Length > 0 && HasNewFacts(block, at))
            {
                Judge(block, first, at);
                continue;
            }
            ref Use use = ref own[response];
            use.Repeats++;
            if (use.Entry != Runs.Dropped)
            {
                held.Add(
                    personOfId[id] - 1, use.Entry, Places.OfRow(0, first + at + 1),
                    roles.Order < 0 ? double.NaN : Moment(first + at));
            }
        }
    }

    private bool HasNewFacts(Block block, int at)
    {
        for (int fact = 0; fact < facts.Length; fact++)
        {
            if (factsOfId[(long)block.Ids[at] * facts.Length + fact] != block.Facts[fact * BlockSize + at])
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

    private void Judge(Block block, int first, int at)
    {
        table.Position = first + at;
        (int id, int item, int response) = (block.Ids[at], block.Items[at], block.Responses[at]);

        // Whether a row with such a name is a response depends on the rest of it.
        if (rows.AddRow(table, roles, Places.OfRow(0, table.Row)) is not var (person, entry)
            || ColumnNames.IsSummary(table[roles.At.Person]) || ColumnNames.IsSummary(table[roles.At.Item]))
        {
            return;
        }
        personOfId[id] = person + 1;
        for (int fact = 0; fact < facts.Length; fact++)
            factsOfId[(long)id * facts.Length + fact] = block.Facts[fact * BlockSize + at];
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

    /// <summary>The numbers of some rows' cells, and the keys of their facts, column after column.</summary>
    private sealed class Block(int facts)
    {
        public int[] Ids { get; } = new int[BlockSize];

        public int[] Items { get; } = new int[BlockSize];

        public int[] Responses { get; } = new int[BlockSize];

        public long[] Facts { get; } = new long[facts * BlockSize];
    }
}
