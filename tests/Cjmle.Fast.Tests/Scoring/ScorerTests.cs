using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.PostFit;
using static Cjmle.Fast.Tests.ScorerAccuracyTests;

namespace Cjmle.Fast.Tests;

public class ScorerTests
{
    private static readonly Scorer Small = FactorModel.Create(
    [
        new("a", [1, -1], [1.5]) { Categories = [1, 2, 5] }, new("b", [0], [1]), new("unasked", [], []),
        new("c", [-1], [2]),
    ], itemModel: ItemModel.Graded).CreateScorer();

    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public void A_batch_agrees_with_its_people_one_by_one_at_any_thread_count(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 40, 3);
        double[] shares = [1, 0.9, 0.5, 0.05, 0, 1, 1];
        SamplePerson[] people =
        [
            .. Enumerable.Range(0, 150).Select(seed => SampleModels.Person(model, seed, shares[seed % shares.Length])),
            SampleModels.Extreme(model, _ => true),
        ];
        foreach (Scorer scorer in Enum.GetValues<ScoringMethod>().Select(model.CreateScorer))
        {
            (double[] scores, double[] errors, ScoreStatus[] statuses) = Batch(scorer, people, threads: 1);
            var alone = people.AsParallel().AsOrdered().Select(person => person.ScoreWith(scorer)).ToList();
            Assert.Equal(alone.Select(one => one.Status), statuses);
            Assert.Equal(alone.SelectMany(one => one.Scores), scores, Within(2e-4));
            Assert.Equal(alone.SelectMany(one => one.Errors), errors, Within(2e-4));
            Assert.Equal(scores, Batch(scorer, people, threads: 3).Scores);
            Assert.Equal(scores[(3 * 5)..], Batch(scorer, people[5..], threads: 1).Scores);
        }
    }

    [Theory]
    [MemberData(nameof(SampleModels.Kinds), MemberType = typeof(SampleModels))]
    public void Every_kernel_agrees_with_the_double_precision_solver_on_short_and_long_rows(string kind)
    {
        FactorModel model = SampleModels.Make(kind, 400, 4);
        double[] shares = [0.005, 0.015, 0.03, 0.05, 0.08, 0.15, 0.3, 1];
        SamplePerson[] people =
        [
            .. Enumerable.Range(0, 120).Select(seed => SampleModels.Person(model, seed, shares[seed % shares.Length]))
                .Where(person => person.Items.Length > 0),
        ];
        // With asymptotes the likelihood of a few responses has several peaks, and two solvers may climb different
        // ones.
        foreach (ScoringMethod method in kind.EndsWith("asymptotes", StringComparison.Ordinal)
            ? [ScoringMethod.Map]
            : (ScoringMethod[])[ScoringMethod.Map, ScoringMethod.MaximumLikelihood])
        {
            var problem = new ScoringProblem(model, method, model.Population);
            double[] scores = new double[4 * people.Length], errors = new double[scores.Length];
            foreach ((int at, SamplePerson person) in people.Index())
            {
                uint[] row =
                [
                    .. person.Items.Zip(person.Responses, (item, response) =>
                        Entry.Pack(item, model.Items[item].Categories.IndexOf(response))),
                ];
                new BoundedNewtonSolver(problem, row, new ScoringWorkspace())
                    .Solve(scores.AsSpan(4 * at, 4), errors.AsSpan(4 * at, 4));
            }
            foreach (KernelSet kernels in KernelSet.Supported)
            {
                (double[] Scores, double[] Errors, ScoreStatus[]) batch = Batch(
                    new Scorer(model, method, kernels), people, threads: 1);
                Assert.Equal(scores, batch.Scores, Within(1e-3));
                Assert.Equal(errors, batch.Errors, (expected, actual) =>
                    Within(1e-3 * Math.Max(1, Math.Min(expected, 1e6) / 10))(expected, actual));
            }
        }
    }

    [Theory]
    [InlineData("binary logit", 101, 10, ScoringMethod.Map)]
    [InlineData("binary logit", 101, 7, ScoringMethod.MaximumLikelihood)]
    [InlineData("binary probit asymptotes", 350, 5, ScoringMethod.Map)]
    [InlineData("graded cloglog", 50, 13, ScoringMethod.Map)]
    public void Nearly_full_rows_of_many_factors_score_as_they_do_alone_and_in_any_company(
        string kind, int items, int factors, ScoringMethod method)
    {
        FactorModel model = SampleModels.Make(kind, items, factors);
        SamplePerson[] people =
            [.. Enumerable.Range(0, 45).Select(seed => SampleModels.Person(model, seed, 1 - 0.1 * (seed % 4)))];
        foreach (Scorer scorer in KernelSet.Supported.Select(kernels => new Scorer(model, method, kernels)))
        {
            (double[] scores, double[] errors, _) = Batch(scorer, people, threads: 1);
            var alone = people.Select(person => person.ScoreWith(scorer)).ToList();
            Assert.Equal(alone.SelectMany(one => one.Scores), scores, Within(2e-4));
            Assert.Equal(alone.SelectMany(one => one.Errors), errors, Within(1e-3));
            var inOnes = people.Select(person => Batch(scorer, [person], threads: 1)).ToList();
            Assert.Equal(inOnes.SelectMany(one => one.Scores), scores);
            Assert.Equal(inOnes.SelectMany(one => one.Errors), errors);
        }
    }

    [Theory]
    [InlineData(ScoringMethod.Map)]
    [InlineData(ScoringMethod.MaximumLikelihood)]
    public void One_person_allocates_nothing(ScoringMethod method)
    {
        FactorModel model = SampleModels.Make("binary logit", 100, 10);
        Scorer scorer = model.CreateScorer(method);
        SamplePerson[] people =
        [
            SampleModels.Person(model, 1), SampleModels.Person(model, 2, 0.05), SampleModels.Extreme(model, _ => true),
        ];
        double[] scores = new double[10], errors = new double[10];
        Allocated();
        Assert.Equal(0, Allocated());

        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (SamplePerson person in people)
            {
                scorer.Score(person.Items, person.Responses, scores, errors);
                scorer.NextItem(person.Items, person.Responses);
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void Columns_are_matched_by_name()
    {
        ResponseMatrix responses = ResponseMatrix.FromDense(
            [1, 7, 5, 1, -1, 7, -1, 0, 0, -1, -1, -1], 3, 4, ["c", "age", "a", "unasked"], ["007", "x", "y"]);
        ScoreTable table = Small.ScoreAll(responses);
        Assert.Equal(["007", "x", "y"], table.PersonIds);
        Assert.Equal(["age"], table.UnknownItems);
        Assert.Equal(["unasked"], table.UnestimatedItems);
        Assert.Equal([ScoreStatus.Scored, ScoreStatus.NoResponse, ScoreStatus.Scored], table.Statuses);
        Assert.Equal([Expected([0, 3], [5, 1]), double.NaN, Expected([3], [0])], table.Scores.Values, Within(1e-3));
        Assert.True(double.IsNaN(table.StandardErrors[1, 0]));

        static double Expected(int[] items, sbyte[] values) =>
            new ReferenceScorer(Small.Model, new SamplePerson(items, values, [])).Scores(ScoringMethod.Map)[0];
    }

    [Fact]
    public void Skipped_items_are_not_offered_again()
    {
        Assert.Equal(1, Small.NextItem([3, 0], [-1, 2]));
        Assert.Equal(-1, Small.NextItem([3, 0, 1], [-1, 2, -1]));
    }

    [Fact]
    public void An_empty_batch_is_fine_and_a_cancelled_one_stops()
    {
        Assert.Empty(Small.ScoreAll(ResponseMatrix.FromDense([], 0, 1, ["a"])).Statuses);
        Assert.Throws<OperationCanceledException>(() =>
            Small.ScoreAll(ResponseMatrix.FromDense([1], 1, 1, ["a"]), cancellation: new CancellationToken(true)));
    }

    [Fact]
    public void Every_place_in_a_long_row_is_checked_and_coded()
    {
        // All items have the values 1 to 3, and only the even ones a 5 too.
        const int Items = 14;
        var encoder = new ResponseEncoder(FactorModel.Create(
            Enumerable.Range(0, Items).Select(item => item % 2 == 0
                ? new ItemParameters($"q{item}", [1, 0, -1], [1]) { Categories = [1, 2, 3, 5] }
                : new ItemParameters($"q{item}", [1, 0], [1]) { Categories = [1, 2, 3] }),
            itemModel: ItemModel.Graded));
        for (int place = 0; place < Items; place++)
        {
            string? Add(int item, sbyte response) => encoder.Add(
                ScoringWorkspace.Empty(), [.. Enumerable.Range(0, Items).Select(at => at == place ? item : at)],
                [.. Enumerable.Range(0, Items).Select(at => at == place ? response : (sbyte)(1 + at % 3))]);
            Assert.Contains("is outside", Add(Items, 1));
            Assert.Contains("is outside", Add(-1, 1));
            Assert.Contains("listed twice", Add((place + 1) % Items, 1));
            Assert.Contains("listed twice", Add((place + Items - 1) % Items, 1));
            Assert.All((sbyte[])[0, 4, 127], response => Assert.Contains("not a category", Add(place, response)));
            foreach ((sbyte response, int category) in ((sbyte, int)[])[(-1, -1), (3, 2), (5, 3)])
            {
                if (response == 5 && place % 2 == 1)
                    continue;
                ScoringWorkspace workspace = ScoringWorkspace.Empty();
                Assert.Null(Add(place, response));
                Assert.Equal(
                    Enumerable.Range(0, Items).Where(at => at != place || category >= 0)
                        .Select(at => Entry.Pack(at, at == place ? category : at % 3)),
                    workspace.Row(0).ToArray());
            }
        }
    }

    [Fact]
    public void Bad_input_is_named()
    {
        double[] one = new double[1];
        Refused("response 3 to item 'a' is not a category that the model has seen; it knows 1, 2, 5", () =>
            Small.Score([0], [3], one));
        Refused("response 65 to item 'a'", () => Small.Score([0], [65], one));
        Refused("Item index 4 is outside 0 to 3", () => Small.Score([4], [1], one));
        Refused("Item index -1", () => Small.Score([-1], [1], one));
        Refused("'b' is listed twice", () => Small.Score([1, 0, 1], [1, 1, 0], one));
        Refused("length of responses", () => Small.Score([0], [], one));
        Refused("length of scores", () => Small.Score([0], [1], new double[2]));
        Refused("length of standardErrors", () => Small.Score([0], [1], one, new double[2]));
        Refused("Person index 1: The response 0", () => Small.ScoreBatch([0, 1, 2], [0, 0], [1, 0], new double[2]));
        Refused("offsets 0 and 2", () => Small.ScoreBatch([0, 2], [0], [1], one));
        Refused("threads", () => Small.ScoreBatch([0, 1], [0], [1], one, threads: 0));
        Refused(
            "Person 'kim': The response 4", () => Small.ScoreAll(ResponseMatrix.FromDense([4], 1, 1, ["a"], ["kim"])));
        Refused(
            "No column ('A') is named like an item", () => Small.ScoreAll(ResponseMatrix.FromDense([1], 1, 1, ["A"])));
        Refused("no parameters", () => Small.Probabilities(2, one, new double[3]));
        Refused("3 categories", () => Small.Probabilities(0, one, new double[2]));

        static void Refused(string expected, Action call) =>
            Assert.Contains(expected, Assert.Throws<InvalidInputException>(call).Message);
    }

    private static (double[] Scores, double[] Errors, ScoreStatus[] Statuses) Batch(
        Scorer scorer, SamplePerson[] people, int threads)
    {
        long end = 0;
        long[] offsets = [0, .. people.Select(person => end += person.Items.Length)];
        double[] scores = new double[people.Length * scorer.Model.Factors], errors = new double[scores.Length];
        var statuses = new ScoreStatus[people.Length];
        scorer.ScoreBatch(
            offsets, [.. people.SelectMany(person => person.Items)], [.. people.SelectMany(person => person.Responses)],
            scores, errors, statuses, threads);
        return (scores, errors, statuses);
    }
}
