using System.Text;

namespace Cjmle.Fast.IO.Tests;

public sealed class TextFormTests : ReadingTest
{
    private const string Clean = "id,a,b,c|1,1,0,|2,0,1,1|3,,1,0|4,1,1,0";

    [Theory]
    [InlineData(Clean)]
    [InlineData(Clean + "||  |")]
    [InlineData("a,b,c|1,0,|0,1,1|,1,0|1,1,0")]
    [InlineData("id;a;b;c|1;1,0;0,0;|2;0,0;1,0;1,0|3;;1,0;0,0|4;1,0;1,0;0,0")]
    [InlineData("id\ta\tb\tc|1\t1\t0\t|2\t0\t1\t1|3\t\t1\t0|4\t1\t1\t0")]
    [InlineData("  id   a  b  c|   1   1  0 NA|   2   0  1  1|   3   .  1  0|   4   1  1  0 ")]
    [InlineData("id, a, b, c|1, 1, 0, |2, 0, 1, 1|3, , 1, 0|4, 1, 1, 0")]
    [InlineData("id,a,b,c\r|1,1,0,\r|2,0,1,1\r|3,,1,0\r|4,1,1,0\r|")]
    [InlineData("id,a,b,c\r1,1,0,\r2,0,1,1\r3,,1,0\r4,1,1,0\r")]
    [InlineData("id,a,b,c|1,1,0,\r|2,0,1,1\r3,,1,0|4,1,1,0")]
    [InlineData("\"id\",\"a\",\"b\",\"c\"|\"1\",\"1\",\"0\",\"\"|\"2\",\"0\",\"1\",\"1\"|\"3\",\"\",\"1\",\"0\"|"
        + "\"4\",\"1\",\"1\",\"0\"")]
    [InlineData("|id,a,b,c||1,1,0,|  |2,0,1,1|,,,|3,,1,0|4,1,1,0|,,,|,,,")]
    [InlineData("Spring survey, 5\" form|Version,1||" + Clean)]
    [InlineData("Report,,,|,,,|" + Clean)]
    [InlineData("Who,Part one,,|" + Clean)]
    [InlineData("sep=;|id;a;b;c|1;1;0;|2;0;1;1|3;;1;0|4;1;1;0")]
    [InlineData("```csv|" + Clean + "|```")]
    [InlineData("id,a,b,c,|1,1,0,,|2,0,1,1,|3,,1,0,|4,1,1,0,")]
    [InlineData("id,a,b,c|1,1,0,,|2,0,1,1,|3,,1,0,|4,1,1,0,")]
    [InlineData("\"\",\"a\",\"b\",\"c\"|\"1\",1,0,NA|\"2\",0,1,1|\"3\",NA,1,0|\"4\",1,1,0")]
    [InlineData("\"a\" \"b\" \"c\"|\"1\" 1 0 NA|\"2\" 0 1 1|\"3\" NA 1 0|\"4\" 1 1 0")]
    [InlineData("a,b,c|1,1,0,NA|2,0,1,1|3,NA,1,0|4,1,1,0")]
    [InlineData(",id,a,b,c|0,1,1.0,0.0,|1,2,0.0,1.0,1.0|2,3,NaN,1.0,0.0|3,4,1.0,1E+00,0.0")]
    [InlineData(
        "a,b,ID,c,age,Remarks|1,0,1,,31,fine|0,1,2,1,45,\"two|lines, \"\"quoted\"\"\"|,1,3,0,19,|1,1,4,0,22,ok")]
    [InlineData("id,a,b,c|,-,-,-|1,1,0,|2,0,1,1|3,,1,0|4,1,1,0|Total,2,3,1")]
    [InlineData("StartDate,Status,Finished,ResponseId,a,b,c|Start Date,Response Type,Finished,Response ID,\"Do "
        + "you|agree?\",Second one,Third one|"
        + "\"{\"\"ImportId\"\":\"\"s\"\"}\",\"{\"\"ImportId\"\":\"\"t\"\"}\",x,y,z,u,v|2024-01-01,0,1,1,1,0,|"
        + "2024-01-02,0,1,2,0,1,1|2024-01-03,1,0,3,,1,0|2024-01-04,0,1,4,1,1,0")]
    [InlineData("id,item,resp|1,a,1|1,b,0|2,a,0|2,c,1|2,b,1|3,b,1|3,c,0|4,a,1|4,b,1|4,c,0|1,c,NA")]
    [InlineData("rt,Response,question_id,user_id|1.5,1,a,1|2,0,a,2|3,,a,3|4,1,a,4|1,0,b,1|1,1,b,2|1,1,b,3|1,1,b,4|"
        + "9,0,c,4|9,0,c,3|9,1,c,2")]
    [InlineData("{\"id\":1,\"responses\":{\"a\":1,\"b\":0}}|{\"id\":\"2\",\"age\":1,\"x\":1,\"responses\":{\"c\":1,"
        + "\"a\":0,\"b\":1.0}}||{\"id\":3,\"responses\":{\"a\":null,\"b\":1,\"c\":0}}|"
        + "{\"responses\":{\"a\":1,\"b\":\"1\",\"c\":0},\"id\":4}")]
    [InlineData("{\"a\":true,\"b\":false}|{\"a\":false,\"b\":true,\"c\":true}|{\"b\":true,\"c\":false}|"
        + "{\"a\":true,\"b\":true,\"c\":false}")]
    [InlineData("// exported|{\"id\":\" 1 \",\"a\":1,\"b\":0,\"c\":NaN}|{\"id\":2,\"a\":0,\"b\":1,\"c\":1}|"
        + "{\"id\":3,\"b\":1,\"c\":0}|{\"id\":4,\"a\":1,\"b\":1,\"c\":0}")]
    [InlineData("[|{\"a\":1,\"b\":0},{\"a\":0,\"b\":1,\"c\":1},|{\"b\":1,\"c\":0},{\"a\":1,|\"b\":1,\"c\":0}]")]
    [InlineData("id,a,b,c,group,total|1\0\0,１,0,,3,1|2,0,1,1,1,2|3,,1,0,2,1|4,1,1,0,3,2")]
    public void An_ordinary_file_reads_as_its_clean_form(string text) => Assert.Equal(Clean, Read(text));

