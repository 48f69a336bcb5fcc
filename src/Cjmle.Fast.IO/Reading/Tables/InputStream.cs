namespace Cjmle.Fast.IO;

/// <summary>A stream that is only read, from start to end.</summary>
internal abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>A caller's stream, which is read from where it stands and is left open.</summary>
internal sealed class BorrowedStream(Stream source) : ForwardStream
{
    public override int Read(Span<byte> buffer) => source.Read(buffer);
}

/// <summary>A file or a pipe whose first bytes can be looked at before it is read.</summary>
internal sealed class InputStream(Stream source, string name, CancellationToken cancellation) : ForwardStream
{
    private byte[] head = [];
    private Stream? whole;
    private int headLength, headUsed;
    private long lineLength;

    /// <summary>The file as messages name it.</summary>
    public string Name => name;

    public Stream Source => source;

    /// <summary>Whether to refuse a line over the limit.</summary>
    public bool IsText { get; set; }

    /// <summary>The first bytes: fewer than asked for only if there are no more.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (count > head.Length)
            Array.Resize(ref head, count);
        for (int read = 1; headLength < count && read > 0; headLength += read)
            read = ReadSource(head.AsSpan(headLength..count));
        return head.AsSpan(0, Math.Min(count, headLength));
    }

    public override int Read(Span<byte> buffer)
    {
        if (headUsed == headLength)
            return ReadSource(buffer);
        int count = Math.Min(buffer.Length, headLength - headUsed);
        head.AsSpan(headUsed, count).CopyTo(buffer);
        headUsed += count;
        return count;
    }

    /// <summary>Puts bytes back, to be read next.</summary>
    public void Unread(ReadOnlySpan<byte> bytes)
    {
        head = [.. bytes, .. head.AsSpan(headUsed..headLength)];
        (headUsed, headLength) = (0, head.Length);
    }

    /// <summary>The whole content, for formats that are read out of order.</summary>
    public Stream ToSeekable()
    {
        if (whole is null && !source.CanSeek)
            CopyTo(whole = new MemoryStream());
        (whole ??= source).Position = 0;
        return whole;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private int ReadSource(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        int count = source.Read(buffer[..Math.Min(buffer.Length, 1 << 16)]);
        int lineEnd = buffer[..count].LastIndexOfAny((byte)'\n', (byte)'\r');
        lineLength = lineEnd < 0 ? lineLength + count : count - lineEnd - 1;
        if (IsText && lineLength > ReadLimits.LineBytes)
        {
            throw InvalidInputException.Of(
                $"{name} has a line longer than the limit of {ReadLimits.LineBytes:N0} bytes.");
        }
        return count;
    }
}
