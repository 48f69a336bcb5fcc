using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Where a table in long form has its people, items and responses.</summary>
internal sealed record LongColumns(int Person, int Item, int Response)
{
    /// <summary>Null if the table is not in long form.</summary>
    public static LongColumns? Find(TableHeader header, ColumnSet columns)
    {
        ReadOptions options = columns.Options;
        bool asked = options.Layout == ResponseLayout.LongForm || options.ItemColumn is not null
            || options.ResponseColumn is not null;
        if (!asked
            && (options.Layout != ResponseLayout.Auto || header.IsArray
                || header.IsNamed && header.Names.Exists(columns.IsKnownItem)))
        {
            return null;
        }

        int item = options.ItemColumn is { } itemName
            ? header.Find(itemName, Setting.ItemColumn)
            : Best(header, ColumnNames.ItemRank);
        List<int> usable = [];
        for (int column = 0; column < header.Names.Count; column++)
        {
            if (!ColumnNames.IsIndex(header.Names[column]) && !columns.DescribesPeople(header.Names[column]))
                usable.Add(column);
        }
        bool isClear = asked || item >= 0 && NamesLongForm(header, item, usable.Count) || IsMelted(header, usable);
        if (item < 0 && (item = OtherId(header, usable)) >= 0)
            isClear = true;
        if (!isClear)
        {
            LongSigns.CheckSample(header, usable, columns.Noun);
            return null;
        }
        int response = options.ResponseColumn is { } responseName
            ? header.Find(responseName, Setting.ResponseColumn)
            : FindResponses(header, options);
        int person = options.IdColumn is { } idName ? header.Find(idName, Setting.Id) : FindPeople(header, item);

        // With just three columns, those not known by name come in the usual order.
        var rest = new Queue<int>(usable.Count == 3 ? usable.Except([person, item, response]) : []);
        int Or(int column, string what, Setting setting) =>
            column >= 0 || rest.TryDequeue(out column)
                ? column
                : throw new InvalidInputException(
                    $"The {columns.Noun} is in long form, but none of {Phrases.List(header.Names)} is known to hold "
                    + $"the {what}; name it with {setting.Named()}.");

        var found = new LongColumns(
            Or(person, "people", Setting.Id), Or(item, "items", Setting.ItemColumn),
            Or(response, "responses", Setting.ResponseColumn));
        return found.Person != found.Item && found.Person != found.Response && found.Item != found.Response
            ? found
            : throw new InvalidInputException(
                "In long form the people, the items and the responses need three different columns.");
    }

    private static int Best(TableHeader header, Func<string, int> rank, int except = -1)
    {
        int best = -1;
        for (int column = 0; column < header.Names.Count; column++)
        {
            if (column != except && rank(header.Names[column]) is >= 0 and int own
                && (best < 0 || own < rank(header.Names[best])))
            {
                best = column;
            }
        }
        return best;
    }

    /// <summary>A wide table too may have a 'name' and a 'score', or items called 'task' and 'answer'.</summary>
    private static bool NamesLongForm(TableHeader header, int item, int usable)
    {
        string name = header.Names[item];
        if (name.Equals("name", StringComparison.OrdinalIgnoreCase))
            return header.Names.Contains("value");
        return header.Names.Exists(ColumnNames.IsResponse)
            && (header.Names.Count == 3 || usable == 3 || name.StartsWith("item", StringComparison.OrdinalIgnoreCase)
                || !header.Sample.TrueForAll(row => CellToken.Of(row[item]) is <= 1 or CellToken.Missing));
    }

    /// <summary>What R's as.data.frame.table and melt make of a matrix.</summary>
    private static bool IsMelted(TableHeader header, List<int> usable) =>
        usable.Count == 3 && usable.ConvertAll(column => header.Names[column]) is ["Var1", "Var2", "Freq" or "value"];

    /// <summary>
    /// A column such as movieId, where all else is the person, the response and covariates; otherwise −1.
    /// </summary>
    private static int OtherId(TableHeader header, List<int> usable)
    {
        List<string> names = header.Names;
        if (!names.Exists(ColumnNames.IsResponse) || !names.Exists(ColumnNames.IsId))
            return -1;
        List<int> rest = usable.FindAll(column => !ColumnNames.IsId(names[column])
            && !ColumnNames.IsResponse(names[column]) && !ColumnNames.IsCovariate(names[column]));
        return rest is [int only] && ColumnNames.EndsInId(names[only]) ? only : -1;
    }

    /// <summary>An 'id' that never repeats, beside a person's that does, numbers the rows.</summary>
    private static int FindPeople(TableHeader header, int item)
    {
        int first = Best(header, ColumnNames.IdRank, item);
        int second = first < 0 ? -1 : Best(header, ColumnNames.IdRank, first);
        return second >= 0 && second != item && header.Names[first].Length == 2
            && TableHeader.LooksLikeIds(header.Sample, first)
            ? second
            : first;
    }

    private static int FindResponses(TableHeader header, ReadOptions options)
    {
        List<int> named =
        [
            .. Enumerable.Range(0, header.Names.Count).Where(column => ColumnNames.IsResponse(header.Names[column])),
        ];
        if (named.Count < 2)
            return named.Count == 0 ? -1 : named[0];
        bool wantsText = options.Key is not null || options.Categories.Count > 0;
        List<int> fitting = named.FindAll(column =>
            header.Sample.Exists(row => CellToken.Of(row[column]) == CellToken.Other) == wantsText);
        return fitting.Count == 1
            ? fitting[0]
            : throw new InvalidInputException(
                $"The responses could be in any of {Phrases.List(named.ConvertAll(column => header.Names[column]))}; "
                + $"say which with {Setting.ResponseColumn.Named()}.");
    }
}
