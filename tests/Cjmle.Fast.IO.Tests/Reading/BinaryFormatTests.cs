using System.IO.Compression;
using Parquet;
using Parquet.Schema;

namespace Cjmle.Fast.IO.Tests;

public sealed class BinaryFormatTests : ReadingTest
{
    [Fact]
    public void A_workbook_reads_by_sheet()
    {
        byte[] workbook = Workbook("Survey||id,a,b|007,1,0|x,,1|,,", "a,b|0,0|,|1,0|,");
        LoadedResponses loaded = Load(workbook);
        Assert.Equal("id,a,b|007,1,0|x,,1", Show(loaded.Responses));
        Assert.Contains(loaded.Notes, note => note.Contains("--sheet", StringComparison.Ordinal));
        Assert.Equal("id,a,b|1,0,0|2,,|3,1,0", Show(Load(Gzip(workbook), new() { Sheet = "S2" }).Responses));
        AssertSays(() => Load(workbook, new() { Sheet = "S3" }), "'S3'", "'S1', 'S2'");
        AssertSays(
            () => Load(Workbook("Cover page", "id,a,b|p,1,0|q,0,#N/A||r,1,#DIV/0!")), "Row 5, column 'b'", "#DIV");
    }

    [Fact]
    public void An_empty_cell_far_from_the_table_is_passed_over() => Assert.Equal(
        "id,a,b|p,1,0|q,0,1",
        Show(Load(Workbook(["id,a,b|p,1,0|q,0,1"], "<row r='1048576'><c r='XFD1048576' s='0'/></row>")).Responses));

    [Fact]
    public async Task Parquet_reads_over_row_groups_and_types() =>
        Assert.Equal("id,a,b,c|007,1,0,1|x,,1,0|007,1,0,1|x,,1,0", Show(Load(await ParquetFile()).Responses));

    [Fact]
    public async Task A_damaged_file_gives_a_result_or_a_clear_error()
    {
        byte[][] files =
        [
            Workbook("id,a,b|p,1,0|q,0,1"), await ParquetFile(), Gzip(Bytes(RandomTable(1, 9, 4, 0.8))),
            Bytes("{\"id\":1,\"responses\":{\"a\":1,\"b\":0}}|{\"id\":2,\"responses\":{\"a\":0}}"),
            Bytes("id,item,resp|p,a,1|p,b,0|q,a,0|q,b,1"), Bytes("p1 01 10|p2 1.110|p3  0011"), Bytes("0110|1.01|0011"),
        ];
        var random = new Random(1);
        int read = 0, refused = 0;
        for (int trial = 0; trial < 1400; trial++)
        {
            if (Record.Exception(() =>
                Load(PropertyTests.Mutate(files[trial % files.Length], random))) is not { } exception)
            {
                read++;
            }
            else if (exception is InvalidInputException)
            {
                refused++;
            }
            else
            {
                Assert.Fail($"Trial {trial}: {exception}");
            }
        }
        Assert.True(read > 100 && refused > 100, $"{read} read and {refused} refused");
    }

    private static async Task<byte[]> ParquetFile()
    {
        DataField id = new DataField<string>("id"), a = new DataField<double?>("a"), b = new DataField<long>("b"),
            c = new DataField<bool>("c"), seen = new DataField<DateTime>("seen");
        var file = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(id, a, b, c, seen), file))
        {
            for (int count = 0; count < 2; count++)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync(id, new[] { "007", "x" });
                await group.WriteAsync<double>(a, new double?[] { 1, null });
                await group.WriteAsync<long>(b, new long[] { 0, 1 });
                await group.WriteAsync<bool>(c, new[] { true, false });
                await group.WriteAsync<DateTime>(seen, new[] { DateTime.UnixEpoch, DateTime.UnixEpoch });
            }
        }
        return file.ToArray();
    }

    private static byte[] Workbook(params string[] sheets) => Workbook(sheets, "");

    private static byte[] Workbook(string[] sheets, string moreRows)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text, int column, int row) =>
            text.Length == 0
                ? ""
                : $"<c r='{(char)('A' + column)}{row}'"
                    + (text.Length == 1 && char.IsDigit(text[0]) ? $"><v>{text}</v></c>"
                        : text[0] == '#' ? $" t='e'><v>{text}</v></c>"
                        : $" t='inlineStr'><is><t>{text}</t></is></c>");

        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry("xl/" + name).Open());
                writer.Write(xml);
            }

            IEnumerable<int> numbers = Enumerable.Range(1, sheets.Length);
            string entries = string.Concat(numbers.Select(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>"));
            Add("workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{entries}</sheets></workbook>");
            Add(
                "_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(numbers.Select(n =>
                        $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>"))
                    + "</Relationships>");
            foreach (int n in numbers)
            {
                IEnumerable<string> rows = sheets[n - 1].Split('|').Select((line, row) => $"<row r='{row + 1}'>"
                    + string.Concat(line.Split(',').Select((text, column) => Cell(text, column, row + 1))) + "</row>");
                Add(
                    $"worksheets/sheet{n}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows)}{moreRows}</sheetData></worksheet>");
            }
        }
        return file.ToArray();
    }
}
