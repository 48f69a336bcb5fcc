using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Dif = Cjmle.Fast.StatisticalConstants.Dif;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Tests every item of a fit with groups. The most biased items are freed first, and leave the anchor set, until the
/// rest show no more bias.
/// </summary>
internal sealed class DifAnalysis
{
    private readonly FactorModel model;
    private readonly Background background;
    private readonly WorkerPool pool;
    private readonly double rate;
    private readonly InformationIndex index;
    private readonly GroupSample[] samples;

    /// <summary>For each item, the groups that answered it often enough; the reference first, if it did.</summary>
    private readonly int[][] compared;
    private readonly bool[] isFreed;
    private readonly bool hasZeros;

    /// <summary>For an item that a cautious step freed, its test at that time.</summary>
    private readonly ItemTest?[] cautiousTests;

    /// <summary>The shared loadings that stay, so that the factors cannot turn.</summary>
    private readonly int[] markers;

    private bool areAnchorsFixed;

    /// <summary>The items flagged while all others were anchors, the worst first.</summary>
    private int[]? firstFlagged;

    private Matrix coefficients;
    private GroupQuadratic[] quadratics = [];

    public DifAnalysis(ResponseMatrix responses, Solution fit, double rate, Machine machine)
    {
        (model, background, pool, this.rate) = (fit.Model, responses.Background!, machine.Pool, rate);
        // Anchors are tested like any item. A loading of exactly 0 was held there.
        int[] Free(ItemParameters item) =>
        [
            .. Enumerable.Range(0, item.Loadings.Length + item.Intercepts.Length)
                .Where(at => at >= model.Factors || item.Loadings[at] != 0),
        ];
        index = MarginalInformation.Index(
            [.. model.Items.Select(Free)], model.Factors, background, Identification.AxesAndScale, isOneGroup: true);
        int groups = background.Coding.Populations;
        if (index.Count > Dif.MostParameters || groups * Math.Pow(index.Count, 2) > Dif.MostNumbers)
        {
            throw InvalidInputException.Of(
                $"With {groups} groups, the tests take at most "
                + $"{Math.Min(Dif.MostParameters, Math.Sqrt(Dif.MostNumbers / groups)):N0} parameters, and the model "
                + $"has {index.Count:N0}. Test the items in parts, with {Setting.Items.Named()}.");
        }

        responses = CategoryCoding.ToCategories(responses, [.. model.Items], pool);
        samples = [.. Enumerable.Range(0, groups).Select(group => new GroupSample(fit, responses, group, machine))];
        int[] order = [.. Enumerable.Range(0, groups).OrderBy(group => group != background.Reference)];
        compared =
        [
            .. Enumerable.Range(0, model.Items.Length)
                .Select(item => Array.FindAll(order, group => samples[group].Counts.Total(item) >= Dif.LeastResponses)),
        ];
        (isFreed, coefficients) = (new bool[model.Items.Length], model.RegressionCoefficients);
        cautiousTests = new ItemTest?[isFreed.Length];
        hasZeros = model.Items.Any(item => item.Loadings.Contains(0));
        markers = hasZeros ? [] : Markers();
    }

    public DifResult Run()
    {
        int steps = 0, models = 0;
        while (true)
        {
            (GroupQuadratic Cautious, GroupQuadratic Observed)[] both =
                Array.ConvertAll(samples, sample => sample.Expand(index, coefficients));
            quadratics = Array.ConvertAll(both, one => one.Cautious);
            if (models == 0 && steps < Dif.MostCautiousSteps && StepIfFar(steps++ == 0 ? Dif.FarMove : Dif.NearMove))
                continue;
            quadratics = Array.ConvertAll(both, one => one.Observed);
            (LinkedGroups linked, ItemTest[] tests) = Purify();
            double longest = LongestMove(linked);
            MoveTo(linked);
            if (longest < Dif.TrustedMove || ++models == Dif.MostModels)
                return Result(tests);
        }
    }

