namespace Cjmle.Fast.IO;

/// <summary>Opens a table, telling its format from its first bytes and not from its name.</summary>
internal static class TableFile
{
    public const string StandardInput = "-";

    public static Table Open(string path, ReadOptions options, CancellationToken cancellation)
    {
        if (options.Stream is null && Directory.Exists(path) && ParquetPart.InFolder(path) is { Count: > 0 } parts)
            return ParquetTable.Open(parts, cancellation);
        InputStream input = options.Stream is { } given
            ? new InputStream(new BorrowedStream(given), "The stream", cancellation)
            : OpenInput(path, cancellation);
        try
        {
            if (input.Peek(2) is [0x1F, 0x8B])
                input = new InputStream(new GzipInput(input), input.Name, cancellation);
            return input.Peek(8) switch
            {
                [(byte)'P', (byte)'K', 3, 4, ..] => ExcelTable.Open(input, options, isZip: true),
                [0xD0, 0xCF, 0x11, 0xE0, ..] => ExcelTable.Open(input, options, isZip: false),
                [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20 and not (9 or 10 or 13), ..] =>
                    ParquetTable.Open([new ParquetPart(() => input, [])], cancellation),
                _ when PackageFormat.Of(input) is { } format => PackageTable.Open(input, format, options, cancellation),
                _ => OpenText(input, options),
            };
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    public static InputStream OpenInput(string path, CancellationToken cancellation) =>
        new(OpenStream(path), Phrases.File(path), cancellation);

    public static InvalidInputException Empty(InputStream input) => new($"{input.Name} is empty.");

    /// <summary>A comment or a code fence.</summary>
    public static bool IsComment(string line) => line is ['#', ..] or ['/', '/', ..] or ['`', '`', '`', ..];

    /// <summary>Runs another library's reader, which may throw anything at a damaged file.</summary>
    public static T Guarded<T>(InputStream input, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is not (InvalidInputException or OperationCanceledException))
        {
            throw Damaged(input.Name, format, exception);
        }
    }

    public static InvalidInputException Damaged(string what, string format, Exception cause) => new(
        $"{what} cannot be read as {format}; "
        + $"it may be damaged, cut off or locked with a password ({Phrases.Quote(cause.Message)}).",
        cause);

    private static Table OpenText(InputStream input, ReadOptions options)
    {
        var decoding = new TextDecoding(input, options.Encoding);
        var head = new TextHead(input, decoding, options.Delimiter);
        TextRow? first = head.Lines.Find(line => !IsComment(line.Cells[0]));
        if (first?.Cells[0].Trim() is ['{', ..] or ['['] or ['[', '{', ..])
            return JsonLinesTable.Open(input, decoding, isArray: first.Cells[0].TrimStart()[0] == '[');
        if (options.Layout is ResponseLayout.Auto or ResponseLayout.Digits && options.Delimiter is null
            && FixedWidthText.Open(input, decoding, head, options) is { } strings)
        {
            return strings;
        }
        return new TextTable(
            input, decoding, head, HeaderFinder.Find(head.Rows(), options.HasHeader) ?? throw Empty(input));
    }

    private static Stream OpenStream(string path)
    {
        if (path == StandardInput)
            return OpenStandardInput();
        try
        {
            return new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? $"'{path}' is a folder that holds no Parquet files."
                : File.Exists(path) ? $"'{path}' cannot be opened: {exception.Message}"
                : $"There is no file '{path}'.";
            throw new InvalidInputException(cause, exception);
        }
    }

    private static Stream OpenStandardInput() => Console.OpenStandardInput();
}
