using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads long-form text in byte ranges, on all threads and ranks, with the result of <see cref="LongRows"/>. At any
/// fault, and wherever lines are not rows, it gives up: that reader then names the fault, or reads on. So it works on
/// a <see cref="Reading"/> of its own.
/// </summary>
internal sealed class LongRanges
{
    private readonly Reading reading;
    private readonly LongItems items;
    private readonly List<PlacedNote> notes = [];

    private LongRanges(Reading reading) => (this.reading, items) = (reading, new LongItems(reading.Columns));

    public List<LongFile> Files { get; } = [];

    /// <summary>The bytes of all the rows.</summary>
    public long Length { get; private set; }

    /// <summary>Null unless all the files of that reading can be cut.</summary>
    public static LongRanges? Open(Reading like)
    {
        if (!like.CanScan)
            return null;
        var ranges = new LongRanges(like.Afresh(like.Columns.Options));
        try
        {
            while (ranges.Files.Count < like.Sources.Count
                && LongFile.Open(ranges.reading, ranges.Files.Count) is { } file)
            {
                ranges.Files.Add(file);
                ranges.Length += file.End - file.Start;
            }
        }
        catch (InvalidInputException)
        {
            // An earlier file may have a fault too, which comes first.
        }
        return ranges.Files.Count == like.Sources.Count ? ranges : null;
    }

    /// <summary>This rank's share of all the people. Null on every rank if the input has to be read in order.</summary>
    public static Reading? ReadAll(Reading like, RankGroup ranks, WorkerPool pool)
    {
        LongRanges? ranges = null;
        ranks.Together(() => ranges = Open(like));
        if (!ranks.All(ranges is not null))
            return null;
        long length = ranges!.Length;
        if (ranges.Read(length * ranks.Rank / ranks.Size, length * (ranks.Rank + 1) / ranks.Size, ranks, pool)
            is not { } pages)
        {
            return null;
        }
        ranges.reading.Pages.AddRange(pages);
        return ranges.Finish(ranks);
    }

    /// <summary>
    /// The people of a range, or null. Ranges that are read for the first time add to the tallies, and must rise.
    /// </summary>
    public List<PersonPage>? Read(long from, long to, RankGroup ranks, WorkerPool pool, bool isFirstTime = true)
    {
        LongScan? scan = null;
        ranks.Together(() => scan = LongScan.Of(Files, from, to, reading, pool));
        if (!ranks.All(scan is not null) || Interpret(scan!, ranks, isFirstTime) is not { } entryOfAnswer)
            return null;
        (Roster? people, List<Runs> pieces, int[] personOf) = (scan!.People, scan.Pieces, scan.PersonOfSpelling);
        PeopleExchange? exchange = ranks.Size > 1 ? new PeopleExchange(people, ranks) : null;
        exchange?.Renumber(personOf);
        pool.Run(pieces.Count, (piece, _) => pieces[piece].Translate(personOf, entryOfAnswer));
        if (exchange is not null)
            (people, pieces) = (exchange.TradePeople(), exchange.TradeResponses(pieces, scan.Stride, pool));

        // The tables of names need not outlast this.
        scan = null;
        List<PersonPage>? pages = null;
        long repeats = 0;
        ranks.Together(() => pages = people?.ToPages(pieces, reading.Columns, pool, out repeats));
        if (!ranks.All(pages is not null))
            return null;
        if (isFirstTime)
            (reading.People, reading.Repeats) = (reading.People + people!.Ids.Length, reading.Repeats + repeats);
        return pages;
    }

    /// <summary>What was learnt, once all the ranges have been read.</summary>
    public Reading Finish(RankGroup ranks)
    {
        foreach (LongFile file in Files)
        {
            long after = Places.OfOffset(file.Number, file.End);
            foreach (ReadNote note in file.Table.Notes)
                notes.Add(new PlacedNote(after++, note));
        }
        List<PlacedNote> all = ranks.Size > 1 ? NotesOfAll(ranks) : notes;
        all.Sort((one, other) => one.Place.CompareTo(other.Place));
        reading.AddNotes(all.ConvertAll(placed => placed.Note));
        items.Finish(reading.Notes);
        return reading;
    }

    /// <summary>Each answer's entry, found in the order of the input. Null if there are too many items.</summary>
    private uint[]? Interpret(LongScan scan, RankGroup ranks, bool isFirstTime)
    {
        List<Answer> answers = [];
        long[] rows = new long[scan.AnswerCount];
        var firsts = new Answer?[rows.Length];
        foreach (LongScanner scanner in scan.Scanners)
        {
            foreach (Answer answer in scanner.Answers)
            {
                rows[answer.Number] += scanner.Rows(answer);
                if (!(firsts[answer.Number]?.Place < answer.Place))
                    firsts[answer.Number] = answer;
            }
            if (isFirstTime)
                notes.AddRange(scanner.Notes);
        }
        answers.AddRange(firsts.OfType<Answer>());
        answers.Sort((one, other) => one.Place.CompareTo(other.Place));

        uint[] entryOfAnswer = new uint[rows.Length];
        try
        {
            if (ranks.Size > 1)
                PlaceItemsOfAll(answers, rows, ranks);
            foreach (Answer answer in answers)
            {
                long count = isFirstTime ? rows[answer.Number] : 0;
                int column = items.Find(answer.Item, ranks.Size > 1 ? 0 : count);
                entryOfAnswer[answer.Number] = EntryOf(answer, column, count);
            }
        }
        catch (InvalidInputException)
        {
            return null;
        }
        return entryOfAnswer;
    }

    private uint EntryOf(Answer answer, int column, long count)
    {
        int token = column < 0 ? CellToken.Missing : reading.Columns.Token(column, answer.Cell);
        if (count > 0 && token == CellToken.Other)
            reading.Tally.AddOther(column, answer.Cell, answer.Place, count);
        if (count > 0 && token < CellToken.Count)
            reading.Tally.Add(column, token, count, answer.Place);
        return token < CellToken.Count ? Entry.Pack(column, token) : Runs.Dropped;
    }

    /// <summary>Every rank numbers the items as one process would.</summary>
    private void PlaceItemsOfAll(List<Answer> answers, long[] rows, RankGroup ranks)
    {
        IGrouping<string, Answer>[] own = [.. answers.GroupBy(answer => answer.Item)];
        foreach (BinaryReader message in ranks.Exchange(writer =>
        {
            writer.WriteStrings(Array.ConvertAll(own, item => item.Key));
            Array.ForEach(own, item => writer.Write(item.Sum(answer => rows[answer.Number])));
        }))
        {
            Array.ForEach(message.ReadStrings(), name => items.Find(name, message.ReadInt64()));
        }
    }

    private List<PlacedNote> NotesOfAll(RankGroup ranks) =>
    [
        .. ranks.Exchange(writer =>
        {
            ReadNote.Write(writer, notes.ConvertAll(placed => placed.Note));
            notes.ForEach(placed => writer.Write(placed.Place));
        }).SelectMany(message => ReadNote.Read(message).Select(note => new PlacedNote(message.ReadInt64(), note))),
    ];
}
