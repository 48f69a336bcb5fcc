using System.Buffers.Text;
using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// CSV rows formatted straight to UTF-8. Each cell is followed by a comma, which <see cref="EndRow"/> replaces.
/// </summary>
internal sealed class CsvBuffer
{
    private const int LongestNumber = 32;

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
    public void Estimate(double value) => Number(value, 8, 1e8);

    /// <summary>A standard error or a fit statistic.</summary>
    public void Statistic(double value) => Number(value, 6, 1e6);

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

    public void Estimates(ReadOnlySpan<double> values, int cells)
    {
        for (int at = 0; at < cells; at++)
            Estimate(at < values.Length ? values[at] : double.NaN);
    }

    public void Statistics(ReadOnlySpan<double> values, int cells)
    {
        for (int at = 0; at < cells; at++)
            Statistic(at < values.Length ? values[at] : double.NaN);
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

    private void Number(double value, int decimals, double scale)
    {
        Span<byte> target = Reserve(LongestNumber);
        int length = 0;
        if (Math.Abs(value) < 1e9)
            length = FormatFixed((long)Math.Round(value * scale), decimals, target);
        else if (double.IsFinite(value))
            Utf8Formatter.TryFormat(value, target, out length);
        EndCell(length);
    }

    /// <summary>
    /// Writes units × 10^−decimals without trailing zeros, several times faster than the general formatter.
    /// </summary>
    private static int FormatFixed(long units, int decimals, Span<byte> target)
    {
        int start = 0;
        if (units < 0)
            target[start++] = (byte)'-';
        ulong digits = (ulong)Math.Abs(units);
        for (; decimals > 0 && digits % 10 == 0; decimals--)
            digits /= 10;

        int end = start;
        for (int place = 0; place <= decimals || digits > 0; place++, digits /= 10)
        {
            if (place == decimals && place > 0)
                target[end++] = (byte)'.';
            target[end++] = (byte)('0' + digits % 10);
        }
        for (int left = start, right = end - 1; left < right; left++, right--)
            (target[left], target[right]) = (target[right], target[left]);
        return end;
    }

    private void EndCell(int length)
    {
        used += length;
        bytes[used++] = (byte)',';
    }

    private Span<byte> Reserve(int length)
    {
        if (length > bytes.Length - used)
            Array.Resize(ref bytes, Math.Max(2 * bytes.Length, used + length));
        return bytes.AsSpan(used);
    }
}
