namespace Cjmle.Fast.IO;

/// <summary>A long-form file on disk whose rows can be parsed as bytes, from any line on.</summary>
/// <param name="Number">Its position among the input files.</param>
/// <param name="Path">Where it is.</param>
/// <param name="Table">Its header and its dialect; closed.</param>
/// <param name="Roles">What its columns hold.</param>
/// <param name="Start">The offset of its first row.</param>
/// <param name="End">Its length.</param>
internal sealed record LongFile(int Number, string Path, TextTable Table, LongRoles Roles, long Start, long End)
{
    /// <summary>Null for any other file.</summary>
    public static LongFile? Open(Reading reading, int number)
    {
        // What is read from a pipe is gone, so a pipe must not be opened on trial. It has no length.
        if (reading.Sources[number].Path is not { } path || reading.Columns.Options.Stream is not null
            || path == TableFile.StandardInput || !File.Exists(path)
            || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
                is not FileInfo { Exists: true, Length: > 0 })
        {
            return null;
        }
        using Table table = reading.Open(number, out LongColumns? at);
        return at is not null && table is TextTable { Input.Source: FileStream { CanSeek: true } stream } text
            && text.RowsStart() is int start
            ? new LongFile(number, path, text, reading.BeginLong(text.Header, at), start, stream.Length)
            : null;
    }

    public FileStream OpenBytes() =>
        new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>The offset of the first row whose id is not that of the row at or after an offset.</summary>
    public long NextPerson(long offset)
    {
        using FileStream file = OpenBytes();
        var chunks = new LineChunks();
        var cells = new LineCells(Table.Delimiter);
        string? first = null;
        for (long to; offset < End; offset = to)
        {
            to = Math.Min(End, offset + LineChunks.Bytes);
            if (!chunks.Read(file.SafeFileHandle, Start, offset, to))
                return offset;
            for (int at = chunks.Start, length; at < chunks.End; at += length + 1)
            {
                length = chunks.Block.AsSpan(at).IndexOf((byte)'\n');
                cells.Split(Table.Decoding.Encoding.GetString(chunks.Block, at, length));
                ReadOnlySpan<char> id = Roles.At.Person < cells.Count ? cells[Roles.At.Person] : [];
                if (!id.IsEmpty && !id.SequenceEqual(first ??= id.ToString()))
                    return chunks.Offset + at - chunks.Start;
            }
        }
        return End;
    }
}
