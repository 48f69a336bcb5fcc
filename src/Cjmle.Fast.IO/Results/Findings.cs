namespace Cjmle.Fast.IO;

/// <summary>What a reader should see first. The report and the terminal summary share it.</summary>
internal sealed class Findings
{
    public const int Listed = 8;

    public Findings(FitOutcome run)
    {
        Matrix loadings = run.Fit.StandardizedLoadings;
        MainFactor = new int[loadings.Rows];
        double[] concern = new double[loadings.Rows], place = new double[loadings.Rows];
        for (int item = 0; item < loadings.Rows; item++)
        {
            ReadOnlySpan<double> row = loadings.Row(item);
            int main = 0;
            for (int factor = 1; factor < row.Length; factor++)
                main = Math.Abs(row[factor]) > Math.Abs(row[main]) ? factor : main;
            MainFactor[item] = double.IsNaN(row[main]) ? -1 : main;
            // The second term stays below 1, so it orders items within a factor only.
            place[item] = -main + Math.Abs(row[main]) / (1 + Math.Abs(row[main]));
            concern[item] = Concern(run, item);
        }
        ItemsByFactor = Largest(place, place.Length);
        ItemsByConcern = Largest(concern, concern.Length);
        WorstItems = ItemsByConcern[..Math.Min(Listed, ItemsByConcern.Length)];

        TopItems = new int[loadings.Columns][];
        for (int factor = 0; factor < loadings.Columns; factor++)
        {
            double[] sizes = new double[loadings.Rows];
            for (int item = 0; item < sizes.Length; item++)
            {
                sizes[item] = loadings[item, factor] == 0 || run.Fit.Solution.ThinItems[item]
                    ? double.NaN
                    : Math.Abs(loadings[item, factor]);
            }
            TopItems[factor] = Largest(sizes, Listed);
        }

        if (run.Diagnostics is not { } diagnostics)
            return;
        WorstPairs = diagnostics.ResidualPairs.AsSpan(0, Math.Min(Listed, diagnostics.ResidualPairs.Length)).ToArray();
    }

    /// <summary>For each item, the factor of its largest standardised loading; −1 for an unanswered item.</summary>
    public int[] MainFactor { get; }

    /// <summary>The estimated items, grouped by main factor, strongest first.</summary>
    public int[] ItemsByFactor { get; }

    /// <summary>For each factor, the items that load most on it, among those with enough responses to trust.</summary>
    public int[][] TopItems { get; }

    /// <summary>The estimated items, the worst-fitting first.</summary>
    public int[] ItemsByConcern { get; }

    public int[] WorstItems { get; }

    public ResidualPair[] WorstPairs { get; } = [];

    /// <summary>
    /// The positions of the largest values, largest first and earliest first among equals. NaN is left out.
    /// </summary>
    public static int[] Largest(ReadOnlySpan<double> values, int count)
    {
        var kept = new List<Ranked>();
        double floor = double.NegativeInfinity;
        for (int at = 0; at < values.Length; at++)
        {
            if (values[at] > floor)
                kept.Add(new Ranked(at, values[at]));
            if (kept.Count <= 2L * count && at < values.Length - 1)
                continue;
            kept.Sort((left, right) =>
                left.Value == right.Value ? left.At - right.At : right.Value.CompareTo(left.Value));
            if (kept.Count > count)
            {
                floor = kept[count].Value;
                kept.RemoveRange(count, kept.Count - count);
            }
        }
        int[] positions = new int[kept.Count];
        for (int at = 0; at < positions.Length; at++)
            positions[at] = kept[at].At;
        return positions;
    }

    public static double MeanSquare(FitDiagnostics diagnostics, int item) =>
        Math.Max(diagnostics.ItemInfit[item], diagnostics.ItemOutfit[item]);

    /// <summary>The RMSD beyond chance, on a scale where it meets its rule of thumb as a mean square does.</summary>
    public static double CurveGap(FitDiagnostics diagnostics, int item) =>
        diagnostics.Curves.BeyondChance[item] is > 0 and double gap
            ? 1 + (StatisticalConstants.Misfit.ItemAbove - 1) * gap / StatisticalConstants.Misfit.RmsdAbove
            : 0;

    /// <summary>
    /// Items that miss their curves come first, and weak ones before noisy ones.
    /// An item answered at random is fitted with loadings near 0, which leaves its
    /// infit and outfit at 1, so only its communality gives it away.
    /// </summary>
    private static double Concern(FitOutcome run, int item)
    {
        const double AboveAnyMisfit = 1e6;
        double communality = run.Fit.Communalities[item];
        return run.MissesCurves(item) ? AboveAnyMisfit + 2 + run.Diagnostics!.Curves.BeyondChance[item]
            : communality < StatisticalConstants.Misfit.WeakBelow || run.Diagnostics is not { } diagnostics
            ? AboveAnyMisfit + 1 - communality
            : Math.Min(AboveAnyMisfit, Math.Max(MeanSquare(diagnostics, item), CurveGap(diagnostics, item)));
    }

    private sealed record Ranked(int At, double Value);
}