    /// <summary>Benjamini and Hochberg's adjusted p-values; NaN where there is no test.</summary>
    private static double[] Adjusted(ItemTest[] tests)
    {
        int[] order =
            [.. Enumerable.Range(0, tests.Length).Where(at => tests[at].Degrees > 0).OrderBy(at => tests[at].LogP)];
        double[] adjusted = Array.ConvertAll(tests, _ => double.NaN);
        double least = 1;
        for (int rank = order.Length; rank > 0; rank--)
            adjusted[order[rank - 1]] = least =
                Math.Min(least, Math.Exp(tests[order[rank - 1]].LogP) * order.Length / rank);
        return adjusted;
    }

    /// <summary>Elimination with pivoting finds an item for each factor. Its loadings on later ones are held.</summary>
    private int[] Markers()
    {
        int[] items = [.. Enumerable.Range(0, isFreed.Length).Where(item => model.Items[item].IsEstimated)];
        double[][] rows = Array.ConvertAll(
            items, item => model.Population.Covariance.Times(model.Items[item].Loadings.AsSpan()));
        List<int> held = [];
        for (int factor = 0; factor < model.Factors - 1; factor++)
        {
            int best = rows.Index().MaxBy(row => Math.Abs(row.Item[factor])).Index;
            double[] pivot = [.. rows[best]];
            Array.ForEach(rows, row => MatrixMath.AddScaled(row, -row[factor] / pivot[factor], pivot));
            held.AddRange(Enumerable.Range(index.First[items[best]] + factor + 1, model.Factors - factor - 1));
        }

        return [.. held];
    }

    /// <summary>
    /// A grossly biased item lies beyond the reach of Newton's method, so EM's steps bring it near first. False, and
    /// nothing has changed, if no item that is found biased has further to go than this.
    /// </summary>
    private bool StepIfFar(double reach)
    {
        ItemTest[] tests = Test().Tests;
        int[] freed = Strongest(tests, Flagged(tests).Where(item => !isFreed[item]));
        Array.ForEach(freed, item => isFreed[item] = true);
        LinkedGroups linked = Link();
        if (!(LongestMove(linked) > reach))
        {
            Array.ForEach(freed, item => isFreed[item] = false);
            return false;
        }

        Array.ForEach(freed, item => cautiousTests[item] = tests[item]);
        MoveTo(linked);
        return true;
    }

    /// <summary>The worst first.</summary>
    private int[] Flagged(ItemTest[] tests) =>
        [.. Adjusted(tests).Index().Where(p => p.Item <= rate).Select(p => p.Index).OrderBy(item => tests[item].LogP)];

    private static int[] Strongest(ItemTest[] tests, IEnumerable<int> worstFirst) =>
        [.. worstFirst.TakeWhile(item => tests[item].LogP <= Dif.FreedTogether * tests[worstFirst.First()].LogP)];

    private LinkedGroups Link()
    {
        pool.Run(samples.Length, (group, _) => Sweep(group));
        return new LinkedGroups(quadratics, index, markers);
    }

    private (LinkedGroups Linked, ItemTest[] Tests) Test()
    {
        LinkedGroups linked = Link();
        var tests = new ItemTest[isFreed.Length];
        pool.Run(tests.Length, (item, _) =>
        {
            // Wald's test fades as a group's parameters run off, as when all its people agree. The cautious one cannot.
            tests[item] = linked.Test(item, compared[item]);
            if (isFreed[item] && cautiousTests[item] is { } first && !(tests[item].LogP < first.LogP)
                && compared[item].Any(group => Gap(samples[group].Items[item], model.Items[item]) > Dif.RunawayMove))
                tests[item] = first with { Moves = tests[item].Moves };
        });
        return (linked, tests);
    }

