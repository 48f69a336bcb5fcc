using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO.Tests;

public sealed class PropertyTests : ReadingTest
{
    internal static byte[] Mutate(byte[] file, Random random)
    {
        ReadOnlySpan<byte> telling = ",,;\t \"\n\n\r0129.-a{}"u8;
        List<byte> bytes = [.. file];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 1; edits--)
        {
            int at = random.Next(bytes.Count), kind = random.Next(10);
            byte next = random.Next(4) == 0 ? (byte)random.Next(256) : telling[random.Next(telling.Length)];
            if (kind < 5)
                bytes[at] = next;
            else if (kind < 7)
                bytes.Insert(at, next);
            else
                bytes.RemoveRange(at, kind < 9 ? 1 : random.Next(bytes.Count - at));
        }
        return [.. bytes];
    }

    [Fact]
    public void Any_table_reads_back_whatever_its_shape_and_style()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 80; trial++)
        {
            string clean = RandomTable(
                trial, random.Next(30, 90), random.Next(3, 200), new[] { 0.05, 0.5, 0.98, 1 }[trial % 4],
                trial % 3 == 0 ? 6 : 1);
            string delimiter = ",;\t"[random.Next(3)].ToString(), missing = new[] { "", "", "NA", "." }[random.Next(4)],
                point = random.Next(4) == 0 ? ".0" : "";
            int shift = random.Next(3) == 0 ? random.Next(1, 4) : 0;
            IEnumerable<string> lines = clean.Split('|').Select(line =>
                line.Split(',')
                    .Select(cell => cell.Length == 0 ? missing : cell.Length == 1 ? cell + point : cell).ToArray())
                .Select(cells => string.Join(delimiter, [.. cells[1..(1 + shift)], cells[0], .. cells[(1 + shift)..]]));
            Assert.Equal(clean, Read(string.Join(random.Next(2) == 0 ? "|" : "\r|", lines)));
        }
    }

    [Theory]
    [InlineData(9000, 70, 1.0)]
    [InlineData(2500, 400, 0.03)]
    [InlineData(5, 75_000, 0.9)]
    public void Chunks_join_up_on_any_number_of_threads(int people, int items, double observed)
    {
        string clean = RandomTable(2, people, items, observed), path = Write(clean);
        foreach (int threads in new[] { 1, 3 })
            Assert.Equal(clean, Show(ResponseFile.Read(path, new() { Threads = threads })));
        Assert.Equal(clean, Show(Load(Gzip(Bytes(clean))).Responses));
        AssertRefused(clean + "|last,1|more,1,1", new() { Threads = 3 }, $"Row {people + 2} has 2 cells");
    }

    [Fact]
    public void Rows_tallied_together_give_the_counts_and_first_places_of_a_plain_count()
    {
        var random = new Random(4);
        var buffer = new RowBuffer(new CellTally());
        List<(int Column, int Token, int Row)> cells = [];
        for (int row = 0; row < 3000; row++)
        {
            int first = row / 400 % 2, gap = random.Next(60) == 0 ? random.Next(30) : -1;
            int[] columns = [.. Enumerable.Range(first, 29).Where(column => column != gap)];
            Span<uint> entries = buffer.Reserve(columns.Length);
            foreach ((int at, int column) in columns.Index())
            {
                cells.Add((column, random.Next(900) == 0 ? random.Next(2, 7) : random.Next(2), row));
                entries[at] = Entry.Pack(column, cells[^1].Token);
            }
            buffer.Commit(columns.Length, null, row);
        }
        buffer.Clear();
        CellTally tally = buffer.Tally;
        Assert.All(cells.GroupBy(cell => (cell.Column, cell.Token), cell => (long)cell.Row), rows => Assert.Equal(
            (rows.LongCount(), rows.Min()),
            (tally.Count(rows.Key.Column, rows.Key.Token), tally.First(rows.Key.Column, rows.Key.Token))));
    }

    [Fact]
    public void A_line_end_in_a_late_cell_hands_over_to_the_general_reader()
    {
        string clean = RandomTable(3, 4000, 40, 0.9),
            text = clean.Replace("|p3000,", "|\"p30|00\",", StringComparison.Ordinal);
        Assert.Equal(clean.Replace("|p3000,", "|p30\n00,", StringComparison.Ordinal), Read(text));
        AssertRefused(text + "|last,1", null, "Row 4003 has 2 cells");
    }

    [Fact]
    public void Byte_ranges_and_the_general_reader_agree_on_damaged_text()
    {
        string Outcome(Func<LoadedResponses> load)
        {
            try
            {
                LoadedResponses loaded = load();
                return Show(loaded.Responses) + loaded.Description;
            }
            catch (InvalidInputException exception)
            {
                return "refused: "
                    + (exception.Message.Contains(Folder.Root, StringComparison.Ordinal)
                        ? exception.Message.Split("' ", 2)[1]
                        : exception.Message);
            }
        }

        var random = new Random(2);
        byte[][] files =
        [
            Bytes(RandomTable(1, 90, 3, 0.8)), Bytes(RandomTable(2, 6, 70, 0.9)),
            Bytes("T|\"\",\"a\",\"b\",n\r|\"1\",1,NA,\"x,y\"\r|\"2\",0,1.0,\r|"), Bytes("a b|1 0|0 1"),
            Bytes("1,0|0,1"),
        ];
        int read = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            string direct = Assert.Single(Ways(Mutate(files[trial % files.Length], random)).Select(Outcome).Distinct());
            read += direct.StartsWith("refused", StringComparison.Ordinal) ? 0 : 1;
        }
        Assert.InRange(read, 200, 1800);
    }
}
