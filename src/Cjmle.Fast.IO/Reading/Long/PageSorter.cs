using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Sorts each person's responses, given in the file's order, and keeps one of each that is repeated.</summary>
internal sealed class PageSorter(ColumnSet columns)
{
    private readonly RowSorter sorter = new(columns.Names.Count);
    private readonly DuplicateRule rule = columns.Options.Duplicates;

    /// <summary>The responses dropped so far.</summary>
    public long Repeats { get; private set; }

    /// <summary>The first repeat, where none is allowed.</summary>
    public (int Row, int Column) Refused { get; private set; }

    /// <summary>False at a repeat that is refused. <paramref name="times"/> is empty, or has each entry's.</summary>
    public bool TrySort(PersonPage page, double[] times)
    {
        int[]? positionOfColumn = null;
        uint[] entries = page.Entries;
        for (int row = 0, read = 0, written = 0; row < page.Ends.Length; page.Ends[row++] = written)
        {
            int start = written, end = page.Ends[row];
            if (sorter.TrySort(entries.AsSpan(read..end)))
            {
                if (written < read)
                    entries.AsSpan(read..end).CopyTo(entries.AsSpan(written));
                (written, read) = (written + end - read, end);
                continue;
            }
            for (positionOfColumn ??= new int[columns.Names.Count]; read < end; read++)
            {
                // Positions count from 1, so that those left by earlier rows are all at most this row's start.
                ref int position = ref positionOfColumn[Entry.Index(entries[read])];
                if (position <= start)
                {
                    Move(read, written);
                    position = ++written;
                    continue;
                }
                if (rule == DuplicateRule.Refuse)
                {
                    Refused = (row, Entry.Index(entries[read]));
                    return false;
                }
                bool isEarlier = times.Length > 0 && times[read] < times[position - 1];
                if (isEarlier == (rule == DuplicateRule.First))
                    Move(read, position - 1);
                Repeats++;
            }
            sorter.TrySort(entries.AsSpan(start..written));
        }
        return true;

        void Move(int from, int to)
        {
            entries[to] = entries[from];
            if (times.Length > 0)
                times[to] = times[from];
        }
    }
}
