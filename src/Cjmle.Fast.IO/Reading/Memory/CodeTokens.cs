using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>One thread's memory of the token that each of the <see cref="CellCodes"/> has in each column.</summary>
internal sealed class CodeTokens(Reading reading)
{
    public const int Unknown = -1;

    // By code and then by column, since a table uses few of the codes. One more than the token, so that 0 is unknown.
    private readonly byte[]?[] tokens = new byte[256][];

    public CellTally Tally { get; } = new();

    /// <summary>Never known for a code that many values share, or for a cell that is no token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int column, sbyte code) => tokens[(byte)code] is { } byColumn ? byColumn[column] - 1 : Unknown;

    /// <summary>Understands a cell, and tallies it for so many that have its code.</summary>
    public int Learn(int column, sbyte code, ReadOnlySpan<char> cell, long count, long place)
    {
        if (cell.Length > ReadLimits.CellLength)
            throw ReadLimits.LongCell(reading.Places.Describe(place));
        int token = cell.IsEmpty ? CellToken.Missing : reading.Columns.Token(column, cell);
        if (token == CellToken.Other)
            Tally.AddOther(column, cell, place, count);
        else if (token < CellToken.Count)
            Tally.Add(column, token, count, place);
        if (token != CellToken.Other && !CellCodes.IsShared(code))
            (tokens[(byte)code] ??= new byte[reading.Columns.Names.Count])[column] = (byte)(token + 1);
        return token;
    }
}
