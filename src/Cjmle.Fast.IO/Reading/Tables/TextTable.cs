namespace Cjmle.Fast.IO;

/// <summary>Delimited text.</summary>
internal sealed class TextTable(InputStream input, TextDecoding decoding, TextHead head, TableHeader header) : Table
{
    private StreamReader? text;
    private RecordReader? records;
    private long row = header.FirstRow - 1;

    public override string Format => Delimiter switch
    {
        ',' => "comma-separated text",
        ';' => "semicolon-separated text",
        '\t' => "tab-separated text",
        ' ' => "space-separated text",
        _ => $"text separated by {Delimiter}",
    };

    public override TableHeader Header => header;

    public override long Row => row;

    public override IEnumerable<ReadNote> Notes => header.Notes.Concat(decoding.Notes);

    public override int Count => records!.Cells.Count;

    public char Delimiter => head.Delimiter;

    public InputStream Input => input;

    public TextDecoding Decoding => decoding;

    public override ReadOnlySpan<char> this[int at] => records!.Cells[at];

    /// <summary>
    /// The offset of the first row of data, if the text can be parsed as bytes and split at line feeds. Call before
    /// reading.
    /// </summary>
    public int? RowsStart()
    {
        if (!decoding.IsUtf8 || Delimiter == ' ' || header.Names.Count == 1)
            return null;
        ReadOnlySpan<byte> bytes = input.Peek(head.Length);
        if (bytes[..^1].Count((byte)'\r') != bytes.Count("\r\n"u8))
            return null;
        int start = decoding.MarkLength;
        for (long number = 1; number < header.FirstRow; number++)
            start = bytes[start..].IndexOf((byte)'\n') is >= 0 and int end ? start + end + 1 : bytes.Length;
        return start;
    }

    /// <summary>
    /// Takes over from a reader of <see cref="Input"/> that stopped at this row, and gives back the bytes that it did
    /// not use.
    /// </summary>
    public void Resume(ReadOnlySpan<byte> unused, long nextRow)
    {
        input.Unread(unused);
        text = decoding.Continue(input);
        records = new RecordReader(text, Delimiter, nextRow);
    }

    public override bool Read()
    {
        if (text is null)
        {
            text = decoding.Open(input);
            for (long number = 1; number < header.FirstRow; number++)
                text.ReadLine();
            records = new RecordReader(text, Delimiter, header.FirstRow);
        }
        return records!.Read(out row);
    }

    public override void Dispose()
    {
        text?.Dispose();
        input.Dispose();
    }
}
