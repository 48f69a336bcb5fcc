using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Parses a range of the rows of long-form files on all threads, and numbers its people in the order in which they
/// first appear.
/// </summary>
internal sealed class LongScan
{
    private const int LongestStretch = 1 << 22;

    private readonly LongNames names;
    private readonly int[] factColumns;

    private LongScan(LongNames names, int[] factColumns, int stride) =>
        (this.names, this.factColumns, Stride) = (names, factColumns, stride);

    public int Stride { get; }

    public List<LongScanner> Scanners { get; } = [];

    /// <summary>In the input's order, with spellings for people and answers for entries.</summary>
    public List<Runs> Pieces { get; } = [];

    public int AnswerCount => names.Answers.Count;

    public Roster People { get; private set; } = null!;

    public int[] PersonOfSpelling { get; private set; } = [];

    /// <summary>
    /// The range counts the files' rows' bytes one after another. Null where the input has to be read in order.
    /// </summary>
    public static LongScan? Of(List<LongFile> files, long from, long to, Reading reading, WorkerPool pool)
    {
        int[] facts = files[0].Roles.Facts;
        var scan = new LongScan(
            new LongNames(reading.Places, Array.ConvertAll(facts, _ => new NameTable())), facts,
            files.Exists(file => file.Roles.Order >= 0) ? Runs.TimedStride : 1);
        long bytes = reading.Columns.Options.Scaled(
            (int)Math.Clamp((to - from) / (8 * pool.Threads), LineChunks.Bytes, LongestStretch));
        List<Stretch> stretches = [];
        foreach (LongFile file in files)
        {
            long end = Math.Min(file.End, file.Start + to);
            for (long start = file.Start + Math.Max(0, from); start < end; start += bytes)
                stretches.Add(new Stretch(file, start, Math.Min(end, start + bytes)));
            (from, to) = (from - (file.End - file.Start), to - (file.End - file.Start));
        }
        return scan.TryParse(stretches, pool) && scan.TryNumberPeople(pool) ? scan : null;
    }

    private bool TryParse(List<Stretch> stretches, WorkerPool pool)
    {
        var scanners = new LongScanner?[pool.Threads];
        var pieces = new List<Runs>?[stretches.Count];
        bool isWell = true;
        pool.Run(stretches.Count, (at, worker) =>
        {
            if (!Volatile.Read(ref isWell))
                return;
            try
            {
                (LongFile file, long from, long to) = stretches[at];
                pieces[at] = (scanners[worker] ??= new LongScanner(names, Stride)).Scan(file, from, to);
            }
            catch (InvalidInputException)
            {
                // Only reading in order shows whether this is the first fault, or a fault at all.
            }
            if (pieces[at] is null)
                isWell = false;
        });
        Scanners.AddRange(scanners.OfType<LongScanner>());
        foreach (List<Runs>? own in pieces)
            Pieces.AddRange(own ?? []);
        return isWell;
    }

    /// <summary>False if rows disagree about a person.</summary>
    private bool TryNumberPeople(WorkerPool pool)
    {
        string[] texts = new string[names.People.Count];
        pool.Run(Scanners.Count, (scanner, _) =>
        {
            ScannedPeople met = Scanners[scanner].People;
            for (int at = 0; at < met.Numbers.Count; at++)
                texts[met.Numbers[at]] = met.Texts[at];
        });
        int[]? plainOf = PlainSpellings();
        List<int>[] newcomers = Newcomers(plainOf, pool);
        int[] before = new int[newcomers.Length + 1], personOf = PersonOfSpelling = new int[texts.Length];
        for (int piece = 0; piece < newcomers.Length; piece++)
            before[piece + 1] = before[piece] + newcomers[piece].Count;
        People = new Roster(0, before[^1], factColumns);
        pool.Run(newcomers.Length, (piece, _) =>
        {
            int person = before[piece];
            foreach (int spelling in newcomers[piece])
                People.Ids[personOf[plainOf?[spelling] ?? spelling] = person++] = texts[spelling];
        });
        for (int spelling = 0; spelling < plainOf?.Length; spelling++)
            personOf[spelling] = personOf[plainOf[spelling]];
        return Scanners.TrueForAll(scanner => scanner.People.Facts.TrueForAll(
            fact => People.TryAddFact(personOf[fact.Spelling], fact.Column, fact.Value)));
    }

    /// <summary>Null if each spelling is a person of its own.</summary>
    private int[]? PlainSpellings()
    {
        int[]? plainOf = null;
        foreach (LongScanner scanner in Scanners)
        {
            List<int> aliases = scanner.People.Aliases;
            for (int at = 0; at < aliases.Count; at += 2)
                (plainOf ??= [.. Enumerable.Range(0, names.People.Count)])[aliases[at]] = aliases[at + 1];
        }
        return plainOf;
    }

    /// <summary>Those of each piece, as far as the last piece that has any.</summary>
    private List<int>[] Newcomers(int[]? plainOf, WorkerPool pool)
    {
        int[] firstPiece = new int[names.People.Count];
        Array.Fill(firstPiece, int.MaxValue);
        pool.Run(Pieces.Count, (piece, _) => Pieces[piece].Claim(piece, firstPiece, plainOf));
        int pieces = 0;
        foreach (int piece in firstPiece)
            pieces = piece == int.MaxValue ? pieces : Math.Max(pieces, piece + 1);
        var newcomers = new List<int>[pieces];
        pool.Run(pieces, (piece, _) => newcomers[piece] = Pieces[piece].Newcomers(piece, firstPiece, plainOf));
        return newcomers;
    }

    private sealed record Stretch(LongFile File, long From, long To);
}
