using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Tests.Samples;

namespace Cjmle.Fast.Tests;

/// <summary>The start's products, the counts and the steps that are taken untried, against plain sums.</summary>
public class ShortCutTests
{
    public static TheoryData<string> Kernels => new(Variants.Kernels);

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Products_with_the_standardised_responses_agree_with_the_whole_matrix(string kernel)
    {
        using var pool = WorkerPool.Rent(2);
        var random = new Random(4);
        foreach ((int people, int items, int categories, double observed, bool packed) in
            ((int, int, int, double, bool)[])
            [
                (17_000, 19, 2, 1, true), (700, 34, 2, 0.7, true), (700, 34, 2, 0.7, false), (300, 21, 3, 1, true),
                (40, 90, 5, 0.1, false),
            ])
        {
            ResponseMatrix responses = Table(people, items, (_, _) =>
                random.NextDouble() < observed ? random.Next(categories) : null);
            (double Scale, double Shift)[] cells =
                [.. Enumerable.Range(0, items).Select(item => item == 5 ? (0, 0) : (1.5 + item % 3, -0.1 * item))];
            Matrix whole = RotationCases.Table(people, items, (person, item) =>
                responses[person, item] * cells[item].Scale + cells[item].Shift ?? 0);
            Matrix vectors = RotationCases.Table(19, items, (_, _) => random.NextDouble() - 0.5);
            Matrix scores = whole.Times(vectors.Transposed());

            var layout = new Layout(responses, categories - 1, pool, packed);
            Assert.Equal(packed && categories == 2, BitGram.Of(layout, cells, pool) is not null);
            var machine = new Machine(pool, RankGroup.Alone, Variants.Kernel(kernel), null);
            var pass = new ProductPass(layout, cells, machine);
            var found = new PersonRows(people, vectors.Rows);
            AssertSame(scores.Transposed().Times(whole), pass.TimesGram(vectors));
            AssertSame(
                RotationCases.Table(vectors.Rows, items, (vector, item) => Enumerable.Range(0, people)
                    .Sum(person => responses[person, item] is null ? 0 : Math.Pow(scores[person, vector], 2))),
                pass.ProjectAndSquare(vectors, found));
            AssertSame(scores, found.ToMatrix());
            pass.Project(vectors, found = new PersonRows(people, vectors.Rows));
            AssertSame(scores, found.ToMatrix());
        }
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void An_items_bend_agrees_with_double_precision(string kernel)
    {
        using var pool = WorkerPool.Rent(2);
        var sample = new KernelCase("logit", 700, 9, 3, 0.6);
        ItemRows along = new KernelCase("logit", 1, 9, 3, 1).ItemRows;
        float[] weights = [.. Enumerable.Range(0, 700).Select(person => 0.5f + person % 3)];
        foreach ((bool packed, float[]? given) in ((bool, float[]?)[])[(true, null), (false, null), (false, weights)])
        {
            var pass = new ItemPass(
                new Layout(sample.Responses, 1, pool, packed), along.Shape, Variants.Kernel(kernel), pool,
                RankGroup.Alone, given);
            pass.Run(sample.ItemRows, sample.PersonRows, Detail.Bend, pass.AllItems, along);
            foreach (int item in pass.AllItems)
            {
                double[] move = Array.ConvertAll(along[item].ToArray(), value => (double)value);
                double Size(int person, int power) => (given?[person] ?? 1)
                    * Math.Pow(Math.Abs(move[3] + MatrixMath.Dot(sample.Scores.Row(person), move)), power);
                AssertClose(
                    sample.Of(item: item).Sum(cell => sample.Terms(cell).Information * Size(cell.Person, 2)),
                    pass[item][0], 1e-5);

                AssertClose(sample.Of(item: item).Sum(cell => Size(cell.Person, 3)), pass[item][1], 1e-5);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_bend_never_understates_a_weight_and_is_close_where_weights_matter(string kernel)
    {
        // One person, with a score of 1, answers items whose loadings run from −250 to 250.
        ItemParameters[] items =
            [.. Enumerable.Range(-500, 1001).Select(at => new ItemParameters($"{at}", [0], [at / 2.0]))];
        ItemRows rows = ItemRows.Of(FactorModel.Create(items)), along = new(items.Length, rows.Shape);
        var person = new PersonRows(1, 1);
        person[0][0] = 1;
        for (int item = 0; item < items.Length; item++)
            along[item][1] = 1;
        using var pool = WorkerPool.Rent(1);
        var layout = new Layout(Table(1, items.Length, (_, _) => 1), 1, pool);
        var pass = new ItemPass(layout, rows.Shape, Variants.Kernel(kernel), pool, RankGroup.Alone);
        pass.Run(rows, person, Detail.Bend, pass.AllItems, along);
        foreach (int item in pass.AllItems)
        {
            double x = Math.Abs(items[item].Loadings[0]), weight = 1 / (2 + 2 * Math.Cosh(x));
            double most = x <= 8 ? weight * (1 + 2e-4) : x <= 16 ? weight * 1.015 : 1.2e-7;
            Assert.InRange(pass[item][0], weight * (1 - 1e-5) - 1e-38, most);
        }
    }

    [Fact]
    public void The_bend_bounds_a_logits_gain_from_below_and_no_smaller_doubt_would()
    {
        double needed = 0;
        for (double x = -12; x <= 12; x += 0.05)
        {
            for (double move = 0.03; move < 20; move *= 1.3)
            {
                double chance = 1 / (1 + Math.Exp(-x)), gain = Math.Log((1 + Math.Exp(-x)) / (1 + Math.Exp(-x - move)));
                double parabola = (1 - chance) * move - chance * (1 - chance) * move * move / 2;
                needed = Math.Max(needed, Math.Abs(parabola - gain) / Math.Pow(move, 3));
            }
        }
        Assert.InRange(needed, 0.99 * LineBend.Doubt, LineBend.Doubt);
    }

    [Theory]
    [InlineData(70, 1.0)]
    [InlineData(70, 0.2)]
    [InlineData(200, 1.0)]
    public void Each_value_of_the_trace_is_the_likelihood_after_that_sweep(int items, double observed)
    {
        ResponseMatrix responses = StudyOne(900, items, 3, observed).Responses;
        FitOptions options = Joint(3) with { Tolerance = 0, MaxSweeps = 8 };
        FitResult whole = responses.Fit(options);
        for (int sweeps = 0; sweeps <= 8; sweeps++)
        {
            FitResult part = responses.Fit(options with { MaxSweeps = sweeps });
            Assert.Equal(whole.Trace[sweeps], part.LogLikelihood);
            AssertClose(part.PlainLogLikelihood(responses), part.LogLikelihood, 1e-6);
        }
    }

    [Theory]
    [InlineData(250, 1.0)]
    [InlineData(900, 0.3)]
    public void Newton_steps_reach_in_a_few_sweeps_what_gradient_steps_reach_in_many(int items, double observed)
    {
        ResponseMatrix responses = StudyOne(2500, items, 4, observed).Responses;
        FitOptions newton = Joint(4) with { Tolerance = 0, MaxSweeps = responses.Fit(Joint(4)).Sweeps + 3 };
        FitOptions gradient = newton with { Tolerance = 1e-12 };
        FitResult fit = responses.Fit(newton), slow = responses.Fit(gradient with { MaxSweeps = 80 });
        double left = slow.LogLikelihood - responses.Fit(gradient).LogLikelihood;
        Assert.InRange(fit.PlainLogLikelihood(responses) - slow.LogLikelihood, -left / 5, left / 5);
        Assert.All(fit.Trace.Zip(fit.Trace.Skip(1)), pair => Assert.True(pair.Second > pair.First));
        Assert.Equal(fit.Numbers(), responses.Fit(newton with { Threads = 3 }).Numbers());

        // Taking checkpoints changes which pass measures the likelihood, and must change nothing else.
        using var folder = new TemporaryFolder();
        Assert.Equal(fit.Numbers(), responses.Fit(newton with { CheckpointDirectory = folder.Root }).Numbers());
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Sparse_item_passes_agree_with_packed_ones_at_every_width(string kernel)
    {
        using var pool = WorkerPool.Rent(2);
        foreach (int factors in (int[])[1, 3, 4, 7, 10, 12, 15, 16])
        {
            var sample = new KernelCase("logit", 1100, 7, factors, 0.5);
            ItemRows along = new KernelCase("logit", 1, 7, factors, 1).ItemRows;
            foreach (Detail detail in (Detail[])[Detail.LogLikelihood, Detail.Gradient, Detail.Bend])
                AssertSame(Sums(detail, packed: true), Sums(detail, packed: false));

            Matrix Sums(Detail detail, bool packed)
            {
                var pass = new ItemPass(
                    new Layout(sample.Responses, 1, pool, packed), along.Shape, Variants.Kernel(kernel), pool,
                    RankGroup.Alone);
                int[] chosen = [6, 0, 3];
                pass.Run(sample.ItemRows, sample.PersonRows, detail, chosen, detail == Detail.Bend ? along : null);
                return RotationCases.Table(chosen.Length, pass[0].Length, (at, sum) => pass[at][sum]);
            }
        }
    }

    [Fact]
    public void Counts_and_tiles_hold_rows_that_are_complete_up_to_any_item()
    {
        using var pool = WorkerPool.Rent(3);
        var random = new Random(9);
        ResponseMatrix responses = Table(1500, 53, (person, item) =>
            item == person % 70 ? null : random.Next(person > 1200 ? 3 : 2));
        var counts = new ResponseCounts(responses, pool, RankGroup.Alone);
        var tiles = new PackedTiles(responses, 2, pool);
        Assert.All(responses.Observed().CountBy(cell => (cell.Item, cell.Value)), tally =>
            Assert.Equal(tally.Value, counts.Count(tally.Key.Item, tally.Key.Value)));
        for (int cell = 0; cell < 1500 * 53; cell++)
            Assert.Equal(responses[cell / 53, cell % 53] + 1 ?? 0, Code(tiles, cell / 53, cell % 53));
    }

    private static unsafe int Code(PackedTiles tiles, int person, int item) =>
        (int)(*tiles.Word(person, item) >> tiles.Shift(item) & tiles.Mask);

    private static void AssertSame(Matrix expected, Matrix actual)
    {
        double largest = expected.Values.Max(Math.Abs);
        double gap = expected.Values.Zip(actual.Values, (one, other) => Math.Abs(one - other)).Max();
        Assert.InRange(gap, 0, 3e-6 * largest);
    }
}
