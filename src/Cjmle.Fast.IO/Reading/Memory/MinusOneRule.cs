using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// An array of integers has no NaN, so −1 usually stands for no response. It does not if it is a point of the scale:
/// beside 1 alone, beside lower numbers, or where the user or a model says so.
/// </summary>
internal sealed class MinusOneRule(MemoryData data, ColumnSet columns)
{
    private const int GlancedCells = 1 << 12, SampledPeople = 2000, SampledItems = 12, FewestPeople = 20;

    /// <summary>
    /// Of the correlations among 0 and 1, the share that makes −1 look like a point. The gaps in real tests give under
    /// 0.05, and real three-point scales from 0.12 up, with the sign reversed if some people favour both ends.
    /// </summary>
    private const double LikeAPoint = 0.1;

    private readonly bool applies = data is { IsFrame: false, Sparse: null } && data.Columns[0].Values.IsSignedInteger
        && !IsSpokenFor(columns);

    /// <summary>Judges by a few cells, so that the array hardly ever has to be read twice.</summary>
    public bool SeemsMissing()
    {
        var met = new CodesMet();
        long cells = applies ? (long)data.Rows * data.Columns.Count : 0;
        for (long cell = 0; cell < cells; cell += cells / GlancedCells | 1)
        {
            (long row, long column) = Math.DivRem(cell, data.Columns.Count);
            sbyte code = CellCodes.Of(data.Columns[(int)column].Values, row);
            met.Add(code, code == CellCodes.Empty ? CellToken.Missing : 0);
        }
        return IsMissing(met);
    }

    public bool IsMissing(CodesMet met) => applies && met is { HasMinusOne: true, Lowest: >= 0 }
        && (met is not { Lowest: 1, Highest: 1 } || columns.IsScoring || columns.Options.Categories.Count > 0);

    /// <summary>A remark, or a warning if the array leaves room for doubt.</summary>
    public ReadNote Note(Reading reading, CodesMet met)
    {
        const string Done = "In this array of integers, -1 was read as no response";
        long Total(int token) => Enumerable.Range(0, reading.Columns.Names.Count)
            .Sum(column => reading.Tally.Count(column, token));
        string? doubt = columns.IsScoring || columns.Options.Categories.Count > 0 || met.Lowest != 0 ? null
            : met.HasEmpty ? "the array has empty cells too"
            : met.Highest != 1 ? null
            : 20 * Total(0) < Total(1) ? "0 is rare, as if the responses were -1 and 1"
            : BehavesLikeAPoint(reading.Columns) ? "it goes with the other responses, as a point of the scale would"
            : null;
        return doubt is null
            ? new("", Done + ".")
            : new(
                "assumed-missing", $"{Done}, though {doubt}.",
                $"If that is right, say so with {Setting.Missing.Named("-1")}; if not, list the responses with "
                + $"{Setting.Categories.Named()}.");
    }

    private static bool IsSpokenFor(ColumnSet columns)
    {
        static bool Lists(IEnumerable<string?> texts) => texts.Any(text => CellToken.Of(text) == CellToken.MinusOne);
        static bool Takes(ItemCoding coding) => Lists([coding.Key, .. coding.Labels]) || coding.Cuts is [<= 0, ..];

        ReadOptions options = columns.Options;
        return Lists([.. columns.MissingCodes, .. options.Categories, .. options.Key?.Values ?? []])
            || options.Cuts is [<= 0, ..]
            || options.Categories.Count == 0 && columns.Model?.Coding?.Items.Any(Takes) == true;
    }

    /// <summary>
    /// Whether passing from −1 to more goes with the other items as passing from 0 to 1 does. If −1 marks a gap, it
    /// hardly goes with them at all.
    /// </summary>
    private bool BehavesLikeAPoint(ColumnSet read)
    {
        HashSet<string> names =
            [.. Association.Spread(read.Where(_ => true), SampledItems).Select(at => read.Names[at])];
        int people = Math.Min(SampledPeople, data.Rows);
        int[][] sample =
        [
            .. data.Columns.Where(column => names.Contains(column.Name)).Select(column => Enumerable.Range(0, people)
                .Select(person => (int)column.Values.Integer((long)person * data.Rows / people)).ToArray()),
        ];
        double agreement = 0, size = 0, variance = 0;
        foreach (int[] item in sample)
        {
            foreach (int[] other in sample.Where(other => other != item))
            {
                // By the item's −1, 0 or 1, and then the other's.
                int[] n = new int[9];
                for (int person = 0; person < people; person++)
                    n[3 * Math.Sign(item[person]) + Math.Sign(other[person]) + 4]++;
                if (n[4] + n[5] + n[7] + n[8] < FewestPeople)
                    continue;
                double upper = Correlation(n[4], n[5], n[7], n[8]);
                agreement += upper * Correlation(n[1], n[2], n[4] + n[7], n[5] + n[8]);
                size += upper * upper;
                variance += upper * upper / (n[1] + n[2] + n[4] + n[5] + n[7] + n[8]);
            }
        }
        return Math.Abs(agreement) > Math.Max(LikeAPoint * size, Strength.Clear * Math.Sqrt(variance));
    }

    /// <summary>Of a two-by-two table, row by row; 0 if a margin is empty.</summary>
    private static double Correlation(double a, double b, double c, double d) =>
        (a * d - b * c) / Math.Sqrt(Math.Max(1, (a + b) * (c + d) * (a + c) * (b + d)));
}
