namespace Cjmle.Fast.IO;

/// <summary>The item names of long-form data. Spellings that differ only in letter case are one item.</summary>
internal sealed class LongItems(ColumnSet columns)
{
    private readonly Dictionary<string, Spelt> spellings = [];
    private readonly Dictionary<string, int> columnOfItem = [];

    /// <summary>The name's column, or <see cref="ColumnSet.LeftOut"/>. So many more rows spell it so.</summary>
    public int Find(ReadOnlySpan<char> name, long rows)
    {
        if (!spellings.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out Spelt? spelt))
            spellings[name.ToString()] = spelt = new Spelt(Place(name.ToString()));
        spelt.Uses += rows;
        return spelt.Column;
    }

    /// <summary>Gives each item its commonest spelling.</summary>
    public void Finish(List<ReadNote> notes)
    {
        List<string> merged = [];
        foreach (IGrouping<int, KeyValuePair<string, Spelt>> item in spellings.GroupBy(spelt => spelt.Value.Column))
        {
            if (item.Key < 0 || item.DistinctBy(spelt => Spelling.Plain(spelt.Key)).Count() == 1)
                continue;
            if (!columns.IsKnownItem(columns.Names[item.Key]))
                columns.Rename(item.Key, SpreadsheetText.Unguard(item.MaxBy(spelt => spelt.Value.Uses).Key));
            merged.Add(columns.Names[item.Key]);
        }
        if (merged.Count > 0)
        {
            notes.Add(new(
                "merged-names", $"Names that differ only in letter case were read as one item: {Phrases.List(merged)}.",
                $"To keep them apart, name each with {Setting.Items.Named()}."));
        }
    }

    private int Place(string name)
    {
        string key = columns.IsKnownItem(name) || columns.IsUnwanted(name) ? $" {Spelling.Plain(name)}"
            : Spelling.Caseless(name);
        return columnOfItem.TryGetValue(key, out int column)
            ? column
            : columnOfItem[key] = columns.Place(SpreadsheetText.Unguard(name));
    }

    private sealed class Spelt(int column)
    {
        public int Column => column;

        public long Uses { get; set; }
    }
}
