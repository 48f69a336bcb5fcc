using System.Xml.Linq;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>The real command on real MPI, against the single process.</summary>
public sealed class MpiFitTests
{
    [Theory]
    [InlineData(Mpi.Mpich, 1, ItemModel.Binary, "")]
    [InlineData(Mpi.Mpich, 2, ItemModel.Graded, "--refine")]
    [InlineData(Mpi.OpenMpi, 2, ItemModel.Binary, "")]
    public void Byte_ranges_give_the_single_process_fit(string kind, int ranks, ItemModel model, string flags)
    {
        using Tool tool = Sample.WithData(model: model);
        Outcome shared = tool.OnRanks(kind, ranks, $"fit data.csv --factors 2 {flags} --out shared --mpi").Succeeded();
        Outcome alone = tool.Run($"fit data.csv --factors 2 {flags} --out alone").Succeeded();

        AssertSameFit(tool);
        Assert.Equal(Cases(alone), Cases(shared));
        Assert.Single(shared.Error.Split('\n'), line => line.StartsWith("Read 400 people", StringComparison.Ordinal));
        Assert.Contains($"rank 0 has {Math.Max(1, Environment.ProcessorCount / ranks)} thread", shared.Error);
        Assert.Contains(
            kind == Mpi.Mpich ? "MPICH" : "Open MPI",
            Json.Load(tool["shared/summary.json"]).GetProperty("mpi").Text("library"));

        static string Cases(Outcome run) => run.Output[run.Output.IndexOf("Worst fit", StringComparison.Ordinal)..];
    }

    [Fact]
    public void Uneven_shards_and_an_empty_rank_give_the_single_process_fit_in_the_same_bits_from_either_library()
    {
        // The last shard's scores take more than one piece to send. Only rank 0 can reach the results' folder.
        using Tool tool = Sample.WithData(people: 16_000);
        string[] lines = File.ReadAllLines(tool["data.csv"]);
        File.WriteAllLines(tool["a.csv"], lines[..20]);
        File.WriteAllLines(tool["b.csv"], [lines[0], .. lines[20..700]]);
        File.WriteAllLines(tool["c.csv"], [lines[0], .. lines[700..]]);
        string elsewhere = $"if [ {Mpi.Rank} != 0 ]; then mkdir -p node; cp -n ?.csv node; cd node; fi";

        tool.OnRanks(Mpi.Mpich, 4, "fit a.csv b.csv c.csv --factors 2 --out shared --mpi", elsewhere).Succeeded();
        tool.Run("fit data.csv --factors 2 --out alone").Succeeded();
        AssertSameFit(tool);
        Assert.Empty(Directory.GetDirectories(tool["node"]));

        tool.OnRanks(Mpi.OpenMpi, 4, "fit a.csv b.csv c.csv --factors 2 --out other --mpi").Succeeded();
        Assert.Equal(File.ReadAllText(tool["shared/scores.csv"]), File.ReadAllText(tool["other/scores.csv"]));
    }

    [Theory]
    [InlineData(Mpi.Mpich, 3)]
    [InlineData(Mpi.OpenMpi, 2)]
    public void Shuffled_long_form_shards_give_the_single_process_fit(string kind, int ranks)
    {
        using Tool tool = Sample.WithData(people: 3000);
        string[] rows = [.. new Csv(tool["data.csv"]).InLongForm()];
        new Random(1).Shuffle(rows);
        File.WriteAllLines(tool["a.csv"], ["id,item,resp", .. rows[..5000]]);
        File.WriteAllLines(tool["b.csv"], ["id,item,resp", .. rows[5000..]]);

        Outcome shared = tool.OnRanks(kind, ranks, "fit a.csv b.csv --factors 2 --out shared --mpi").Succeeded();
        tool.Run("fit a.csv b.csv --factors 2 --out alone").Succeeded();
        AssertSameFit(tool);
        Assert.DoesNotContain("byte ranges", shared.Error);
    }

    [Fact]
    public void Sums_longer_than_the_buffers_arrive_whole()
    {
        // The items' information matrices are 600 × 528 values.
        const string Fit = "fit data.csv --factors 30 --max-sweeps 0 --rotation none --no-report";
        using Tool tool = Sample.WithData(items: 600);
        tool.OnRanks(Mpi.Mpich, 3, $"{Fit} --out shared --mpi").Succeeded();
        tool.Run($"{Fit} --out alone").Succeeded();
        double[] errors = new Csv(tool["alone/items.csv"]).Numbers("se_intercept");
        Assert.DoesNotContain(double.NaN, errors);
        AssertNear(errors, new Csv(tool["shared/items.csv"]).Numbers("se_intercept"), 1e-3);
    }

    [Fact]
    public void Select_gives_the_single_process_curve()
    {
        using Tool tool = Sample.WithData();
        Outcome shared = tool.OnRanks(
            Mpi.Mpich, 2, "select data.csv --factors 1..3 --folds 3 --out shared --json --mpi").Succeeded();
        tool.Run("select data.csv --factors 1..3 --folds 3 --out alone").Succeeded();
        Assert.Equal(File.ReadAllText(tool["shared/selection.json"]), shared.Output);
        AssertNear(Errors("alone"), Errors("shared"), 1e-6);

        double[] Errors(string folder) =>
        [
            .. Json.Load(tool[$"{folder}/selection.json"]).GetProperty("candidates").EnumerateArray()
                .Select(candidate => candidate.Number("error")),
        ];
    }

    private static void AssertSameFit(Tool tool)
    {
        Assert.Equal(tool.Snapshot("alone").Keys, tool.Snapshot("shared").Keys);
        double expected = Json.Load(tool["alone/summary.json"]).Number("logLikelihood");
        Assert.Equal(expected, Json.Load(tool["shared/summary.json"]).Number("logLikelihood"), 1e-6 * -expected);
        foreach ((string name, string key, double tolerance) in
            ((string, string, double)[])[("items.csv", "item", 1e-3), ("scores.csv", "id", 1e-2)])
        {
            Csv alone = new(tool[$"alone/{name}"]), shared = new(tool[$"shared/{name}"]);
            Assert.Equal(alone.Header, shared.Header);
            Assert.Equal(alone.Texts(key), shared.Texts(key));
            Assert.All(
                ["F1", "F2", "infit"], column => AssertNear(alone.Numbers(column), shared.Numbers(column), tolerance));
        }

        // The bars' heights show whether the plots are of everyone.
        AssertNear(Bars("alone"), Bars("shared"), 0.5);
        double[] Bars(string folder) =>
        [
            .. XDocument.Load(tool[$"{folder}/figures/score-histograms.svg"]).Descendants().Attributes("height")
                .Select(height => (double)height),
        ];
    }

    private static void AssertNear(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
    }
}
