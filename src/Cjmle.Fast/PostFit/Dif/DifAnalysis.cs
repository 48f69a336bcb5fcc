using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Dif = Cjmle.Fast.StatisticalConstants.Dif;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Tests every item of a fit with groups, by Newton's method on the model in which the biased items are each group's
/// own.
/// </summary>
internal sealed class DifAnalysis
{
    private readonly FactorModel model;
    private readonly Background background;
    private readonly WorkerPool pool;
    private readonly double rate;
    private readonly InformationIndex index;
    private readonly GroupSample[] samples;
    private readonly GroupLinker linker;
    private readonly AnchorSearch search;
    private readonly int[][] compared;
    private readonly bool[] isFreed;

    /// <summary>For an item that a cautious step freed, its test at that time.</summary>
    private readonly ItemTest?[] cautiousTests;

    private Func<double, GroupQuadratic>[] expansions = [];

    public DifAnalysis(ResponseMatrix responses, Solution fit, double rate, Machine machine)
    {
        (model, background, pool, this.rate) = (fit.Model, responses.Background!, machine.Pool, rate);
        // Anchors are tested like any item. A loading of exactly 0 was held there, and floors stay as they are.
        int[] Free(ItemParameters item) =>
        [
            .. Enumerable.Range(0, item.Loadings.Length + item.Intercepts.Length)
                .Where(at => at >= model.Factors || (item.Loadings[at] != 0 && !fit.Parameters.IsTied)),
        ];
        index = MarginalInformation.Index(
            [.. model.Items.Select(Free)], fit.Parameters, background, Identification.AxesAndScale, isOneGroup: true);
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
        linker = new GroupLinker(model, index, compared, pool);
        search = new AnchorSearch(linker, model.Factors, rate);
        (isFreed, cautiousTests) = (search.IsFreed, new ItemTest?[compared.Length]);
    }

    public DifResult Run()
    {
        // A grossly biased item lies beyond the reach of one quadratic model, and makes fair items look biased. Such
        // items are freed first, and the model is fitted again before any more are.
        Expand();
        for (int leg = 0; leg < Dif.MostModels && FreeFarItems(); leg++)
        {
            for (int step = 0; step < Dif.MostSteps && !(step > 0 && UseSoundModel() && IsNear()); step++)
            {
                MoveTo(linker.Link(isFreed));
                Expand();
            }
        }

        for (int models = 1; ; models++)
        {
            Use(1);
            ItemTest[] tests = search.Purify(Test);
            bool isSound = IsSound();
            if (!isSound)
            {
                UseSoundModel();
                tests = Test();
            }

            bool isSettled = isSound && IsNear();
            MoveTo(linker.Link(isFreed));
            if (isSettled || models == Dif.MostModels)
                return Result(tests, isSound);
            Expand();
        }
    }

    private void Expand() => expansions = Array.ConvertAll(samples, sample => sample.Expand(index));

    private void Use(double share) => linker.Use(Array.ConvertAll(expansions, quadratic => quadratic(share)));

    /// <summary>The least cautious one. True if that is Newton's.</summary>
    private bool UseSoundModel()
    {
        foreach (double share in Dif.LossShares)
        {
            Use(share);
            if (IsSound())
                return share == 1;
        }

        return false;
    }

    /// <summary>It goes by the anchors' average, since one thinly answered item may move far.</summary>
    private bool IsSound() =>
        linker.Link(isFreed).IsConcave && Moves(item => !isFreed[item]).Average() < Dif.LongestSharedMove;

    /// <summary>An item that is running off is not waited for.</summary>
    private bool IsNear() =>
        Moves(item => isFreed[item] && Distance(item) < 2 * Dif.RunawayMove).Max() < Dif.TrustedMove;

    private bool FreeFarItems()
    {
        Use(0);
        ItemTest[] tests = Test();
        int[] tried = search.FreeStrongest(tests, []);
        int[] far = Array.FindAll(tried, item => Moves(other => other == item).Max() > Dif.FarMove);
        foreach (int item in tried)
            (isFreed[item], cautiousTests[item]) = far.Contains(item) ? (true, tests[item]) : (false, null);
        return far.Length > 0;
    }

