using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Reads a long-form file a batch of people at a time, in constant memory if each person's rows are together. Only
/// the end can show that they are, so the whole file is read before the first batch. Plain text on disk is then read
/// again, and anything else comes back from <see cref="SpilledRows"/>. If they are not, all of it is held.
/// </summary>
internal sealed class LongBatches : IDisposable
{
    private const int BatchBytes = 1 << 24;

    private readonly Queue<long> batchEnds = [];
    private readonly LongRanges? ranges;
    private readonly HeldRows? held;
    private readonly SpilledRows? spilled;
    private long done;

    public LongBatches(Reading reading, Table table, LongColumns at)
    {
        using WorkerPool pool = WorkerPool.Rent(reading.Columns.Options.Threads, reading.Cancellation);
        ranges = LongRanges.Open(reading);
        Reading? read = ranges is null ? null : Survey(ranges, reading, pool);
        Reading = read ?? reading;
        if (read is not null)
            return;

        batchEnds.Clear();
        LongRoles roles = reading.BeginLong(table.Header, at);
        var rows = new LongRows(reading);
        (held, spilled) = (rows.Held, new SpilledRows(reading, roles));
        try
        {
            rows.Add(table, roles, 0, spilled);
            spilled.Finish(held);
            rows.Finish();
            reading.People += spilled.People;
        }
        catch
        {
            spilled.Dispose();
            throw;
        }
    }

    /// <summary>All that the file holds is known to it. It may already have pages.</summary>
    public Reading Reading { get; }

    /// <summary>Adds the next people to the reading's pages, unless it has some. False if there are none.</summary>
    public bool ReadPages()
    {
        while (Reading.Pages.Count == 0 && batchEnds.TryDequeue(out long end))
        {
            using WorkerPool pool = WorkerPool.Rent(Reading.Columns.Options.Threads, Reading.Cancellation);
            Reading.Pages.AddRange(ranges!.Read(done, end, RankGroup.Alone, pool, isFirstTime: false)
                ?? throw new InvalidInputException("The file changed while it was read."));
            done = end;
        }
        while (Reading.Pages.Count == 0 && spilled?.TryRead(held!) == true)
            Reading.Pages.AddRange(held!.TakePages(Reading.Cancellation));
        return Reading.Pages.Count > 0;
    }

    public void Dispose() => spilled?.Dispose();

    /// <summary>Cuts the file between people, and checks each batch. Null if it has to be read in order.</summary>
    private Reading? Survey(LongRanges text, Reading like, WorkerPool pool)
    {
        LongFile file = text.Files[0];
        int bytes = like.Columns.Options.Scaled(BatchBytes);
        if (text.Length <= bytes)
            return LongRanges.ReadAll(like, RankGroup.Alone, pool);
        using var recurring = new RecurringIds(like.Columns.Options);
        for (long from = 0, to; from < text.Length && !recurring.AreFound; from = to)
        {
            batchEnds.Enqueue(to = file.NextPerson(file.Start + from + bytes) - file.Start);
            if (text.Read(from, to, RankGroup.Alone, pool) is not { } pages)
                return null;
            pages.ForEach(page => recurring.Add(page.Ids!));
        }
        recurring.Finish();
        if (!recurring.AreFound)
            return text.Finish(RankGroup.Alone);
        batchEnds.Clear();
        return LongRanges.ReadAll(like, RankGroup.Alone, pool);
    }
}
