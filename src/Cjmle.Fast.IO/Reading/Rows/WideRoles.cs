using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Tells a wide table's ids, and the columns that cannot be items, from its names and first rows.</summary>
internal sealed class WideRoles
{
    private readonly TableHeader header;
    private readonly ColumnSet columns;
    private readonly bool isQualtrics;

    public WideRoles(TableHeader header, ColumnSet columns)
    {
        (this.header, this.columns) = (header, columns);
        isQualtrics = header.Names.Contains("ResponseId") || header.Names.Contains("StartDate");
        columns.Expect(header.Names);
        IdCell = columns.Options.IdColumn is { } name ? header.Find(name, Setting.Id) : header.IsArray ? -1 : FindIds();
    }

    /// <summary>The position of the ids, or −1.</summary>
    public int IdCell { get; }

    /// <summary>The columns that may be items on the face of it.</summary>
    public List<string> Candidates() =>
    [
        .. header.Names.Where((name, cell) => cell != IdCell && !columns.IsUnwanted(name)
            && (columns.IsKnownItem(name) || !columns.IsScoring && !SeemsNoItem(cell)
                && !ColumnNames.IsCovariate(name))),
    ];

    /// <summary>Stops a table of response patterns and their counts from being read as one person a row.</summary>
    public void CheckCounts()
    {
        int cell = header.Names.FindIndex(
            name => ColumnNames.IsCount(name) && !columns.IsKnownItem(name) && !columns.IsUnwanted(name));
        if (cell < 0 || columns.IsScoring || header.Sample.Count < 2)
            return;
        double[] counts =
            [.. header.Sample.Select(row => CellToken.TryNumber(row[cell], out double count) ? count : -1)];
        if (counts.Min() >= 0 && counts.Max() > TableHeader.LargestResponse(header.Sample, cell)
            && header.Sample.DistinctBy(row => string.Join(',', row.Where((_, at) => at != cell && at != IdCell)))
            .Count() == counts.Length
            && (IdCell < 0 || header.Names[cell].StartsWith("freq", StringComparison.OrdinalIgnoreCase)))
        {
            string name = header.Names[cell];
            throw new InvalidInputException(
                $"Each row seems to be a pattern of responses, and {Phrases.Quote(name)} the number of people who gave "
                + $"it; say so with {Setting.Counts.Named(name)}, or if each row is one person, "
                    + $"{Setting.Ignore.Named(name)}.");
        }
    }

    public bool SeemsNoItem(int cell)
    {
        string name = header.Names[cell];
        bool HoldsNoResponses() =>
            isQualtrics || header.Sample.Exists(row => cell < row.Length && IsNoResponse(row[cell]));
        return ColumnNames.IsNeverItem(name) || ColumnNames.IsCovariate(name) && HoldsNoResponses()
            || ColumnNames.IsIndex(name) || ColumnNames.EndsInId(name) || header.NotItems.Contains(name)
            || name == header.IndexColumn || isQualtrics && name == "Status"
            || (cell == 0 || ColumnNames.IsId(name)) && HoldsIds(cell);
    }

    private bool IsNoResponse(string cell) => columns.Token(cell) is CellToken.Other or (> 10 and < CellToken.MinusOne);

    private bool HoldsIds(int cell) =>
        header.Sample.Count > 0 && cell < header.Sample[0].Length && columns.Options.Categories.Count == 0
        && TableHeader.LooksLikeIds(header.Sample, cell);

    /// <summary>By a usual name; or else the first column, if it has no name or its cells are all different.</summary>
    private int FindIds()
    {
        List<string> names = header.Names;
        bool IsFree(int cell) => !columns.IsKnownItem(names[cell]) && !columns.IsIgnored(names[cell]);

        int best = -1, bestRank = int.MaxValue;
        for (int cell = 0; cell < names.Count; cell++)
        {
            int rank = ColumnNames.IdRank(names[cell]);
            if (rank < 0 && ColumnNames.EndsInId(names[cell]) && HoldsIds(cell))
                rank = int.MaxValue - 1;
            // 'student' or 'user' may as well be an item or a covariate.
            if (rank >= 0 && rank < bestRank && IsFree(cell)
                && (names[cell].EndsWith("id", StringComparison.OrdinalIgnoreCase) || !RepeatsResponses(cell)))
            {
                (best, bestRank) = (cell, rank);
            }
        }
        // pandas puts its index last in a Parquet file.
        if (best < 0)
            best = names.FindIndex(name => name == header.IndexColumn || name.Length > 0 && ColumnNames.IsIndex(name));
        best = best >= 0 && IsFree(best) ? best : -1;
        if (best >= 0 || names.Count < 2 || !IsFree(0))
            return best;
        return ColumnNames.IsIndex(names[0]) || !ColumnNames.IsCovariate(names[0]) && HoldsIds(0) ? 0 : -1;
    }

    private bool RepeatsResponses(int cell) =>
        header.Sample.TrueForAll(row => CellToken.Of(row[cell]) != CellToken.Other)
        && header.Sample.DistinctBy(row => row[cell]).Count() < header.Sample.Count;
}
