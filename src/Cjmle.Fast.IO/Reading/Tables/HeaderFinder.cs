using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Tells titles, the header and rows of question wording from the data, by a file's first rows.</summary>
internal sealed class HeaderFinder
{
    public static ReadNote NoHeader => new(
        "no-header", "The file has no header, so its first row was read as data.",
        $"If that row names the items, add {Setting.Header.Named("yes")}.");

    private const int RowsSearched = 30;

    private readonly List<TextRow> rows;
    private readonly int width;

    // For each column, by how many its numbers and responses outnumber its other text in the later rows.
    private readonly int[] valueLead;
    private readonly List<ReadNote> notes = [];

    private HeaderFinder(List<TextRow> rows)
    {
        this.rows = rows;
        int[] widths = new int[rows.Count - rows.Count / 2];
        for (int at = 0; at < widths.Length; at++)
            widths[at] = rows[rows.Count / 2 + at].Cells.Length;
        width = Commonest(widths);
        valueLead = new int[width];
        for (int at = Math.Max(Math.Max(1, rows.Count / 2), rows.Count - 9); at < rows.Count; at++)
        {
            string[] cells = rows[at].Cells;
            for (int column = 0; column < Math.Min(width, cells.Length); column++)
                valueLead[column] += Kind(cells[column]);
        }
    }

    /// <summary>Null if the rows are all blank.</summary>
    public static TableHeader? Find(List<TextRow> firstRows, bool? hasHeader)
    {
        List<TextRow> rows = firstRows.FindAll(row => Array.Exists(row.Cells, cell => cell.Length > 0)
            && !row.Cells[0].StartsWith("```", StringComparison.Ordinal));
        if (rows.Count == 0)
            return null;
        var finder = new HeaderFinder(rows);
        int header = hasHeader == false || hasHeader is null && finder.AreFixedWidth()
            ? -1
            : finder.FindNames(hasHeader == true);
        return header < 0 ? finder.WithoutNames(firstRows) : finder.WithNames(header);
    }

    /// <summary>The most frequent count, and of equally frequent ones the first.</summary>
    public static int Commonest(ReadOnlySpan<int> counts)
    {
        Dictionary<int, int> times = [];
        foreach (int count in counts)
            times[count] = times.TryGetValue(count, out int before) ? before + 1 : 1;
        int best = counts[0];
        foreach (int count in counts)
            best = times[count] > times[best] ? count : best;
        return best;
    }

    /// <summary>1 for a number or a response, 0 for a missing one, and −1 for other text.</summary>
    private static int Kind(string cell) => CellToken.Of(cell) switch
    {
        CellToken.Missing => 0,
        CellToken.Other => CellToken.TryNumber(cell, out _) ? 1 : -1,
        >= CellToken.FirstLetter => -1,
        _ => 1,
    };

    private static InvalidInputException Ambiguous(TextRow row) =>
        InvalidInputException.Of(
            $"Row {row.Number} could be item numbers or a person's responses; "
            + $"say which with {Setting.Header.Named("yes")} or {Setting.Header.Named("no")}.");

    /// <summary>Lines such as S001101101 are all data, though they start like names.</summary>
    private bool AreFixedWidth() =>
        width == 1 && rows.Count > 1 && rows[0].Cells[0].Count(char.IsAsciiDigit) >= 4
        && rows.TrueForAll(row => row.Cells[0].Length == rows[0].Cells[0].Length);