    private (LinkedGroups Linked, ItemTest[] Tests) Purify()
    {
        int shared = compared.Count(groups => groups.Length > 1);
        bool[] wasCleared = new bool[isFreed.Length];
        while (true)
        {
            (LinkedGroups linked, ItemTest[] tests) = Test();
            int[] flagged = Flagged(tests);
            firstFlagged ??= flagged;
            int[] cleared = [.. Enumerable.Range(0, tests.Length).Where(item => isFreed[item]).Except(flagged)];
            int[] freed = cleared.Length > 0
                ? []
                : Strongest(tests, flagged.Where(item => !isFreed[item] && !wasCleared[item]));
            if (areAnchorsFixed || cleared.Length + freed.Length == 0)
                return (linked, tests);
            Array.ForEach(cleared, item => (isFreed[item], wasCleared[item]) = (false, true));
            Array.ForEach(freed, item => isFreed[item] = true);
            if (2 * isFreed.Count(own => own) > shared)
                FixAnchors(firstFlagged, shared);
        }
    }

    /// <summary>
    /// Purifying assumes that most items are fair. Where it finds that they are not, its path is arbitrary, and the
    /// anchors are the items that did best against all the others.
    /// </summary>
    private void FixAnchors(int[] worstFirst, int shared)
    {
        int least = Math.Max(2 * model.Factors - 1, (int)(Dif.LeastAnchorShare * shared));
        Array.Clear(isFreed);
        foreach (int item in worstFirst.Take(shared - least))
            isFreed[item] = true;
        areAnchorsFixed = true;
    }

    /// <summary>
    /// The reference group's mean and variances set the scale, and its correlations too unless zeros do.
    /// </summary>
    private void Sweep(int group)
    {
        foreach ((int at, PopulationParameter one) in index.Population.Index().Where(one => one.Item.Term < 0))
        {
            quadratics[group].Set(
                index.First[^1] + at,
                group != background.Reference || (hasZeros && one.Column >= 0 && one.Column != one.Row));
        }
        for (int item = 0; item < isFreed.Length; item++)
        {
            for (int at = index.First[item]; at < index.First[item + 1]; at++)
                quadratics[group].Set(at, isFreed[item] && compared[item].Contains(group));
        }
    }

    private static double Gap(ItemParameters one, ItemParameters other) =>
        one.Loadings.Concat(one.Intercepts).Zip(other.Loadings.Concat(other.Intercepts), (x, y) => Math.Abs(x - y))
            .DefaultIfEmpty().Max();

    /// <summary>Of a freed item, which is all that moves far.</summary>
    private double LongestMove(LinkedGroups linked) =>
        (from item in Enumerable.Range(0, isFreed.Length)
         where isFreed[item]
         from one in compared[item]
         select Gap(Moved(linked, one, item), samples[one].Items[item])).DefaultIfEmpty().Max();

    private ItemParameters Moved(LinkedGroups linked, int group, int item) => Moved(
        item, samples[group].Items[item],
        [.. Enumerable.Range(index.First[item], index.Free[item].Length).Select(at => linked.Move(group, at))]);

    private void MoveTo(LinkedGroups linked)
    {
        Matrix before = coefficients;
        coefficients = before.Copy();
        foreach ((int at, PopulationParameter one) in index.Population.Index().Where(one => one.Item.Term >= 0))
            coefficients[one.Term, one.Row] += linked.Move(0, index.First[^1] + at);
        foreach ((int group, GroupSample sample) in samples.Index())
        {
            for (int item = 0; item < isFreed.Length; item++)
                sample.Items[item] = Moved(linked, group, item);

            (double[] mean, Matrix covariance) = ([.. sample.Population.Mean], sample.Population.Covariance.Copy());
            MatrixMath.AddScaled(mean, 1, before.Transposed().Times(index.Centre));
            MatrixMath.AddScaled(mean, -1, coefficients.Transposed().Times(index.Centre));
            foreach ((int at, PopulationParameter one) in index.Population.Index().Where(one => one.Item.Term < 0))
            {
                double move = linked.Move(group, index.First[^1] + at);
                if (one.Column < 0)
                    mean[one.Row] += move;
                else
                    covariance[one.Column, one.Row] = covariance[one.Row, one.Column] += move;
            }
            sample.Population = new Population(
                mean, Cholesky.Inverse(covariance) is null ? sample.Population.Covariance : covariance);
        }
    }

