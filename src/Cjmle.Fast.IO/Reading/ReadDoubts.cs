using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>The warnings that can be given only once the whole input has been read and coded.</summary>
internal static class ReadDoubts
{
    public static void NoteColumns(Reading reading, List<string> unfit, List<string> items)
    {
        (ColumnSet columns, List<ReadNote> notes) = (reading.Columns, reading.Notes);
        string[] aside =
        [
            .. columns.SetAside.Concat(unfit).Where(name => !ColumnNames.IsNeverItem(name) && !ColumnNames.IsIndex(name)
                && !ColumnNames.EndsInId(name) && !ColumnNames.IsId(name)
                && !notes.Exists(note => note.Code is "total-column" or "lone-scale"
                    && note.Message.Contains(Phrases.Quote(name), StringComparison.Ordinal))),
        ];
        if (aside.Length > 0)
        {
            notes.Add(new(
                "columns-set-aside", $"These were set aside as not being items: {Phrases.List(aside)}.",
                $"To choose the items yourself, give {Setting.Items.Named()} or {Setting.Ignore.Named()}."));
        }
        if (reading.Repeats > 0)
        {
            string order =
                reading.OrderColumn is { } name ? $"by {Phrases.Quote(name)}" : $"in the {columns.Noun}'s order";
            notes.Add(new(
                "repeated-responses",
                $"Dropped {Phrases.Count(reading.Repeats, "repeated response")}, "
                + $"keeping the {(columns.Options.Duplicates == DuplicateRule.First ? "first" : "last")} of each "
                    + $"{order}.",
                reading.OrderColumn is null && reading.IsLong
                    ? $"If the {columns.Noun} is not in order of time, add a column 'attempt' or 'timestamp'." : ""));
        }
        if (items.GroupBy(Spelling.Caseless).FirstOrDefault(alike => alike.Count() > 1) is { } twins
            && !twins.All(columns.IsKnownItem))
        {
            notes.Add(new(
                "similar-names",
                $"{Phrases.List([.. twins])} differ only in letter case, and were read as different items.",
                "If they are one item, spell it one way."));
        }
    }

    public static void NoteRows(Reading reading, ResponseMatrix responses)
    {
        const int IdsCompared = 20_000;
        (bool hasIds, List<ReadNote> notes) = (reading.IdNames.Count > 0, reading.Notes);
        if (!hasIds && !reading.Columns.IsInMemory && responses.Count(responses.People - 1) == 0)
        {
            notes.Add(new(
                "empty-rows",
                "The file ends in empty rows; as it has no ids to tell them from blank rows, "
                + "they were kept as people with no response."));
        }
        int compared = hasIds ? Math.Min(IdsCompared, responses.People) : 0;
        var seen = new HashSet<string>(compared);
        for (int person = 0; person < compared; person++)
        {
            if (responses.PersonIds[person] is not { Length: > 0 } id || seen.Add(id))
                continue;
            notes.Add(new(
                "repeated-ids",
                $"The id {Phrases.Quote(id)} is on more than one row; each row was read as a person of its own."));
            return;
        }
    }

    public static void NoteKey(Reading reading, ItemCoder?[] coders, List<ReadNote> notes)
    {
        CellTally tally = reading.Tally;
        void Note(Func<int, ItemCoder, bool> applies, string before, string advice)
        {
            string[] names =
            [
                .. reading.Columns.Names.Where((_, column) =>
                    coders[column] is { Coding.Key: not null } coder && applies(column, coder)),
            ];
            if (names.Length > 0)
                notes.Add(new("doubtful-key", $"{before}{Phrases.List(names)}.", advice));
        }

        Note(
            (column, coder) => !tally.Tokens.Exists(token => tally.Count(column, token) > 0 && coder.Value(token) == 1),
            "Nobody gave the key's answer to ", "Check the key.");
        Note(
            (column, coder) => tally.Count(column, 9) > 0 && coder.Value(9) == 0, "9 was scored as a wrong answer to ",
            $"If it means no response, add {Setting.Missing.Named("9")}.");
    }
}