    private int FindNames(bool required)
    {
        int best = -1, mostNames = 0;
        for (int at = 0; at < Math.Min(rows.Count, RowsSearched); at++)
        {
            string[] cells = rows[at].Cells;
            var distinct = new HashSet<string>(cells);
            distinct.Remove("");
            // R and pandas leave the column of row names unnamed.
            int names = distinct.Count
                + (cells[0].Length == 0 || cells.Length == width - 1 && cells.Length > 1 ? 1 : 0);
            bool fills = 2 * Array.FindAll(cells, cell => cell.Length > 0).Length >= width
                || Array.Exists(cells, ColumnNames.IsId);
            bool isText = IsText(cells);
            if (isText
                || best < 0 && fills
                    && (required || Array.Exists(cells, ColumnNames.IsId) || IsItemNumbers(at, distinct.Count)))
            {
                if (fills && names > mostNames && (cells.Length > 1 || width == 1 || at == rows.Count - 1))
                    (best, mostNames) = (at, names);
                if (!isText)
                    break;
            }
            else if (cells.Length >= width && fills
                && (best >= 0 && mostNames >= width || distinct.Count > 2 || at >= rows.Count / 2))
            {
                break;
            }
        }
        return best < 0 && required ? 0 : best;
    }

    /// <summary>Whether a row has text where the later rows have values.</summary>
    private bool IsText(string[] cells)
    {
        int lead = 0;
        for (int column = 0; column < cells.Length; column++)
            lead += column >= width || valueLead[column] >= 0 ? Kind(cells[column]) : 0;
        return lead < 0
            || lead == 0 && !Array.Exists(valueLead, values => values > 0)
                && !Array.Exists(cells, cell => Kind(cell) > 0);
    }

    /// <summary>Whether a row of different numbers names the items, as 1,2,3,… or 101,102,… may.</summary>
    private bool IsItemNumbers(int at, int distinct)
    {
        string[] cells = rows[at].Cells;
        int first = cells[0].Length == 0 ? 1 : 0;
        if (distinct < 3 || distinct != cells.Length - first || cells.Length < width - 1)
            return false;
        int largest = TableHeader.LargestResponse(rows[(at + 1)..].ConvertAll(row => row.Cells), except: 0), beyond = 0;
        bool counts = true;
        for (int column = first; column < cells.Length; column++)
        {
            if (!CellToken.TryNumber(cells[column], out double number))
                return false;
            counts &= column == first
                || CellToken.TryNumber(cells[column - 1], out double previous) && number == previous + 1;
            beyond += number > largest && at + 1 < rows.Count && column < rows[^1].Cells.Length
                && CellToken.Of(rows[^1].Cells[column]) is <= 10 or CellToken.Missing
                ? 1
                : 0;
        }
        if (2 * beyond >= distinct || counts && (beyond > 0 || first == 1))
            return true;
        return counts && at == 0 ? throw Ambiguous(rows[at]) : false;
    }

    private TableHeader WithNames(int header)
    {
        NoteTitle(header);
        List<string> names = [.. Array.ConvertAll(rows[header].Cells, SpreadsheetText.Unguard)];
        // NumPy's savetxt writes the header as a comment.
        if (names[0] == "#" && names.Count == width + 1)
            names.RemoveAt(0);
        else if (names[0] is ['#', ' ', _, ..])
            names[0] = names[0][2..];
        int first = header + 1;
        while (first < rows.Count && IsWording(first, names))
            first++;
        if (first > header + 1)
        {
            notes.Add(new(
                "skipped-rows",
                $"Passed over {Phrases.Count(first - header - 1, "row")} of wording or units below the header."));
        }

        List<TextRow> body = rows[first..];
        if (LacksRowNames(names, body))
            names.Insert(0, "");
        bool allLonger = body.Count > 0 && body.TrueForAll(row => row.Cells.Length == width) && width > names.Count
            && IsEmptyFrom(body, names.Count);
        int padded = allLonger ? width : names.Count;
        while (names.Count > 1 && names[^1].Length == 0 && IsEmptyFrom(body, names.Count - 1))
            names.RemoveAt(names.Count - 1);
        return Finish(names, body, padded) with { FirstRow = rows[first - 1].Number + rows[first - 1].Lines };
    }

