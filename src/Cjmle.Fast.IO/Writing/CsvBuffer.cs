using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// CSV rows formatted straight to UTF-8. Each cell is followed by a comma, which <see cref="EndRow"/> replaces.
/// </summary>
internal sealed class CsvBuffer
{
    private const int LongestNumber = 32;

    /// <summary>The four digits of each number below 10,000, one in each byte and the first lowest.</summary>
    private static readonly uint[] DigitsOf = TabulateDigits();

    private byte[] bytes = new byte[1 << 12];
    private int used;

    /// <summary>A name or an id, quoted where needed and kept from becoming a spreadsheet formula.</summary>
    public void Text(string text)
    {
        text = SpreadsheetText.Guard(text);
        if (NeedsQuotes(text))
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        Span<byte> target = Reserve(Encoding.UTF8.GetMaxByteCount(text.Length) + 1);
        EndCell(Encoding.UTF8.GetBytes(text, target));
    }

    /// <summary>
    /// An intercept, a loading or a score. Eight decimals let the log-likelihood be recomputed from the files.
    /// </summary>
    public void Estimate(double value) => Number(value, 100_000_000);

    /// <summary>A standard error or a fit statistic.</summary>
    public void Statistic(double value) => Number(value, 1_000_000);

    /// <summary>With six digits however small, so that p-values still rank.</summary>
    public void Probability(double value)
    {
        int length = 0;
        if (double.IsFinite(value))
            Utf8Formatter.TryFormat(value, Reserve(LongestNumber), out length, new('g', 6));
        else
            Reserve(1);
        EndCell(length);
    }

    public void Estimates(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            Estimate(value);
    }

    public void Statistics(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            Statistic(value);
    }

    public void Response(int value)
    {
        Span<byte> target = Reserve(3);
        int length = 0;
        if (value >= 10)
            target[length++] = (byte)('0' + value / 10);
        target[length++] = (byte)('0' + value % 10);
        EndCell(length);
    }

    public void Empty(int cells)
    {
        if (cells == 0)
            return;
        Reserve(cells)[..cells].Fill((byte)',');
        used += cells;
    }

    public void EndRow() => bytes[used - 1] = (byte)'\n';

    public void MoveTo(Stream stream)
    {
        stream.Write(bytes, 0, used);
        used = 0;
    }

    // Other delimiters are quoted too, so that a reader which detects the delimiter is not misled.
    private static bool NeedsQuotes(string text)
    {
        foreach (char character in text)
        {
            if (character is ',' or '"' or ';' or < ' ')
                return true;
        }
        return text.Length > 0 && (text[0] == ' ' || text[^1] == ' ');
    }

    /// <summary>Rounds to units of 1/<paramref name="scale"/>, which is 10⁸ at most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Number(double value, uint scale)
    {
        Span<byte> target = Reserve(LongestNumber);
        int length = 0;
        if (Math.Abs(value) < 1e9)
        {
            long units = (long)Math.Round(value * scale);
            // Without a branch, since the sign of a score cannot be foreseen.
            ulong size = (ulong)((units ^ units >> 63) - (units >> 63)), whole = size / scale;
            target[0] = (byte)'-';
            length = (int)(units >>> 63);
            if (whole < 10)
                target[length++] = (byte)('0' + whole);
            else
                length += FormatWhole(whole, target[length..]);
            length += FormatDecimals((uint)(size - whole * scale) * (100_000_000 / scale), target[length..]);
        }
        else if (double.IsFinite(value))
        {
            length = FormatLarge(value, target);
        }
        EndCell(length);
    }

    private static uint[] TabulateDigits()
    {
        uint[] digits = new uint[10_000];
        for (uint number = 1; number < digits.Length; number++)
            digits[number] = digits[number / 10] >> 8 | number % 10 << 24;
        return digits;
    }

    private static int FormatWhole(ulong number, Span<byte> target) =>
        Utf8Formatter.TryFormat(number, target, out int length) ? length : 0;

    private static int FormatLarge(double number, Span<byte> target) =>
        Utf8Formatter.TryFormat(number, target, out int length) ? length : 0;

    /// <summary>Writes the point and eight decimals, and returns their length without trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FormatDecimals(uint decimals, Span<byte> target)
    {
        uint first = decimals / 10_000;
        ulong digits = DigitsOf[first] | (ulong)DigitsOf[decimals - 10_000 * first] << 32;
        target[0] = (byte)'.';
        BinaryPrimitives.WriteUInt64LittleEndian(target[1..], digits + 0x3030_3030_3030_3030);
        return digits == 0 ? 0 : 9 - (BitOperations.LeadingZeroCount(digits) >> 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndCell(int length)
    {
        used += length;
        bytes[used++] = (byte)',';
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Reserve(int length)
    {
        if (length > bytes.Length - used)
            Array.Resize(ref bytes, Math.Max(2 * bytes.Length, used + length));
        return bytes.AsSpan(used);
    }
}
