using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Reads one response a row, in any order and from any number of tables of any format.</summary>
internal sealed class LongRows(Reading reading)
{
    private readonly LongItems items = new(reading.Columns);
    private readonly PersonCells factCells = new();

    public HeldRows Held { get; } = new(reading);

    public void Add(Table table, LongRoles roles, int file, SpilledRows? spilled = null)
    {
        LongColumns at = roles.At;
        bool isFirst = true;
        char[] lastId = [];
        int lastLength = 0, person = -1;
        while (table.Read())
        {
            long place = Places.OfRow(file, table.Row);
            if (!roles.Header.Holds(table, reading.Places, place))
                continue;
            ReadOnlySpan<char> id = table.InColumn(at.Person), item = table.InColumn(at.Item),
                cell = table.InColumn(at.Response);
            if (id.IsEmpty && table.IsEmptyFrom(0))
                continue;
            if (LongRoles.Aside(id, item, cell, isFirst) is { } note)
            {
                if (!reading.Notes.Contains(note))
                    reading.Notes.Add(note);
                continue;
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
                (person, lastLength) = (Held.Find(id), id.Length);
                id.CopyTo(lastId = lastId.Length < id.Length ? new char[2 * id.Length] : lastId);
            }
            for (int fact = 0; fact < roles.Facts.Length && person >= 0; fact++)
            {
                string? value = roles.Facts[fact] < 0 ? null : factCells.Of(table.InColumn(roles.Facts[fact]));
                Held.AddFact(person, roles, fact, value, place);
            }
            int token = column < 0 ? CellToken.Missing : reading.Columns.Token(column, cell);
            isFirst &= token >= CellToken.Count;
            if (person < 0)
                continue;
            if (token == CellToken.Other)
                reading.Tally.AddOther(column, cell, place);
            if (token >= CellToken.Count)
                continue;
            reading.Tally.Add(column, token, 1, place);
            double? moment = roles.Order < 0 ? null : ResponseOrder.Of(table.InColumn(roles.Order));
            Held.Add(person, Entry.Pack(column, token), place, moment ?? double.NaN);
        }
        reading.AddNotes(table.Notes);
    }

    /// <summary>Gives the reading the people that are held, and the items their names.</summary>
    public void Finish()
    {
        reading.People = Held.People;
        reading.Pages.AddRange(Held.TakePages(reading.Cancellation));
        items.Finish(reading.Notes);
    }
}
