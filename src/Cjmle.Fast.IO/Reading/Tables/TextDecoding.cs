using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// A text file's encoding: as its byte-order mark or the user says, or else UTF-8 with any other bytes taken as
/// Windows-1252.
/// </summary>
internal sealed class TextDecoding
{
    private readonly WesternFallback fallback = new();

    public TextDecoding(InputStream input, string? encodingName)
    {
        ReadOnlySpan<byte> head = input.Peek(4096);
        Encoding? named = encodingName is null ? null : Named(encodingName);
        (Encoding? encoding, MarkLength) = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(bigEndian: false, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Utf16(bigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(bigEndian: true), 2),
            _ when named is not null => (named, 0),
            [not 0, 0, not 0, 0, ..] => (Utf16(bigEndian: false), 0),
            [0, not 0, 0, not 0, ..] => (Utf16(bigEndian: true), 0),
            _ => ((Encoding?)null, 0),
        };
        IsUtf8 = encoding is null;
        if (encoding is null)
        {
            encoding = (Encoding)new UTF8Encoding(encoderShouldEmitUTF8Identifier: false).Clone();
            encoding.DecoderFallback = fallback;
        }
        Encoding = encoding;
        if (IsUtf8 && head.Contains((byte)0) && head.ContainsAnyInRange((byte)1, (byte)8))
        {
            throw new InvalidInputException(
                $"{input.Name} is not a table in a known format; save it as CSV, Excel, Parquet or JSON Lines.");
        }
        input.IsText = true;
    }

    public Encoding Encoding { get; }

    public bool IsUtf8 { get; }

    /// <summary>The bytes of the byte-order mark.</summary>
    public int MarkLength { get; }

    /// <summary>Fills as the text is read.</summary>
    public IEnumerable<ReadNote> Notes => fallback.Notes.Select(note => new ReadNote("assumed-encoding", note));

    /// <summary>The whole characters in a file's first bytes.</summary>
    public string DecodeHead(ReadOnlySpan<byte> head)
    {
        char[] text = new char[Encoding.GetMaxCharCount(head.Length)];
        return new string(text, 0, Encoding.GetDecoder().GetChars(head[MarkLength..], text, flush: false));
    }

    public StreamReader Open(InputStream input)
    {
        input.ReadExactly(new byte[MarkLength]);
        return Continue(input);
    }

    public StreamReader Continue(InputStream input) =>
        new(input, Encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: false);

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"{Phrases.Quote(name)} is not the name of an encoding; "
                    + $"examples are utf-8, windows-1250 and shift_jis.",
                exception);
        }
    }

    /// <summary>Decodes in one pass, as a pipe demands, however late the first byte comes that is not UTF-8.</summary>
    private sealed class WesternFallback : DecoderFallback
    {
        public string?[] Note { get; } = new string?[1];

        public IEnumerable<string> Notes => Note.OfType<string>();

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters(this);

        private sealed class Characters(WesternFallback owner) : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                owner.Note[0] = $"The text is not UTF-8, so it was read as Windows-1252 "
                    + $"({Setting.Encoding.Named()} names another).";
                (text, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
