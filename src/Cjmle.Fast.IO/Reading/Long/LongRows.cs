using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Reads one response a row, in any order and from any number of tables of any format.</summary>
internal sealed class LongRows(Reading reading)
{
    private readonly LongItems items = new(reading.Columns);
    private readonly PersonCells factCells = new();
    private char[] lastId = [];
    private int lastLength;
    private bool isFirst = true;

    public HeldRows Held { get; } = new(reading);

    /// <summary>That of the row judged last.</summary>
    public int Person { get; private set; } = -1;

    public void Add(Table table, LongRoles roles, int file, SpilledRows? spilled = null)
    {
        (isFirst, lastLength) = (true, 0);
        while (table.Read())
        {
            long place = Places.OfRow(file, table.Row);
            if (!Judge(table, roles, place, spilled, out uint entry) || entry == Runs.Dropped)
                continue;
            double? moment = roles.Order < 0 ? null : ResponseOrder.Of(table.InColumn(roles.Order));
            Held.Add(Person, entry, place, moment ?? double.NaN);
        }
        reading.AddNotes(table.Notes);
    }

    /// <summary>
    /// Checks and tallies a row, and takes its facts. False if it is passed over. Its entry is
    /// <see cref="Runs.Dropped"/> if it has no response.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Judge(Table table, LongRoles roles, long place, SpilledRows? spilled, out uint entry)
    {
        entry = Runs.Dropped;
        LongColumns at = roles.At;
        if (!roles.Header.Holds(table, reading.Places, place))
            return false;
        ReadOnlySpan<char> id = table.InColumn(at.Person), item = table.InColumn(at.Item),
            cell = table.InColumn(at.Response);
        if (id.IsEmpty && table.IsEmptyFrom(0))
            return false;
        if (LongRoles.Aside(id, item, cell, isFirst) is { } note)
        {
            if (!reading.Notes.Contains(note))
                reading.Notes.Add(note);
            return false;
        }
        if (id.IsEmpty || item.IsEmpty)
        {
            throw new InvalidInputException(
                $"{reading.Places.Describe(place)}, "
                + $"column {Phrases.Quote(table.Header.Names[id.IsEmpty ? at.Person : at.Item])} is empty, "
                + $"but each response needs a person and an item.");
        }
        if (Math.Max(id.Length, Math.Max(item.Length, cell.Length)) > ReadLimits.CellLength)
            throw ReadLimits.LongCell(reading.Places.Describe(place));

        int column = items.Find(item, 1);
        if (!id.SequenceEqual(lastId.AsSpan(0, lastLength)))
        {
            spilled?.Relieve(Held);
            (Person, lastLength) = (Held.Find(id), id.Length);
            id.CopyTo(lastId = lastId.Length < id.Length ? new char[2 * id.Length] : lastId);
        }
        for (int fact = 0; fact < roles.Facts.Length && Person >= 0; fact++)
        {
            string? value = roles.Facts[fact] < 0 ? null : factCells.Of(table.InColumn(roles.Facts[fact]));
            Held.AddFact(Person, roles, fact, value, place);
        }
        int token = Token(column, cell);
        isFirst &= token >= CellToken.Count;
        if (Person < 0)
            return false;
        Tally(column, token, cell, 1, place);
        entry = token < CellToken.Count ? Entry.Pack(column, token) : Runs.Dropped;
        return true;
    }

    /// <summary>Tallies so many more rows with the item and the response of one that was judged.</summary>
    public void Count(Table table, LongRoles roles, long rows, long place)
    {
        int column = items.Find(table.InColumn(roles.At.Item), rows);
        ReadOnlySpan<char> cell = table.InColumn(roles.At.Response);
        Tally(column, Token(column, cell), cell, rows, place);
    }

    /// <summary>Gives the reading the people that are held, and the items their names.</summary>
    /// <param name="pages">The people's responses, if they were not held here.</param>
    public void Finish(List<PersonPage>? pages = null)
    {
        reading.People = Held.People;
        reading.Pages.AddRange(pages ?? Held.TakePages(reading.Cancellation));
        items.Finish(reading.Notes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Token(int column, ReadOnlySpan<char> cell) =>
        column < 0 ? CellToken.Missing : reading.Columns.Token(column, cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tally(int column, int token, ReadOnlySpan<char> cell, long rows, long place)
    {
        if (token == CellToken.Other)
            reading.Tally.AddOther(column, cell, place, rows);
        else if (token < CellToken.Count)
            reading.Tally.Add(column, token, rows, place);
    }
}
