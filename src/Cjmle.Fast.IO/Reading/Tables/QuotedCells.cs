using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Cjmle.Fast.IO;

/// <summary>The rows of CSV text in full generality, where a quoted cell may run over lines.</summary>
internal sealed class QuotedCells(TextReader text, char delimiter, long firstRow) : Cells, IDisposable
{
    private SepReader? reader;
    private long nextRow = firstRow;
    private int count;

    public override int Count => count;

    public override ReadOnlySpan<char> this[int at] => LineCells.Unquote(reader!.Current[at].Span);

    public bool Read(out long row)
    {
        row = nextRow;
        try
        {
            reader ??= new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }
                .From(text);
            if (!reader.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw InvalidInputException.Of(
                $"Row {row} has a quote that is never closed, "
                + $"or is longer than the limit of {ReadLimits.LineBytes:N0} bytes.");
        }
        count = reader.Current.ColCount;
        ReadOnlySpan<char> whole = reader.Current.Span;
        nextRow++;
        if (whole.ContainsAny('\n', '\r'))
        {
            nextRow += whole.Count('\n') + whole.Count('\r') - whole.Count("\r\n");
            CheckQuotes(row);
        }
        return true;
    }

    // Inlined into a caller, this would load Sep for files that never need it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Dispose() => reader?.Dispose();

    /// <summary>A stray quote would swallow the rows up to the next one.</summary>
    private void CheckQuotes(long row)
    {
        for (int at = 0; at < count; at++)
        {
            ReadOnlySpan<char> cell = reader!.Current[at].Span;
            if (cell.ContainsAny('\n', '\r')
                && (cell.Trim(' ') is not ['"', .. var inner, '"'] || inner.Count('"') != 2 * inner.Count("\"\"")))
            {
                throw InvalidInputException.Of(
                    $"Row {row}, column {at + 1} has a quote that is not closed; "
                    + $"put the cell in quotes and double the quotes inside it.");
            }
        }
    }
}