    /// <summary>
    /// The fit's item after this move, but no further from the old one than a quadratic model reaches.
    /// </summary>
    private ItemParameters Moved(int item, ItemParameters old, double[] move)
    {
        const double Longest = StatisticalConstants.Marginal.LongestItemMove;
        double[] values = [.. old.Loadings, .. old.Intercepts];
        foreach ((int at, int parameter) in index.Free[item].Index())
        {
            values[parameter] += Math.Clamp(
                model.Items[item].Parameter(parameter) + move[at] - values[parameter], -Longest, Longest);
        }
        for (int at = old.Loadings.Length + 1; model.Family.HasFallingIntercepts && at < values.Length; at++)
            values[at] = Math.Min(values[at], values[at - 1] - 10 * ItemFamily.SmallestGap);
        return old.IsEstimated ? old.With(values.AsSpan(model.Factors), values.AsSpan(0, model.Factors)) : old;
    }

    private DifResult Result(ItemTest[] tests)
    {
        double[] adjusted = Adjusted(tests);
        var effects = new DifEffects(model, background, [.. samples.Select(sample => sample.Population)], coefficients);
        // Anchors that alone set the groups' means have no effect, by definition.
        bool hasSpareAnchors = compared.Where((groups, item) => groups.Length > 1 && !isFreed[item]).Count()
            > model.Factors;
        var items = new DifItem[tests.Length];
        pool.Run(items.Length, (item, _) =>
        {
            ItemParameters?[] byGroup =
            [
                .. tests[item].Moves.Select((move, group) => move is null || tests[item].Degrees == 0 ? null
                    : isFreed[item] || !hasSpareAnchors ? samples[group].Items[item]
                    : Moved(item, samples[group].Items[item], move)),
            ];
            (double signed, double size, int group) = effects.Largest(byGroup, compared[item]);
            items[item] = new DifItem
            {
                Name = model.Items[item].Name,
                Statistic = tests[item].Statistic,
                DegreesOfFreedom = tests[item].Degrees,
                P = Math.Exp(tests[item].LogP),
                AdjustedP = adjusted[item],
                Flagged = adjusted[item] <= rate,
                Effect = signed,
                UnsignedEffect = size,
                Group = group < 0 ? null : background.Coding.Groups[group],
                IsAnchor = !isFreed[item] && compared[item].Length > 1,
                ByGroup = byGroup,
            };
        });
        return new DifResult
        {
            Items = [.. items],
            Groups =
            [
                .. background.Coding.Groups.Select(
                    (name, group) =>
                        new PopulationGroup(name, (long)background.Sizes[group], samples[group].Population)),
            ],
            FalseDiscoveryRate = rate,
            Warnings = [.. Warnings(items)],
        };
    }

    private IEnumerable<FitWarning> Warnings(DifItem[] items)
    {
        (int tested, int anchors) = (items.Count(item => item.DegreesOfFreedom > 0), items.Count(item => item.IsAnchor));
        if (tested < items.Length)
        {
            yield return new(
                "untested-items",
                $"{items.Length - tested} of the {items.Length} items have no test: fewer than two groups gave them "
                + $"{Dif.LeastResponses} responses, or they alone link a group.",
                "They keep their rows, with empty values.");
        }
        if (areAnchorsFixed)
        {
            yield return new(
                "few-anchors",
                $"Most items show some bias, so the groups' scale rests on the {anchors} with the least, and another "
                + $"choice of anchors would flag others.",
                "In a large sample slight bias is significant: go by the effects.");
        }
    }
}
