using System.Text;
using System.Text.Json;

namespace Cjmle.Fast.IO.Tests;

/// <summary>Random tables, written in random dialects, with comments that hold every awkward character.</summary>
public sealed class DialectTests : ReadingTest
{
    private static readonly string[] Comments =
        ["", "fine", "5\" tall", "a, b; c", "say \"hi\", ok", "two\nlines", "C:\\dir\\x", "größe"];

    [Fact]
    public void Any_dialect_reads_back_equal()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            (string clean, byte[] file) = Sample(seed);
            Assert.All(Ways(file), load => Assert.True(clean == Show(load().Responses), $"Seed {seed}"));
        }
    }

    [Fact]
    public async Task Any_mutation_soon_ends_in_a_result_or_a_clear_error()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 1500; seed++)
        {
            byte[] file = PropertyTests.Mutate(Sample(seed).File, random);

            // The limit tells a hang from a result; it is far above the time that a read takes.
            Exception? outcome =
                await Task.Run(() => Record.Exception(() => Load(file))).WaitAsync(TimeSpan.FromSeconds(20));
            Assert.True(outcome is null or InvalidInputException, $"Seed {seed}: {outcome}");
        }
    }

    private static (string Clean, byte[] File) Sample(int seed)
    {
        var random = new Random(seed);
        string clean = RandomTable(seed, random.Next(25, 70), random.Next(4, 12), 0.9, seed % 2 == 0 ? 1 : 4);
        string[][] rows = [.. clean.Split('|').Select(line => line.Split(','))];
        (char delimiter, int quoting) = (",;\t|"[random.Next(4)], random.Next(4));
        string Quoted(string cell) =>
            quoting == 1 ? $"\"{cell.Replace("\"", "\\\"")}\""
            : quoting == 2 || cell.AsSpan().ContainsAny(delimiter, '\n', quoting == 0 ? '"' : '\n')
            ? $"\"{cell.Replace("\"", "\"\"")}\""
            : cell;
        string Line(bool isHeader, params string[] cells) => string.Join(
            delimiter, cells.Append(isHeader ? "comment" : Comments[random.Next(Comments.Length)]).Select(Quoted));
        IEnumerable<string> lines = (seed % 5) switch
        {
            0 => rows[1..].SelectMany(row => row[1..].Select((cell, at) => Line(false, row[0], rows[0][at + 1], cell)))
                .Prepend(Line(true, "id", "item", "response")),
            1 => rows[1..].Select(row => JsonSerializer.Serialize(rows[0].Zip(row).ToDictionary())),
            _ => rows.Select((row, at) => Line(at == 0, row)),
        };
        Encoding encoding =
            ((Encoding[])[new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.Latin1])[random.Next(4)];
        string end = ((string[])["\n", "\r\n", "\r"])[random.Next(3)];
        return (clean,
            [.. encoding.Preamble, .. encoding.GetBytes(string.Join(end, lines) + (seed % 3 == 0 ? "" : end))]);
    }
}