    private TableHeader WithoutNames(List<TextRow> firstRows)
    {
        int first = 0;
        while (first < rows.Count / 2 && IsTitle(rows[first].Cells))
            first++;
        NoteTitle(first);
        List<TextRow> body = rows[first..];
        TableHeader header = Finish([.. new string[width]], body, width);
        int ids = width > 1 && TableHeader.LooksLikeIds(header.Sample, 0) ? 1 : 0;
        for (int column = 0; column < width; column++)
            header.Names[column] = column < ids ? "id" : "item" + Phrases.Number(column + 1 - ids);
        notes.Add(NoHeader);
        long firstRow = first > 0
            ? body[0].Number
            : firstRows.Find(row => row.Cells.Length == width || row == body[0])!.Number;
        return header with { IsNamed = false, FirstRow = firstRow };
    }

    private bool IsTitle(string[] cells) =>
        Kind(cells[0]) < 0
        && (cells.Length < width || IsText(cells) && width > 1 && cells[1].Length == 0 && valueLead[0] > 0)
        && !Array.Exists(cells, cell => cell.Length == 1);

    private TableHeader Finish(List<string> names, List<TextRow> body, int padded)
    {
        ReadLimits.CheckColumns(names.Count);
        if (names.Exists(name => name?.Length > ReadLimits.CellLength))
            throw ReadLimits.LongCell("The header");
        List<string[]> sample = body.FindAll(row => row.Cells.Length >= names.Count).ConvertAll(row => row.Cells);
        return new TableHeader(names, sample) { Padding = padded - names.Count, Notes = notes };
    }

    private void NoteTitle(int count)
    {
        if (count > 0)
        {
            notes.Add(new(
                "skipped-rows",
                $"Passed over {Phrases.Count(count, "row")} above the table, "
                + $"starting {Phrases.Quote(Array.Find(rows[0].Cells, cell => cell.Length > 0)!)}."));
        }
    }

    /// <summary>Qualtrics' second and third header rows, a row of questions, or a row of units with no id.</summary>
    private bool IsWording(int at, List<string> names)
    {
        static bool IsImportIds(TextRow row) => row.Cells[0].StartsWith("{\"ImportId\"", StringComparison.Ordinal);

        string[] cells = rows[at].Cells;
        if (IsImportIds(rows[at]) || at + 1 < rows.Count && IsImportIds(rows[at + 1]))
            return true;
        int texts = 0, sentences = 0;
        for (int column = 0; column < Math.Min(width, cells.Length); column++)
        {
            int kind = valueLead[column] > 0 ? Kind(cells[column]) : 0;
            if (kind > 0)
                return false;
            texts -= kind;
            sentences += kind < 0 && cells[column].Contains(' ', StringComparison.Ordinal) ? 1 : 0;
        }
        int id = names.FindIndex(ColumnNames.IsId);
        return texts >= 2 && (2 * sentences > texts || id >= 0 && id < cells.Length && cells[id].Length == 0);
    }

    /// <summary>Whether the header is one cell short, as R's write.table leaves it.</summary>
    private bool LacksRowNames(List<string> names, List<TextRow> body)
    {
        if (body.Count == 0 || width != names.Count + 1 || body[0].Cells.Length != width)
            return false;
        List<string[]> sample = body.FindAll(row => row.Cells.Length == width).ConvertAll(row => row.Cells);
        bool namesIds = ColumnNames.IsId(names[0]) || names[0].Length == 0;
        if (IsEmptyFrom(body, names.Count)
            && (namesIds || !body[0].StartsQuoted && valueLead[0] < 0 && !names.Exists(ColumnNames.IsId)))
        {
            return false;
        }
        if (body[0].StartsQuoted && sample.DistinctBy(cells => cells[0]).Count() == sample.Count)
            return true;
        return sample.Count > 1 && TableHeader.LooksLikeIds(sample, 0)
            && (!namesIds || TableHeader.LooksLikeIds(sample, 1));
    }

    private static bool IsEmptyFrom(List<TextRow> body, int column) =>
        body.TrueForAll(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) < column);
}
