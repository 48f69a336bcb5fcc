using System.CommandLine;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>The flags that say how to read DATA, for fit, select and score.</summary>
internal sealed class ReadFlags
{
    private readonly Option<string> id = Flag.Of("--id", "COLUMN", "The column of person ids.");
    private readonly Option<string> idWidth = Flag.Of(
        "--id-width", "N", "In strings of digits, the characters at the start that are the id; 0 for none.");
    private readonly Option<string[]> items = Flag.List(
        "--items", "LIST", "The items to read: names, ranges (q1..q20) or patterns (q*), with commas between.");
    private readonly Option<string[]> ignore = Flag.List(
        "--ignore", "LIST", "Columns to leave out, written as for --items.");
    private readonly Option<string[]> missing = Flag.List(
        "--missing", "CODES", "Cells that mean no response, such as 9,99, beyond empty, NA, NaN and a dot.");
    private readonly Option<string> key = Flag.Of(
        "--key", "FILE", "The correct answer to each item, to score letters by.");
    private readonly Option<string[]> categories = Flag.List(
        "--categories", "LIST", "The answers from lowest to highest, such as never,sometimes,often.");
    private readonly Option<string[]> cuts = Flag.List(
        "--cuts", "LIST", "Cut points that put a slider or other fine scale in bins, such as 20,40,60,80.");

    private readonly Option<string> layout = Flag.OneOf(
        "--layout", ReadChoices.Layouts, "By default told from the file.");
    private readonly Option<string> itemColumn = Flag.Of(
        "--item-column", "COLUMN", "In long form, the column of item names.");
    private readonly Option<string> responseColumn = Flag.Of(
        "--response-column", "COLUMN", "In long form, the column of responses.");
    private readonly Option<string> duplicates = Flag.OneOf(
        "--duplicates", ReadChoices.Duplicates,
        "In long form, which to keep of a person's repeated responses to an item.");
    private readonly Option<string> header = Flag.OneOf(
        "--header", ["yes", "no"], "Whether the first row names the columns; by default told from the file.");
    private readonly Option<string> delimiter = Flag.Of(
        "--delimiter", "CHAR", "The character between cells, or tab or space; by default told from the file.");
    private readonly Option<string> encoding = Flag.Of(
        "--encoding", "NAME", "The text encoding, if not UTF-8, UTF-16 or Windows-1252.");
    private readonly Option<string> sheet = Flag.Of(
        "--sheet", "NAME", "The sheet of an Excel workbook; by default the largest.");

    public void AddTo(Command command)
    {
        foreach (Option flag in new Option[]
        {
            id, idWidth, items, ignore, missing, key, categories, cuts, layout, itemColumn, responseColumn, duplicates,
            header, delimiter, encoding, sheet,
        })
        {
            command.Add(flag);
        }
    }

    public string? KeyPath(ParseResult line) => line.Text(key);

    public ReadOptions ToOptions(ParseResult line) => new()
    {
        IdColumn = line.Text(id),
        IdWidth = line.Integer(idWidth, 0, ReadLimits.CellLength),
        Items = line.List(items),
        Ignore = line.List(ignore),
        MissingCodes = line.List(missing),
        Key = KeyPath(line) is { } path ? ItemTable.ReadKey(path) : null,
        Categories = line.List(categories),
        Cuts = Array.ConvertAll(line.List(cuts), cut =>
            Flag.TryReal(cut) ?? throw new InvalidInputException($"--cuts takes numbers, not '{cut}'.")),
        Layout = (ResponseLayout)(Choice(line, layout) + 1),
        ItemColumn = line.Text(itemColumn),
        ResponseColumn = line.Text(responseColumn),
        Duplicates = (DuplicateRule)(Choice(line, duplicates) + 1),
        HasHeader = Choice(line, header) switch { 0 => true, 1 => false, _ => null },
        Delimiter = ReadChoices.Delimiter(delimiter.Name, line.Text(delimiter)),
        Encoding = line.Text(encoding),
        Sheet = line.Text(sheet),
    };

    /// <summary>The position of the value among the flag's choices, or −1 if it is not given.</summary>
    private static int Choice(ParseResult line, Option<string> flag)
    {
        if (line.Text(flag) is not { } text)
            return -1;
        string[] choices = flag.HelpName!.Split('|');
        int choice = Array.FindIndex(choices, name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return choice >= 0
            ? choice
            : throw new InvalidInputException($"{flag.Name} takes {string.Join(" or ", choices)}, not '{text}'.");
    }
}
