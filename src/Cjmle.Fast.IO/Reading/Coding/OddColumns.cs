using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// Judges the columns whose name or coding sets them apart from the items, by whether they correlate as items do.
/// </summary>
internal sealed class OddColumns
{
    private const int MostJudged = 40, References = 30, FewestItems = 3, SmallestFamily = 4;

    /// <summary>Shares of the usual item's strength. A gap between the sexes gives a third of it.</summary>
    private const double LikeItems = 0.2, TraitLikeItems = 0.6, Unrelated = 0.1;

    private readonly Reading reading;
    private readonly ColumnSet columns;
    private readonly CellTally tally;

    public OddColumns(Reading reading, HashSet<int> blocked, Association association)
    {
        (this.reading, columns, tally) = (reading, reading.Columns, reading.Tally);
        if (reading.IsLong)
            return;
        List<int> open = columns.Where(column => !blocked.Contains(column) && tally.Total(column) > 0);
        List<int> named = open.FindAll(column => IsFree(column) && ColumnNames.IsCovariate(columns.Names[column]));
        foreach (int column in named)
            Dropped.Add(column);
        open.RemoveAll(Dropped.Contains);
        List<int> usual = Usual(open.FindAll(IsScale), out bool areFamilies);
        if (usual.Count >= FewestItems && usual.Count < open.Count + named.Count)
            Judge(open, named, usual, areFamilies, association);
    }

    public HashSet<int> Dropped { get; } = [];

    /// <summary>
    /// The columns outside the items' numbered families, which a name such as Q3 does not make items.
    /// </summary>
    public HashSet<int> Outsiders { get; } = [];

    private void Judge(List<int> open, List<int> named, List<int> usual, bool areFamilies, Association association)
    {
        HashSet<string?> families =
            [.. usual.Select(column => areFamilies ? ColumnNames.Family(columns.Names[column]) : "")];
        Outsiders.UnionWith(open.Except(usual).Where(column => IsFree(column)
            && !families.Contains(ColumnNames.Family(columns.Names[column])) && (IsScale(column) || areFamilies)));
        Dropped.UnionWith(Outsiders.Where(column => 2 * tally.Others(column)?.Count > tally.Total(column)));
        HashSet<int> points = [.. usual.SelectMany(tally.TokensOf)];
        bool IsCodedAlike(int column) =>
            IsScale(column) && tally.Others(column) is null && points.IsSupersetOf(tally.TokensOf(column))
            && tally.Different(column) >= Math.Min(usual.Min(tally.Different), 3);
        List<int> judged = [.. named.FindAll(IsCodedAlike), .. Outsiders.Where(IsScale)];
        if (judged.Count is 0 or > MostJudged)
            return;

        List<int> references = Association.Spread(usual, References);
        Strength[] strengths = association.Measure([.. judged, .. references], references);
        Strength typical = Strength.Median(strengths[judged.Count..]);
        Strength[] together = association.Measure(judged, judged);
        List<int> kept = [], odd = [];
        foreach ((int at, int column) in judged.Index())
        {
            (Strength own, string name) = (strengths[at], columns.Names[column]);
            double share = own.Size / typical.Size;
            if (Dropped.Contains(column))
            {
                if (typical.IsClear && own.IsClear && share >= (ColumnNames.IsTrait(name) ? TraitLikeItems : LikeItems))
                    kept.Add(column);
            }
            else if (typical.IsClear && typical.Size > 2 * Strength.Clear * own.Error
                && (share < Unrelated || !own.IsClear))
            {
                bool isOther = ColumnNames.IsLikelyCovariate(name) || areFamilies && !together[at].IsClear
                    && IsOtherScale(column, points);
                if (isOther && columns.Options.IsOrdinal != true || isOther && points.Count > 2)
                    Dropped.Add(column);
                else if (areFamilies || IsOtherScale(column, points))
                    odd.Add(column);
            }
        }
        Dropped.ExceptWith(kept);
        Note("kept-columns", kept,
            "are named like covariates, but coded and correlated like the items, and so were kept");
        Note("odd-columns", odd, "were read as items, but are unlike the others and do not correlate with them");
    }

    private bool IsFree(int column) => columns.Options.Items.Count == 0 && !columns.IsKnownItem(columns.Names[column]);

    private bool IsScale(int column) => tally.Different(column) <= OtherCells.LongestScale
        && 2 * (tally.Others(column)?.Count ?? 0) < tally.Total(column);

    private bool IsOtherScale(int column, HashSet<int> points) =>
        tally.TokensOf(column) is [.., < CellToken.MinusOne and int top] own
        && (own[0] != points.Min() || top != points.Max());

    /// <summary>
    /// The members of numbered families if they are the most, and else the columns with the commonest range.
    /// </summary>
    private List<int> Usual(List<int> scales, out bool areFamilies)
    {
        bool[] isMember = new bool[columns.Names.Count];
        foreach (List<int> family in columns.Families(scales, SmallestFamily))
            family.ForEach(column => isMember[column] = true);
        List<int> members = scales.FindAll(column => isMember[column]);
        areFamilies = 2 * members.Count > scales.Count;
        if (areFamilies || scales.Count == 0)
            return members;
        int RangeOf(int column) => tally.TokensOf(column) is [int first, ..] own ? first * 256 + own[^1] : 0;
        int commonest = HeaderFinder.Commonest(scales.ConvertAll(RangeOf).ToArray());
        return scales.FindAll(column => RangeOf(column) == commonest);
    }

    private void Note(string code, List<int> found, string what)
    {
        if (found.Count > 0)
        {
            reading.Notes.Add(new(
                code, $"These columns {what}: {Phrases.List(found.ConvertAll(column => columns.Names[column]))}.",
                $"Leave out any that is no item with {Setting.Ignore.Named()}."));
        }
    }
}
