using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Spreads a column of strings such as 0110.1 over one column for each character.</summary>
internal sealed class DigitStrings : Table
{
    private const int ShortestRecognised = 4;

    private readonly Table table;
    private readonly Places places;
    private readonly int file, column, length, idWidth;
    private readonly ReadNote[] notes = [];

    private DigitStrings(Table table, int column, int? givenIdWidth, Places places, int file)
    {
        (this.table, this.column, this.places, this.file) = (table, column, places, file);
        TableHeader packed = table.Header;
        int whole = HeaderFinder.Commonest(
            [.. packed.Sample.Select(row => row[column].Length).Where(count => count > 0).DefaultIfEmpty()]);
        idWidth = givenIdWidth
            ?? (packed.Names.Count > 1
                ? 0
                : LeadingIds.Width([.. packed.Sample.Select(row => row[column]).Where(text => text.Length == whole)]));
        length = whole - idWidth;
        if (length <= 0)
        {
            throw InvalidInputException.Of(
                $"{Setting.IdWidth.AsSubject($"{idWidth}")} leaves no responses in strings of "
                + $"{Phrases.Count(whole, "character")}.");
        }
        List<string> names = [.. packed.Names.Where((_, at) => at != column)];
        if (!packed.IsNamed)
            names = [.. names.Select((_, at) => at == 0 && idWidth == 0 ? "id" : "column" + Phrases.Number(at + 1))];
        if (idWidth > 0)
            names.Add("id");
        if (idWidth > 0 && givenIdWidth is null)
        {
            notes =
            [
                new(
                    "assumed-ids",
                    $"Each string starts with a running number, so its id was taken to be the first "
                    + $"{Phrases.Count(idWidth, "character")}.",
                    $"If that is wrong, give {Setting.IdWidth.Named()}."),
            ];
        }
        ReadLimits.CheckColumns(length);
        Header = new TableHeader([.. names, .. new NumberedNames("item", length)], packed.Sample.ConvertAll(Spread))
        {
            NotItems = [.. names],
            Categorical = packed.Categorical,
        };
    }

    public override string Format => "strings of digits in " + table.Format;

    public override TableHeader Header { get; }

    public override long Row => table.Row;

    public override IEnumerable<ReadNote> Notes => table.Notes.Concat(notes);

    public override int Count => Header.Names.Count;

    public override ReadOnlySpan<char> this[int at]
    {
        get
        {
            int item = at - (Count - length);
            if (item < (idWidth > 0 ? -1 : 0))
                return table.InColumn(at < column ? at : at + 1);
            ReadOnlySpan<char> text = table.InColumn(column);
            return text.IsEmpty ? [] : (item < 0 ? text[..idWidth] : text.Slice(idWidth + item, 1)).Trim();
        }
    }

    /// <summary>
    /// The table spread out, if all that it holds beside ids and covariates is one column of such strings.
    /// </summary>
    public static Table? Find(Table table, ColumnSet columns, Places places, int file)
    {
        TableHeader header = table.Header;
        bool asked = columns.Options.Layout == ResponseLayout.Digits || columns.Options.IdWidth is not null;
        List<string> others =
            header.Names.FindAll(name => !ColumnNames.IsCovariate(name) && !columns.DescribesPeople(name));
        if (!asked
            && (columns.Options.Layout != ResponseLayout.Auto || header.IsArray || others.Count > 2
                || header.IsNamed && others.Exists(columns.IsKnownItem)))
        {
            return null;
        }

        int best = -1, longest = asked ? 1 : ShortestRecognised;
        for (int column = 0; column < header.Names.Count; column++)
        {
            string name = header.Names[column];
            string[] texts = [.. header.Sample.Select(row => row[column]).Where(text => text.Length > 0)];
            if (texts.Length == 0 || texts[0].Length < longest || columns.DescribesPeople(name)
                || header.IsNamed && (ColumnNames.IsId(name) || ColumnNames.IsCovariate(name)))
            {
                continue;
            }
            if (asked
                || 2 * texts.Count(text => (IsDigits(text) || header.Names.Count == 1 && EndsInDigits(text)
                        || text.Length == columns.Options.Key?.Count && text.All(char.IsAsciiLetter))
                    && text.Length == texts[0].Length) > texts.Length)
            {
                (best, longest) = (column, texts[0].Length);
            }
        }
        if (best < 0 && asked)
        {
            throw new InvalidInputException(
                $"The {columns.Noun} has no column of strings of responses, which {Setting.Layout.Named("digits")} "
                + "asks for.");
        }
        int? idWidth = table.Format == FixedWidthText.Format && header.Names.Count > 1 ? 0 : columns.Options.IdWidth;
        return best < 0 ? null : new DigitStrings(table, best, idWidth, places, file);
    }

    public override bool Read()
    {
        while (table.Read())
        {
            long place = Places.OfRow(file, Row);
            if (!table.Header.Holds(table, places, place) || table.IsEmptyFrom(0))
                continue;
            int count = table.InColumn(column).Length;
            return count == idWidth + length || count == 0
                ? true
                : throw InvalidInputException.Of(
                    $"{places.Describe(place)} has {Phrases.Count(Math.Max(0, count - idWidth), "response")}, "
                    + $"but the other rows have {length}.");
        }
        return false;
    }

    public override void Dispose() => table.Dispose();

    public static bool IsDigits(string text) => text.All(next => next is (>= '0' and <= '9') or '.' or ' ');

    private static bool EndsInDigits(string text) =>
        text.Length > ShortestRecognised && IsDigits(text[^ShortestRecognised..]);

    private string[] Spread(string[] row)
    {
        string text = row[column].PadRight(idWidth + length);
        string[] id = idWidth > 0 ? [text[..idWidth].Trim()] : [];
        return
        [
            .. row.Take(table.Header.Names.Count).Where((_, at) => at != column), .. id,
            .. text.Substring(idWidth, length).Select(response => response.ToString().Trim()),
        ];
    }
}
