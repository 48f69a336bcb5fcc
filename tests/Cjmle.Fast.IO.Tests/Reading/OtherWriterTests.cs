namespace Cjmle.Fast.IO.Tests;

public sealed class OtherWriterTests : ReadingTest
{
    private static readonly string Expected =
        "id,q1,q2,q3,q4,q5,q6|" + string.Join('|', Enumerable.Range(0, 40).Select(row =>
        $"p{row}," + string.Join(',', Enumerable.Range(1, 6).Select(item =>
            (row + item) % 7 == 0 ? "" : $"{(row * row + 3 * row * item + item) / 2 % 2}"))));

    public static TheoryData<string> Files =>
        new(Directory.GetFiles(Fixture("")).Select(path => Path.GetFileName(path)).Except(["README.md"]).Order());

    [Theory]
    [MemberData(nameof(Files))]
    public void Each_reads_cell_for_cell_from_a_path_and_a_stream(string name)
    {
        RequireReader(name);
        Assert.Equal(Expected, Show(ResponseFile.Read(Fixture(name))));
        using FileStream stream = File.OpenRead(Fixture(name));
        Assert.Equal(Expected, Show(ResponseFile.Read(stream)));
        Assert.True(stream.CanRead);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void Any_damage_gives_a_result_or_a_clear_error(string name)
    {
        RequireReader(name);
        var random = new Random(1);
        byte[] file = File.ReadAllBytes(Fixture(name));
        Exception?[] outcomes =
        [
            .. Enumerable.Range(0, 150).Select(
            _ => Record.Exception(() => ResponseFile.Read(new MemoryStream(PropertyTests.Mutate(file, random))))),
        ];
        Assert.All(
            outcomes.OfType<Exception>(), outcome => Assert.True(outcome is InvalidInputException, $"{outcome}"));
        Assert.Contains(outcomes, outcome => outcome is not null);
    }

    [Theory]
    [InlineData("survey.sav")]
    [InlineData("survey.dta")]
    public void A_survey_brings_its_wording_and_labels(string name)
    {
        RequireReader(name);
        LoadedResponses loaded = ResponseFile.Load(Fixture(name), new());
        Assert.Equal("First question", loaded.Wording["q1"]);
        Assert.Contains("Don't know", Assert.Single(loaded.Responses.Warnings).Message);

        var saved = new MemoryStream();
        ItemFactorAnalysis.Fit(loaded.Responses, new() { Factors = 1 }).Model.Save(saved);
        saved.Position = 0;
        using var reader =
            ResponseReader.Open(new MemoryStream(Bytes("q1,q2,q3|right,Wrong,1")), FactorModel.Load(saved));
        Assert.EndsWith("|1,1,0,1,,,", Show(reader.ReadBatch()!));
    }

    [Fact]
    public void A_folder_of_parts_is_one_table_in_natural_order()
    {
        foreach ((string part, string name) in ((string, string)[])[("wave=10/a.parquet", "polars"),
            ("wave=9/part-0", "duckdb-v2")])
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Folder[$"parts/{part}"])!);
            File.Copy(Fixture($"{name}.parquet"), Folder[$"parts/{part}"]);
        }
        Folder.Write("parts/_SUCCESS", "");
        Assert.Equal(Expected + Expected[Expected.IndexOf('|')..], Show(ResponseFile.Read(Folder["parts"])));
        IReadOnlyList<string> waves = ResponseFile.Read(Folder["parts"], new() { IdColumn = "wave" }).PersonIds;
        Assert.Equal(("9", "10"), (waves[0], waves[^1]));

        Folder.Write("parts/wave=9/cut.parquet", "PAR1");
        AssertSays(() => ResponseFile.Read(Folder["parts"]), "cut.parquet", "damaged");
    }

    private static string Fixture(string name) =>
        Path.Combine(Repository.Root, "tests", "Cjmle.Fast.IO.Tests", "Fixtures", name);

    private static void RequireReader(string name) => Assert.SkipWhen(
        name.StartsWith("survey", StringComparison.Ordinal) && ReadStat.Find() is null, "ReadStat is not installed.");
}
