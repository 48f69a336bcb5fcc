using Dif = Cjmle.Fast.StatisticalConstants.Dif;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Chooses, within quadratic models of the groups, the items that link them. The most biased items are freed first,
/// until the rest show no more bias.
/// </summary>
internal sealed class AnchorSearch(GroupLinker linker, int factors, double rate)
{
    /// <summary>The items by their first tests, against all the others; the worst first.</summary>
    private int[]? ranked;

    public bool[] IsFreed { get; } = new bool[linker.Compared.Length];

    public bool AreAnchorsFixed { get; private set; }

    /// <summary>Benjamini and Hochberg's adjusted p-values; NaN where there is no test.</summary>
    public static double[] Adjusted(ItemTest[] tests)
    {
        int[] order =
            [.. Enumerable.Range(0, tests.Length).Where(at => tests[at].Degrees > 0).OrderBy(at => tests[at].LogP)];
        double[] adjusted = Array.ConvertAll(tests, _ => double.NaN);
        double least = 1;
        for (int rank = order.Length; rank > 0; rank--)
        {
            adjusted[order[rank - 1]] = least =
                Math.Min(least, Math.Exp(tests[order[rank - 1]].LogP) * order.Length / rank);
        }

        return adjusted;
    }

    /// <summary>Frees the items that are the most clearly biased, and returns them.</summary>
    public int[] FreeStrongest(ItemTest[] tests, IEnumerable<int> spared)
    {
        ranked ??=
            [.. tests.Index().Where(one => one.Item.Degrees > 0).OrderBy(one => one.Item.LogP)
                .Select(one => one.Index)];
        int[] biased = [.. Flagged(tests).Where(item => !IsFreed[item]).Except(spared)];
        int[] strongest = [.. biased.TakeWhile(item => tests[item].LogP <= Dif.FreedTogether * tests[biased[0]].LogP)];
        Free(strongest);
        return strongest;
    }

    /// <summary>An item is freed or cleared at most once, so this ends.</summary>
    public ItemTest[] Purify(Func<ItemTest[]> test)
    {
        int shared = linker.Compared.Count(groups => groups.Length > 1);
        HashSet<int> tried = [];
        while (true)
        {
            ItemTest[] tests = test();
            int[] flagged = Flagged(tests);

            if (AreAnchorsFixed)
                return tests;
            int[] changed = [.. Enumerable.Range(0, tests.Length).Where(item => IsFreed[item]).Except(flagged)];
            Array.ForEach(changed, item => IsFreed[item] = false);
            changed = changed.Length > 0 ? changed : FreeStrongest(tests, tried);
            if (changed.Length == 0)
                return tests;
            tried.UnionWith(changed);
            if (2 * IsFreed.Count(own => own) > shared)
                FixAnchors(ranked!, shared);
        }
    }

    /// <summary>The worst first.</summary>
    private int[] Flagged(ItemTest[] tests) =>
        [.. Adjusted(tests).Index().Where(p => p.Item <= rate).Select(p => p.Index).OrderBy(item => tests[item].LogP)];

    /// <summary>
    /// Purifying assumes that most items are fair. Where it finds that they are not, its path is arbitrary, and the
    /// anchors are the items that did best against all the others.
    /// </summary>
    private void FixAnchors(int[] worstFirst, int shared)
    {
        Array.Clear(IsFreed);
        Free([.. worstFirst.Take(shared - Math.Max(factors, (int)(Dif.LeastAnchorShare * shared)))]);
        AreAnchorsFixed = true;
    }

    /// <summary>In this order, all but those without which the groups would hardly be linked.</summary>
    private void Free(int[] items)
    {
        Array.ForEach(items, item => IsFreed[item] = true);
        if (items.Length == 0 || linker.IsFirm(IsFreed))
            return;
        Array.ForEach(items, item => IsFreed[item] = false);
        if (items.Length == 1)
            return;
        Free(items[..(items.Length / 2)]);
        Free(items[(items.Length / 2)..]);
    }
}