    private ItemTest[] Test()
    {
        LinkedGroups linked = linker.Link(isFreed);
        var tests = new ItemTest[isFreed.Length];
        pool.Run(tests.Length, (item, _) =>
        {
            // Wald's test fades as a group's parameters run off, as when all its people agree. The cautious one cannot.
            tests[item] = linked.Test(item, linker.Tested[item], compared[item]);
            if (isFreed[item] && cautiousTests[item] is { } first && !(tests[item].LogP < first.LogP)
                && Distance(item) > Dif.RunawayMove)
            {
                tests[item] = first with { Moves = tests[item].Moves };
            }
        });
        return tests;
    }

    private static double Gap(ItemParameters one, ItemParameters other) =>
        one.Loadings.Concat(one.Intercepts).Zip(other.Loadings.Concat(other.Intercepts), (x, y) => Math.Abs(x - y))
            .DefaultIfEmpty().Max();

    /// <summary>How far from the fit's it has come, in any group.</summary>
    private double Distance(int item) =>
        compared[item].Max(group => Gap(samples[group].Items[item], model.Items[item]));

    /// <summary>How far the present model would take these items, in each group.</summary>
    private IEnumerable<double> Moves(Func<int, bool> isWanted) =>
        (from item in Enumerable.Range(0, isFreed.Length).Where(isWanted)
         from one in compared[item]
         select Gap(Moved(linker.Link(isFreed), one, item), samples[one].Items[item])).DefaultIfEmpty();

    private ItemParameters Moved(LinkedGroups linked, int group, int item) => Moved(
        item, samples[group].Items[item],
        [.. Enumerable.Range(index.First[item], index.Free[item].Length).Select(at => linked.Move(group, at))]);

    private void MoveTo(LinkedGroups linked)
    {
        foreach ((int group, GroupSample sample) in samples.Index())
        {
            for (int item = 0; item < isFreed.Length; item++)
                sample.Items[item] = Moved(linked, group, item);

            (double[] mean, Matrix covariance) = ([.. sample.Population.Mean], sample.Population.Covariance.Copy());
            Matrix coefficients = sample.Coefficients.Copy();
            foreach ((int at, PopulationParameter one) in index.Population.Index())
            {
                double move = linked.Move(group, index.First[^1] + at);
                if (one.Term >= 0)
                {
                    coefficients[one.Term, one.Row] += move;
                    mean[one.Row] -= move * index.Centre[one.Term];
                }
                else if (one.Column < 0)
                {
                    mean[one.Row] += move;
                }
                else
                {
                    covariance[one.Column, one.Row] = covariance[one.Row, one.Column] += move;
                }
            }

            sample.Coefficients = coefficients;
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

    private DifResult Result(ItemTest[] tests, bool isSound)
    {
        double[] adjusted = AnchorSearch.Adjusted(tests);
        var effects = new DifEffects(model, background, samples);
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
            Warnings = [.. Warnings(items, isSound)],
        };
    }

    private IEnumerable<FitWarning> Warnings(DifItem[] items, bool isSound)
    {
        (int tested, int anchors) =
            (items.Count(item => item.DegreesOfFreedom > 0), items.Count(item => item.IsAnchor));
        if (tested < items.Length)
        {
            yield return new(
                "untested-items",
                $"{items.Length - tested} of the {items.Length} items have no test: fewer than two groups gave them "
                + $"{Dif.LeastResponses} responses, or they alone link a group.",
                "They keep their rows, with empty values.");
        }
        if (!isSound)
        {
            yield return new(
                "rough-tests",
                $"The anchors hardly determine the groups' factors, so the tests are made as if the scores were "
                + $"better known than they are, and their p-values are rough.",
                "Test each scale by itself, or give a pattern.");
        }

        if (search.AreAnchorsFixed && items.Any(item => item.Flagged))
        {
            yield return new(
                "few-anchors",
                $"Most items show some bias, so the groups' scale rests on the least biased {anchors}, and another "
                + $"choice of anchors would flag others.",
                "In a large sample slight bias is significant: go by the effects.");
        }
    }
}
