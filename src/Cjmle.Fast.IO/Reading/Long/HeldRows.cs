using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Responses in the input's order, with their people and places, until they are sorted by person.</summary>
internal sealed class HeldRows(Reading reading)
{
    private const int BlockSize = 1 << 16;
    private const int PageEntries = 1 << 20;

    private readonly Dictionary<string, int> personOfId = [];
    private readonly List<string> ids = [];
    private readonly List<int> counts = [];
    private readonly List<string?> facts = [];
    private readonly List<long> factPlaces = [];
    private readonly List<(int Person, uint Entry)[]> blocks = [];

    // Where the place is not one more than the last response's. They are needed only to name a repeated pair.
    private readonly List<(long Response, long Place)> jumps = [];

    /// <summary>Each response's attempt or time, as far as the last that has one. NaN for none.</summary>
    private readonly List<double> moments = [];
    private long lastPlace = -2;

    /// <summary>Those met, whether kept or not.</summary>
    public int People { get; private set; }

    public long Responses { get; private set; }

    /// <summary>Those of the people kept, as first spelt.</summary>
    public List<string> Ids => ids;

    /// <summary>The person's position among those kept, or −1.</summary>
    public int Find(ReadOnlySpan<char> id) =>
        personOfId.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out int person)
            ? person
            : AddPerson(id.ToString());

    /// <summary>A fact may stand on any of a person's rows, but all that have it must agree.</summary>
    public void AddFact(int person, LongRoles roles, int fact, string? value, long place)
    {
        int slot = person * roles.Facts.Length + fact;
        if (slot == facts.Count)
        {
            facts.Add(null);
            factPlaces.Add(0);
        }
        if (string.IsNullOrEmpty(facts[slot]))
            factPlaces[slot] = place;
        if (!PersonCells.TryMerge(ref CollectionsMarshal.AsSpan(facts)[slot], value))
        {
            throw PersonCells.Conflict(
                reading.Places.Describe(place), SpreadsheetText.Unguard(ids[person]),
                roles.Header.Names[roles.Facts[fact]], value!, facts[slot]!);
        }
    }

    public void Add(int person, uint entry, long place, double moment)
    {
        if (Responses == (long)blocks.Count * BlockSize)
            blocks.Add(new (int, uint)[BlockSize]);
        if (place != lastPlace + 1)
            jumps.Add((Responses, place));
        lastPlace = place;
        while (!double.IsNaN(moment) && moments.Count <= Responses)
            moments.Add(moments.Count < Responses ? double.NaN : moment);
        At(Responses++) = (person, entry);
        counts[person]++;
    }

    /// <summary>The people and their facts, for responses that are kept elsewhere.</summary>
    public Roster ToRoster(int[] factColumns)
    {
        var roster = new Roster(0, ids.Count, factColumns);
        ids.CopyTo(roster.Ids);
        for (int slot = 0; slot < facts.Count; slot++)
            roster.TryAddFact(slot / factColumns.Length, slot % factColumns.Length, facts[slot] ?? "");
        return roster;
    }

    /// <summary>Writes all that is held, in about four bytes a response, and starts afresh.</summary>
    public void MoveTo(BinaryWriter writer)
    {
        writer.WriteStrings(ids);
        for (int slot = 0; slot < facts.Count; slot++)
        {
            writer.Write(facts[slot] ?? "");
            writer.Write7BitEncodedInt64(factPlaces[slot]);
        }
        writer.Write(Responses);
        writer.Write(moments.Count > 0);
        for (int response = 0, jump = -1, lastPerson = -1; response < Responses; response++)
        {
            (int person, uint entry) = At(response);
            bool isJump = jump + 1 < jumps.Count && jumps[jump + 1].Response == response;
            writer.Write(isJump || person != lastPerson ? entry | Runs.Mark : entry);
            if (isJump || person != lastPerson)
            {
                (long from, long place) = jumps[jump += isJump ? 1 : 0];
                writer.Write7BitEncodedInt(lastPerson = person);
                writer.Write7BitEncodedInt64(place + response - from);
            }
            if (moments.Count > 0)
                writer.Write(Moment(response));
        }
        Clear();
    }

    /// <summary>Adds what one <see cref="MoveTo"/> wrote, as if its rows came now.</summary>
    public void Add(BinaryReader reader, LongRoles roles)
    {
        int[] people = Array.ConvertAll(reader.ReadStrings(), id => Find(id));
        foreach (int person in people)
        {
            for (int fact = 0; fact < roles.Facts.Length; fact++)
            {
                string value = reader.ReadString();
                AddFact(person, roles, fact, roles.Facts[fact] < 0 ? null : value, reader.Read7BitEncodedInt64());
            }
        }
        (long left, bool isTimed) = (reader.ReadInt64(), reader.ReadBoolean());
        for ((int person, long place) = (0, 0); left > 0; left--, place++)
        {
            uint entry = reader.ReadUInt32();
            if (entry >= Runs.Mark)
                (person, place) = (people[reader.Read7BitEncodedInt()], reader.Read7BitEncodedInt64());
            Add(person, entry & ~Runs.Mark, place, isTimed ? reader.ReadDouble() : double.NaN);
        }
    }

    /// <summary>Sorts what is held by person, and starts afresh.</summary>
    public List<PersonPage> TakePages(CancellationToken cancellation)
    {
        // Lay the people out in pages, and then deal each response to its person, keeping the file's order.
        List<PersonPage> pages = [];
        int[] pageOf = new int[ids.Count], next = new int[ids.Count];
        for (int first = 0, person = 0; first < ids.Count; first = person)
        {
            List<int> ends = [];
            for (int used = 0; person < ids.Count && used < PageEntries; person++)
            {
                (pageOf[person], next[person]) = (pages.Count, used);
                ends.Add(used += counts[person]);
            }
            int each = facts.Count / ids.Count;
            pages.Add(new PersonPage(
                new uint[ends[^1]], [.. ends], [.. ids[first..person].ConvertAll(SpreadsheetText.Unguard)])
            {
                Facts = [.. facts[(first * each)..(person * each)]],
            });
        }
        List<double[]> times = pages.ConvertAll(page => new double[moments.Count > 0 ? page.Entries.Length : 0]);
        for (long response = 0; response < Responses; response++)
        {
            if (response % BlockSize == 0)
                cancellation.ThrowIfCancellationRequested();
            (int person, uint entry) = At(response);
            if (moments.Count > 0)
                times[pageOf[person]][next[person]] = Moment(response);
            pages[pageOf[person]].Entries[next[person]++] = entry;
        }

        var sorter = new PageSorter(reading.Columns);
        for (int page = 0, first = 0; page < pages.Count; first += pages[page++].Ends.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!sorter.TrySort(pages[page], times[page]))
                throw Repeated(first + sorter.Refused.Row, sorter.Refused.Column);
        }
        reading.Repeats += sorter.Repeats;
        Clear();
        return pages;
    }

    private int AddPerson(string id)
    {
        string plain = Spelling.Plain(id);
        if (personOfId.TryGetValue(plain, out int person))
            return personOfId[id] = person;
        if (!reading.Keeps(People++))
            return personOfId[id] = personOfId[plain] = -1;
        ids.Add(id);
        counts.Add(0);
        return personOfId[id] = personOfId[plain] = ids.Count - 1;
    }

    private ref (int Person, uint Entry) At(long response) =>
        ref blocks[(int)((ulong)response / BlockSize)][response & BlockSize - 1];

    private double Moment(long response) => response < moments.Count ? moments[(int)response] : double.NaN;

    /// <summary>The blocks stay, for the next rows.</summary>
    private void Clear()
    {
        personOfId.Clear();
        ids.Clear();
        counts.Clear();
        facts.Clear();
        factPlaces.Clear();
        jumps.Clear();
        moments.Clear();
        (People, Responses, lastPlace) = (0, 0, -2);
    }

    private InvalidInputException Repeated(int person, int column)
    {
        List<string> rows = [];
        for (long response = 0; rows.Count < 2; response++)
        {
            if (At(response).Person != person || Entry.Index(At(response).Entry) != column)
                continue;
            (long from, long place) = jumps.FindLast(jump => jump.Response <= response);
            rows.Add(reading.Places.Describe(place + response - from));
        }
        return new InvalidInputException(
            $"{rows[1]} repeats person {Phrases.Quote(SpreadsheetText.Unguard(ids[person]))} and item "
            + $"{Phrases.Quote(reading.Columns.Names[column])} from r{rows[0][1..]}; "
            + $"keep one with {Setting.Duplicates.Named("first")} or {Setting.Duplicates.Named("last")}.");
    }
}
