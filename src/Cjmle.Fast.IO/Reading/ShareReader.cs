using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Gives each of several ranks the next run of people.</summary>
internal static class ShareReader
{
    /// <summary>Reads this rank's part of a list of wide files, or else its range of the bytes.</summary>
    public static Reading Read(
        IReadOnlyList<TableSource> files, ReadOptions options, RankGroup ranks, WorkerPool pool,
        CancellationToken cancellation)
    {
        if (files.Any(file => file.Path == TableFile.StandardInput))
            throw new InvalidInputException("Several ranks cannot share standard input; give a file.");

        var reading = new Reading(files, options, null, cancellation);
        RangeScan? scan = null;
        ranks.Together(() =>
        {
            using Table table = reading.Open(0, out LongColumns? at);
            if (at is not null || files.Count > 1)
                return;
            var rows = new WideRows(table.Header, reading.Columns, reading.Places);
            scan = reading.Scan(table, rows, 0, ranks, pool);
            reading.Close(table, rows);
        });

        if (files.Count > 1 && !reading.IsLong)
        {
            ranks.Together(() =>
                reading.ReadFiles((int)Cut(files.Count, ranks, 0), (int)Cut(files.Count, ranks, 1), pool));
        }
        else if (reading.IsLong && LongRanges.ReadAll(reading, ranks, pool) is { } share)
        {
            return share;
        }
        else if (ranks.All(scan is { NeedsOrder: false }))
        {
            ranks.Together(() => reading.Add(scan!));
        }
        else
        {
            ranks.Together(() => reading = ReadInOrder(files, options, ranks, pool, cancellation));
        }
        return reading;
    }

    /// <summary>
    /// For input that has no places to cut it at: one pass counts the people, and another keeps this rank's.
    /// </summary>
    private static Reading ReadInOrder(
        IReadOnlyList<TableSource> files, ReadOptions options, RankGroup ranks, WorkerPool pool,
        CancellationToken cancellation)
    {
        var count = new Reading(files, options, null, cancellation) { Kept = (0, 0) };
        count.ReadFiles(0, files.Count, pool);
        var reading = new Reading(files, options, null, cancellation)
        {
            Kept = (Cut(count.People, ranks, 0), Cut(count.People, ranks, 1)),
        };
        reading.ReadFiles(0, files.Count, pool);
        reading.Notes.Add(new(
            "",
            "This input cannot be cut into byte ranges, so each rank read through all of it to keep its share; "
            + "plain CSV files are faster."));
        return reading;
    }

    private static long Cut(long count, RankGroup ranks, int side) => count * (ranks.Rank + side) / ranks.Size;
}
