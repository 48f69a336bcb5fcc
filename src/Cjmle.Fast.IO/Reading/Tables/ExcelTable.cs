using System.Globalization;
using System.IO.Compression;
using System.Text;
using Cjmle.Fast.Data;
using ExcelDataReader;

namespace Cjmle.Fast.IO;

/// <summary>One sheet of an .xlsx or .xls workbook.</summary>
internal static class ExcelTable
{
    private const string Format = "an Excel workbook";
    private const long VastCells = 5_000_000, MostCells = 500_000_000;

    public static Table Open(InputStream input, ReadOptions options, bool isZip) =>
        TableFile.Guarded(input, Format, () =>
        {
            Stream stream = input.ToSeekable();
            if (isZip)
                CheckArchive(stream, input.Name);
            // ExcelDataReader asks for Windows-1252 whatever the file.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
            if (isZip && IsVast(reader))
                reader = ExcelReaderFactory.CreateReader(WorkbookTrimmer.WithoutEmptyCells(stream));

            // A cover page or a codebook often comes before the data.
            List<(string Name, long Cells)> sheets = [];
            do
            {
                if (reader.FieldCount > 0 && (reader.VisibleState == "visible" || options.Sheet is not null))
                    sheets.Add((reader.Name, (long)reader.RowCount * reader.FieldCount));
            }
            while (reader.NextResult());
            if (sheets.Count == 0)
                throw TableFile.Empty(input);
            List<string> names = sheets.ConvertAll(sheet => sheet.Name);
            string sheet = options.Sheet is null
                ? sheets.MaxBy(sheet => sheet.Cells).Name
                : names.Find(name => name.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase))
                    ?? throw new InvalidInputException(
                        $"{input.Name} has no sheet {Phrases.Quote(options.Sheet!)} with cells; "
                        + $"it has {Phrases.List(names)}.");
            reader.Reset();
            while (reader.Name != sheet && reader.NextResult())
                continue;

            if ((long)reader.RowCount * reader.FieldCount > MostCells)
            {
                throw InvalidInputException.Of(
                    $"Sheet {Phrases.Quote(sheet)} reaches to row {reader.RowCount:N0} and column "
                    + $"{reader.FieldCount:N0}, past the limit of {MostCells:N0} cells; delete any stray cell far "
                    + $"from the table.");
            }
            var guess = new ReadNote(
                "assumed-sheet", $"Read the largest of the sheets {Phrases.List(names)}.",
                $"For another, give {Setting.Sheet.Named()}.");
            ReadNote[] notes = sheets.Count > 1 && options.Sheet is null ? [guess] : [];
            return new RowTable(
                    $"Excel sheet {Phrases.Quote(sheet)}", Rows(reader, input),
                    first => HeaderFinder.Find(first, options.HasHeader) ?? throw TableFile.Empty(input), input, notes);
        });

    /// <summary>Whether a sheet is so large that formatting alone may have stretched it.</summary>
    private static bool IsVast(IExcelDataReader reader)
    {
        bool isVast = false;
        do
            isVast |= (long)reader.RowCount * reader.FieldCount > VastCells;
        while (reader.NextResult());
        reader.Reset();
        return isVast;
    }

    private static void CheckArchive(Stream stream, string name)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry =>
                entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            {
                throw new InvalidInputException(
                    $"{name} is a zip archive but not an Excel workbook; unpack it, or save it as .xlsx or CSV.");
            }
            ReadLimits.CheckUnpacked(name, stream.Length, archive.Entries.Sum(entry => (double)entry.Length));
        }
        stream.Position = 0;
    }

    /// <summary>Leaves out the blank rows at the end, which formatting alone can make.</summary>
    private static IEnumerable<TextRow> Rows(IExcelDataReader reader, InputStream input)
    {
        using (reader)
        {
            string[] blank = [.. Enumerable.Repeat("", reader.FieldCount)];
            for (long number = 1, given = 0;
                TableFile.Guarded(input, Format, () => ReadRow(reader)) is { } cells;
                number++)
            {
                if (Array.TrueForAll(cells, cell => cell.Length == 0))
                    continue;
                while (++given < number)
                    yield return new TextRow(given, blank);
                yield return new TextRow(number, cells);
            }
        }
    }

    private static string[]? ReadRow(IExcelDataReader reader)
    {
        if (!reader.Read())
            return null;
        string[] cells = new string[reader.FieldCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = reader.GetValue(column) switch
            {
                // An id typed as 007 is often the number 7 in the format 000.
                double number when double.IsInteger(number)
                    && reader.GetNumberFormatString(column) is { Length: > 1 } format
                    && !format.AsSpan().ContainsAnyExcept('0') => number.ToString(format, CultureInfo.InvariantCulture),
                null when reader.GetCellError(column) is { } error => error == CellError.NA ? "#N/A" : $"#{error}!",
                var value => CellToken.TextOf(value).Trim(),
            };
        }
        return cells;
    }
}