    [Theory]
    [InlineData("1,0,,1|0,1,1,0|,1,0,0")]
    [InlineData("Wave two|1,0,,1|0,1,1,0|,1,0,0")]
    [InlineData("1,1,0,,1|2,0,1,1,0|3,,1,0,0")]
    [InlineData("1 0 NA 1|0 1 1 0|NA 1 0 0")]
    [InlineData("10.1|0110|.100")]
    [InlineData("10 1|0110| 100")]
    [InlineData("1 10.1|2 0110|3 .100")]
    [InlineData("1  10 1|2  0110|3   100")]
    [InlineData("id,pattern|1,10.1|2,0110|3,.100")]
    public void Items_without_names_are_numbered(string text) =>
        Assert.Equal("id,item1,item2,item3,item4|1,1,0,,1|2,0,1,1,0|3,,1,0,0", Read(text));

    [Theory]
    [InlineData("id,1,2,3|x,1,0,1|y,0,1,1", "id,1,2,3|x,1,0,1|y,0,1,1")]
    [InlineData(",0,1,2|0,1,0,1|1,0,1,1", "id,0,1,2|0,1,0,1|1,0,1,1")]
    [InlineData("101,102,205|1,0,1|0,1,1", "id,101,102,205|1,1,0,1|2,0,1,1")]
    [InlineData("code,a,b|007,1,0|0x1,0,1", "id,a,b|007,1,0|0x1,0,1")]
    [InlineData("a,b|,|1,0|,", "id,a,b|1,,|2,1,0|3,,")]
    [InlineData("a|1||0", "id,a|1,1|2,|3,0")]
    [InlineData(
        "id,'=a,\"b,\"\"c\"|'=1+1,1,0|-5,0,1|\" x \",1,1|total,1,1", "id,=a,b,\"c|=1+1,1,0|-5,0,1| x ,1,1|total,1,1")]
    [InlineData("{\"id\":\"a\\\" NaN\",\"NaN\":1,\"b\":NaN}", "id,NaN,b|a\" NaN,1,")]
    [InlineData("id,item,resp|Zoë B,é,1|Zoe\u0308\u00A0B,b,0|x,e\u0301,0", "id,é,b|Zoë B,1,0|x,0,")]
    public void Names_and_ids_stay_as_typed(string text, string expected) => Assert.Equal(expected, Read(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Encodings_are_recognised(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        LoadedResponses loaded = Load(
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("id,größe,€\nZoë,1,0\nRené,0,1")]);
        Assert.Equal("id,größe,€|Zoë,1,0|René,0,1", Show(loaded.Responses));
        Assert.Equal(
            name == "windows-1252", loaded.Notes.Any(note => note.Contains("Windows-1252", StringComparison.Ordinal)));
    }

    [Fact]
    public void Options_settle_what_is_open()
    {
        Assert.Equal(
            "id,問|x,1",
            Show(Load(CodePagesEncodingProvider.Instance.GetEncoding("shift_jis")!.GetBytes("id,問\nx,1"), new()
            {
                Encoding = "shift_jis",
            }).Responses));
        Assert.Equal("id,a,b|1,1,0", Read("a:b|1:0", new() { Delimiter = ':' }));
        const string Numbers = "1,2,3|3,3,1|2,1,3";
        AssertRefused(Numbers, null, "Row 1", "--header");
        Assert.Equal("id,1,2,3|1,3,3,1|2,2,1,3", Read(Numbers, new() { HasHeader = true }));
        Assert.Equal(3, Load(Numbers, new() { HasHeader = false }).Responses.People);
        const string Unnamed = "who,what,how|ann,x,1|ann,y,0|bob,x,0|bob,y,1";
        AssertRefused(Unnamed, null, "--layout long");
        Assert.Equal("id,x,y|ann,1,0|bob,0,1", Read(Unnamed, new() { Layout = ResponseLayout.LongForm }));
        Assert.Equal("id,ann,bob|x,1,0|y,0,1", Read(Unnamed, new() { IdColumn = "what", ItemColumn = "who" }));
    }

    [Theory]
    [InlineData("id,a,b|1,1,0||2,1|3,1,1", "Row 4 has 2 cells", "'b'")]
    [InlineData("id,a,b|1,1,0|2,1,0,1|3,1,1", "Row 3 has 4 cells")]
    [InlineData("id,a,b|1,1,0|2,1,0,|3,1,1", "Row 3 has 4 cells")]
    [InlineData("id,a,b|1,1,0,1", "Row 2 has 4 cells")]
    [InlineData("a,b,c|1,1,0|1,1", "Row 3 has 2 cells")]
    [InlineData("id,a,b,a|1,1,0,1|2,0,1,1", "Columns 2 and 4", "'a'")]
    [InlineData("id,a,note|1,1,\"disk|2,0,x|3,1,3\" disk", "Row 2, column 3", "quote")]
    [InlineData("id,a,b", "no rows")]
    [InlineData("", "is empty")]
    [InlineData("a\0\0\0\u0001", "not a table")]
    [InlineData("0101|0111|011|1100", "Row 3 has 3 responses")]
    [InlineData("{\"a\":1}|{\"a\":", "Row 2", "JSON")]
    [InlineData("{\"a\":1,\"a\":0}", "Row 1", "'a' twice")]
    [InlineData("id,item,resp|p,a,1|q,a,|q,b,1|p,a,0", "Row 5", "row 2", "'p'", "'a'", "--duplicates")]
    [InlineData("id,item,resp|p,a,1|q,,1", "Row 3", "'item'")]
    [InlineData("id,item,correct,score|p,a,1,1|q,a,1,0", "--response-column")]
    [InlineData("id,a,b|p,0,|q,1,9|r,1,", "Row 3, column 'b'", "--missing 9")]
    [InlineData("id,item,resp|p,a,1|q,a,0|r,b,99", "Row 4, item 'b'", "--missing 99")]
    public void A_faulty_file_is_refused_by_place(string text, params string[] parts) =>
        AssertRefused(text, null, parts);

    [Theory]
    [InlineData(DuplicateRule.First, "id,a,b|p,1,0|q,0,")]
    [InlineData(DuplicateRule.Last, "id,a,b|p,0,0|q,0,")]
    public void A_rule_settles_repeated_pairs(DuplicateRule rule, string expected) =>
        Assert.Equal(expected, Read("id,item,resp|p,a,1|p,b,0|q,a,0|p,a,1|p,a,0", new() { Duplicates = rule }));

    [Fact]
    public void One_line_says_what_was_read() =>
        Assert.Equal(
            "Read 2 people × 2 items (wide, semicolon-separated text): 25.0% missing, coded no/yes; ids from 'ID'; "
                + "set aside 'sex', 'town'.",
            Load("ID;sex;a;b;town|1;0;Yes;NO;Ulm|2;1;no;;Pau").Description);

    [Theory]
    [InlineData("id,a,b|p,1,0|p,0,1", "'p' is on more than one row")]
    [InlineData("a,b|1,0|,", "ends in empty rows")]
    [InlineData("1,0|0,1", "no header")]
    [InlineData("My survey|a,b|1,0", "'My survey'")]
    [InlineData("id,a,b|p,1,0|q,1,1|Total,2,1", "'Total'")]
    public void What_was_assumed_is_said(string text, string note) =>
        Assert.Contains(note, Assert.Single(Load(text).Notes), StringComparison.Ordinal);

    [Fact]
    public void Gzip_members_are_joined_and_a_cut_is_noticed()
    {
        byte[] packed = [.. Gzip(Bytes("id,a,b,c|1,1,0,|")), .. Gzip(Bytes("2,0,1,1|3,,1,0|4,1,1,0"))];
        Assert.Equal(Clean, Show(Load(packed).Responses));
        foreach (int cut in new[] { 1, 8, 12, 20 })
            AssertSays(() => Load(packed[..^cut]), "cut-off");
    }

    [Fact]
    public void Limits_refuse_by_name()
    {
        AssertSays(
            () => Load(Bytes("a,b|1," + new string('1', ReadLimits.LineBytes + 1))), "line longer", "16,000,000");
        AssertSays(
            () => Load(Bytes("id,b|1,1|" + new string('x', ReadLimits.CellLength + 1) + ",1")), "Row 3", "cell longer");
        AssertSays(() => Load(Bytes(new string(',', ReadLimits.Columns + 5) + "a")), "1,000,000 columns");
        byte[] blanks = Gzip(Bytes(new string(' ', 999_999) + "|"));
        AssertSays(() => Load(
        [
            .. Gzip(Bytes(RandomTable(1, 20, 3, 1) + "|")),
            .. Enumerable.Repeat(blanks, 100).SelectMany(member => member),
        ]), "unpacks to more");
        AssertSays(() => ResponseFile.Read(Folder["absent.csv"]), "no file", "absent.csv");
        Assert.Throws<OperationCanceledException>(() =>
            ResponseFile.Read(Write(Clean), null, new CancellationToken(canceled: true)));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("'=1", "''=1")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("-1+1", "'-1+1")]
    [InlineData("-Infinity", "'-Infinity")]
    [InlineData("'-1", "'-1")]
    [InlineData("'tis", "'tis")]
    [InlineData("\tx", "'\tx")]
    public void The_spreadsheet_guard_comes_off_exactly(string text, string guarded)
    {
        Assert.Equal(guarded, SpreadsheetText.Guard(text));
        Assert.Equal(text, SpreadsheetText.Unguard(guarded));
    }
}
