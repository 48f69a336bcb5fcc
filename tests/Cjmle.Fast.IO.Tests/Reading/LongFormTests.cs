using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO.Tests;

/// <summary>Long form in byte ranges, on threads and ranks, and in batches, against the general reader.</summary>
public sealed class LongFormTests : ReadingTest
{
    /// <summary>Stretches of 128 bytes, pages of 64 responses, and batches of 16 KB or 32 people.</summary>
    private const int Small = 1024;

    [Theory]
    [InlineData(RowOrder.ByPerson)]
    [InlineData(RowOrder.ByItem)]
    [InlineData(RowOrder.Shuffled)]
    public void Threads_and_ranks_read_what_the_general_reader_does(RowOrder order)
    {
        int inRanges = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            var sample = new LongSample(seed + 1000 * (int)order, order);
            string[] paths = [.. sample.Files(seed % 3 + 1).Select(Write)];
            ReadOptions options = sample.Options with { Shrinkage = seed % 4 == 0 ? 1 : Small, Threads = 3 };
            string expected = Outcome(paths, options with { UsesGeneralReader = true }, 1);
            Assert.Equal(expected, Outcome(paths, options, 1));
            Assert.Equal(expected, Outcome(paths, options with { Threads = 1 }, 2 + seed % 3));
            if (expected.StartsWith("refused", StringComparison.Ordinal))
                continue;
            Assert.NotNull(InRanges(paths, options));
            inRanges++;
        }
        Assert.InRange(inRanges, 45, 60);
    }

    [Theory]
    [InlineData(RowOrder.ByPerson)]
    [InlineData(RowOrder.ByItem)]
    [InlineData(RowOrder.Shuffled)]
    public void A_large_file_holds_the_responses_that_were_written(RowOrder order)
    {
        var random = new Random(5);
        (int Person, int Item, int Value)[] rows =
        [
            .. from person in Enumerable.Range(0, 4000)
               from item in Enumerable.Range(0, 700).Where(_ => random.Next(person % 2 == 0 ? 14 : 700) == 0)
               select (person, item, random.Next(2)),
        ];
        rows = order == RowOrder.ByItem ? [.. rows.OrderBy(row => row.Item)]
            : order == RowOrder.Shuffled ? rows.Shuffled(random)
            : rows;
        string path =
            Write("id,item,resp|" + string.Join('|', rows.Select(row => $"{row.Person},{row.Item},{row.Value}")));
        Assert.NotNull(InRanges([path], new ReadOptions()));

        ResponseMatrix read = ResponseFile.Read(path, new ReadOptions { Threads = 3 });
        Assert.Equal(rows.Select(row => $"{row.Person}").Distinct(), read.PersonIds);
        Assert.Equal(rows.Select(row => $"{row.Item}").Distinct(), read.ItemNames);
        Assert.Equal(rows.Length, read.Responses);
        Dictionary<string, int> people = Positions(read.PersonIds), items = Positions(read.ItemNames);
        Assert.True(rows.All(row => read[people[$"{row.Person}"], items[$"{row.Item}"]] == row.Value));

        static Dictionary<string, int> Positions(IEnumerable<string> names) =>
            names.Index().ToDictionary(name => name.Item, name => name.Index);
    }

    [Fact]
    public void Damaged_text_has_the_outcome_of_the_general_reader()
    {
        var random = new Random(6);
        int read = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            var sample = new LongSample(trial, (RowOrder)(trial % 3));
            string[] paths = [Write(PropertyTests.Mutate(sample.Files(8)[0], random))];
            ReadOptions options = sample.Options with { Shrinkage = Small, Threads = 1 };
            string expected = Outcome(paths, options with { UsesGeneralReader = true }, 1);
            Assert.Equal(expected, Outcome(paths, options, 1));
            read += expected.StartsWith("refused", StringComparison.Ordinal) ? 0 : 1;
        }
        Assert.InRange(read, 50, 450);
    }

    [Theory]
    [InlineData("p0,q1,0,s0", "Row 802 repeats person 'p0' and item 'q1' from row 3")]
    [InlineData("p0,q9,0,s1", "Row 802 gives person 'p0' the value 's1'")]
    [InlineData("p0,q1,9,s0|p1,q1", "Row 803 has 2 cells")]
    [InlineData("||p200,q1,9,s0", "Row 804, item 'q1': '9'")]
    [InlineData("p200,q1,what,s0", "Row 802, item 'q1': 'what'")]
    [InlineData(",q1,1,s0", "Row 802, column 'id' is empty")]
    public void A_late_fault_is_named_with_its_row_in_every_way_of_reading(string ending, string message)
    {
        byte[] file = Bytes(Grouped(200) + "|" + ending);
        var options = new ReadOptions { GroupColumn = "site", Shrinkage = Small, Threads = 1 };
        Assert.All([1, 3], ranks => Assert.Contains(message, Outcome([Write(file)], options, ranks)));
        options = options with { GroupColumn = null, CovariateColumns = ["site"] };
        Assert.All([file, Gzip(file)], bytes => AssertSays(() => Batches(bytes, Model(5), options), message));
    }

    [Theory]
    [InlineData("id,item,resp|,,(0 or 1)|p,a,1|q,a,0|p,b,0", true)]
    [InlineData("id,item,resp|p,a,|q,a,[x]|q,a,0|p,b,1", false)]
    [InlineData("id,item,resp,note|p,a,1,\"x|q,a,0,y\"|q,b,0,|p,b,1,", false)]
    public void Rows_that_depend_on_earlier_ones_are_read_in_order(string text, bool isCut)
    {
        string[] paths = [Write(text)];
        var options = new ReadOptions { Shrinkage = 16 * Small, Threads = 1 };
        Assert.Equal(isCut, InRanges(paths, options) is not null);
        string expected = Outcome(paths, options with { UsesGeneralReader = true }, 1);
        Assert.StartsWith("id,a,b|p,", expected);
        Assert.Equal(expected, Outcome(paths, options, 1));
        Assert.StartsWith(expected, Outcome(paths, options, 3));
    }

    [Theory]
    [InlineData(RowOrder.ByPerson)]
    [InlineData(RowOrder.ByItem)]
    [InlineData(RowOrder.Shuffled)]
    public void Batches_add_up_to_the_file_read_whole(RowOrder order)
    {
        int inSeveral = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            var sample = new LongSample(seed, order);
            byte[] file = sample.Files(1)[0];
            if (Outcome([Write(file)], sample.Options, 1).StartsWith("refused", StringComparison.Ordinal))
                continue;
            FactorModel model = ModelOf(Load(file, sample.Options).Responses);
            ReadOptions options = sample.Options with
            {
                GroupColumn = null,
                CovariateColumns = sample.Options.GroupColumn is null ? [] : ["site"],
                Threads = 2,
            };
            (string expected, int count) = Batches(file, model, options with { UsesGeneralReader = true });
            Assert.Equal(1, count);
            foreach (byte[] bytes in new[] { file, Gzip(file) })
            {
                (string actual, count) = Batches(bytes, model, options with { Shrinkage = 8 * Small });
                Assert.Equal(expected, actual);
                inSeveral += count > 1 ? 1 : 0;
            }
        }
        Assert.InRange(inSeveral, order == RowOrder.ByPerson ? 40 : 0, order == RowOrder.ByPerson ? 80 : 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1500)]
    [InlineData(2900)]
    public void One_stray_row_at_the_end_joins_its_person(int person)
    {
        var options = new ReadOptions { Shrinkage = 4 * Small };
        byte[] together = Bytes(Grouped(3000)), apart = Bytes(Grouped(3000) + $"|p{person},q4,1,");
        Assert.All([together, Gzip(together)], bytes => Assert.True(Batches(bytes, Model(5), options).Count > 10));
        Assert.All([apart, Gzip(apart)], bytes =>
        {
            string[] people = Batches(bytes, Model(5), options).Text.Split('\n')[0].Split('|')[1..];
            Assert.Equal(3000, people.Length);
            Assert.Equal($"p{person},0,1,0,1,1", people[person]);
        });
    }

    private static string Grouped(int people) => string.Join('|', Enumerable.Range(0, 4 * people)
        .Select(row => $"p{row / 4},q{row % 4},{row % 2},s{row / 4 % 2}").Prepend("id,item,resp,site"));

    private static FactorModel Model(int items) =>
        FactorModel.Create([.. Enumerable.Range(0, items).Select(item => new ItemParameters($"q{item}", [0], [1]))]);

    private static Reading? InRanges(string[] paths, ReadOptions options)
    {
        using WorkerPool pool = WorkerPool.Rent(2);
        var reading = new Reading([.. paths], PersonColumns.Resolve(options, null, default), null, default);
        return LongRanges.ReadAll(reading, RankGroup.Alone, pool);
    }

    private static string Facts(IEnumerable<ResponseMatrix> parts) => string.Join(',', parts.SelectMany(part =>
        part.PersonData?.Groups ?? part.PersonData?.Covariates[0].Texts ?? []));

    private static string Outcome(string[] paths, ReadOptions options, int ranks)
    {
        try
        {
            LoadedResponses[] shares = ranks == 1
                ? [ResponseFile.LoadShare([.. paths], options, RankGroup.Alone)]
                : ThreadRanks.Run(ranks, group => ResponseFile.LoadShare([.. paths], options, group));
            ResponseMatrix[] parts = [.. shares.Select(share => share.Responses)];
            string said = Assert.Single(
                shares.Select(share => string.Join('\n', [share.Description, .. share.Notes])).Distinct());
            return $"{Show(parts)}\n{Facts(parts)}\n{said}";
        }
        catch (InvalidInputException refusal)
        {
            return "refused: " + refusal.Message;
        }
    }

    private (string Text, int Count) Batches(byte[] file, FactorModel model, ReadOptions options)
    {
        using var reader = ResponseReader.Open(Write(file), model, options);
        List<ResponseMatrix> batches = [];
        while (reader.ReadBatch() is { } batch)
            batches.Add(batch);
        return (string.Join('\n', [Show(batches), Facts(batches), reader.Description, .. reader.Notes]), batches.Count);
    }
}
