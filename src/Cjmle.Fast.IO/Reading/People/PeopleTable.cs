namespace Cjmle.Fast.IO;

/// <summary>A table with one row for each person, of which only some columns are kept.</summary>
internal sealed class PeopleTable
{
    private readonly string file;
    private readonly List<string> names;
    private readonly Dictionary<string, int> rowOfId = [];
    private readonly Dictionary<string, List<string>> columns = [];

    public PeopleTable(TableSource source, ReadOptions options, string[] wanted, CancellationToken cancellation)
    {
        var places = new Places([source], namesFile: true);
        using Table table = source.Open(
            new ReadOptions { HasHeader = true, Layout = ResponseLayout.Wide, Encoding = options.Encoding },
            cancellation);
        (file, names, Categorical) = (source.Name, table.Header.Names, table.Header.Categorical);
        int id = IdColumn(options.IdColumn, wanted);
        (string Name, int Cell)[] kept =
        [
            .. wanted.Distinct().Where(name => names.Contains(name, StringComparer.OrdinalIgnoreCase))
                .Select(name => (name, table.Header.Find(name, Setting.People))),
        ];
        Array.ForEach(kept, column => columns[column.Name] = []);
        var values = new PersonCells();
        while (table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            long place = Places.OfRow(0, table.Row);
            if (!table.Header.Holds(table, places, place) || table.InColumn(id).IsEmpty)
                continue;
            string key = Key(SpreadsheetText.Unguard(table.InColumn(id).ToString()));
            bool isNew = rowOfId.TryAdd(key, rowOfId.Count);
            foreach ((string name, int cell) in kept)
            {
                string value = values.Of(table.InColumn(cell));
                if (isNew)
                    columns[name].Add(value);
                else if (columns[name][rowOfId[key]] != value)
                    throw PersonCells.Conflict(places.Describe(place), key, name, value, columns[name][rowOfId[key]]);
            }
        }
    }

    /// <summary>See <see cref="TableHeader.Categorical"/>.</summary>
    public HashSet<string> Categorical { get; }

    public bool Has(string column) => columns.ContainsKey(column);

    public string Describe() => $"{file} ({Phrases.List(names)})";

    public int[] RowsOf(IReadOnlyList<string> ids)
    {
        int[] rows = [.. ids.Select(id => rowOfId.GetValueOrDefault(Key(id), -1))];
        List<string> lacking = [.. ids.Where((_, at) => rows[at] < 0)];
        return lacking.Count == 0 ? rows : throw new InvalidInputException(
            $"{file} has no row for the {(lacking.Count == 1 ? "id" : "ids")} {Phrases.List(lacking)}; it needs one "
                + $"for "
            + "every person in the responses.");
    }

    public string[] Column(string name, int[] rows) => Array.ConvertAll(rows, row => columns[name][row]);

    private static string Key(string id) =>
        Spelling.Plain(id is [.. var whole, '.', '0'] && long.TryParse(whole, out _) ? whole : id);

    private int IdColumn(string? asked, string[] wanted)
    {
        int Rank(string name) =>
            name.Equals(asked, StringComparison.OrdinalIgnoreCase) ? -1
            : wanted.Contains(name, StringComparer.OrdinalIgnoreCase) ? int.MaxValue
            : ColumnNames.IdRank(name) is >= 0 and int rank ? rank
            : ColumnNames.EndsInId(name) ? int.MaxValue - 2
            : ColumnNames.IsIndex(name) ? int.MaxValue - 1
            : int.MaxValue;

        (int column, string name) = names.Index().MinBy(one => Rank(one.Item));
        return Rank(name) < int.MaxValue
            ? column
            : throw new InvalidInputException($"{file} needs a column named 'id', and has {Phrases.List(names)}.");
    }
}
