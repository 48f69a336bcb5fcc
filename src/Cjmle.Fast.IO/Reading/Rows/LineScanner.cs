using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// One thread's parser for whole lines of a wide table, straight from bytes. Runs of empty and one-digit
/// cells are taken 64 bytes at a time. A line that is at all irregular goes to <see cref="WideRows"/>.
/// </summary>
internal sealed unsafe class LineScanner
{
    private const ulong EverySecondByte = 0xAAAA_AAAA_AAAA_AAAA;

    private readonly WideRows rows;
    private readonly ColumnSet columns;
    private readonly Encoding encoding;
    private readonly byte delimiter;
    private readonly int[] columnOfCell;

    // How many cells from this one on have consecutive columns and a delimiter after them.
    private readonly int[] runOfCell;
    private readonly char[] text = new char[256];
    private readonly LineCells lineCells;
    private readonly bool numbersRows;
    private readonly bool[] isFact;
    private readonly string?[] facts;
    private string? id;

    /// <summary>A line's place is its row number if <paramref name="numbersRows"/>, and otherwise its offset.</summary>
    public LineScanner(WideRows rows, ColumnSet columns, TextTable table, RowBuffer buffer, bool numbersRows)
    {
        (this.rows, this.columns, Buffer, this.numbersRows) = (rows, columns, buffer, numbersRows);
        encoding = table.Decoding.Encoding;
        delimiter = (byte)table.Delimiter;
        lineCells = new LineCells(table.Delimiter);
        columnOfCell = rows.ColumnOfCell.ToArray();
        (isFact, facts) = (new bool[columnOfCell.Length], new string[rows.FactCells.Length]);
        foreach (int cell in rows.FactCells)
            isFact[Math.Max(cell, 0)] |= cell >= 0;
        runOfCell = new int[columnOfCell.Length];
        for (int cell = runOfCell.Length - 2; cell >= 0; cell--)
        {
            runOfCell[cell] = columnOfCell[cell] < 0 ? 0
                : columnOfCell[cell + 1] == columnOfCell[cell] + 1 ? runOfCell[cell + 1] + 1
                : 1;
        }
    }

    public RowBuffer Buffer { get; }

    /// <summary>
    /// Adds the lines in <c>block[start..end]</c>, each ending in a line feed, and returns where it stopped: early
    /// at a line that is not a whole row, because a quote is left open or a carriage return stands alone.
    /// </summary>
    public int Scan(byte[] block, int start, int end, long place)
    {
        fixed (byte* bytes = block)
        {
            for (int length; start < end; start += length + 1, place += numbersRows ? 1 : length + 1)
            {
                length = new ReadOnlySpan<byte>(bytes + start, end - start).IndexOf((byte)'\n');
                int content = length > 0 && bytes[start + length - 1] == '\r' ? length - 1 : length;
                if (content > 0 && !AddRegular(bytes + start, content, place)
                    && !AddIrregular(new ReadOnlySpan<byte>(bytes + start, content), place))
                {
                    break;
                }
            }
        }
        return start;
    }

    private bool AddRegular(byte* line, int length, long place)
    {
        Span<uint> entries = Buffer.Reserve(columnOfCell.Length);
        int count;
        fixed (uint* first = entries)
        {
            count = length > ReadLimits.CellLength && columnOfCell.Length < length / 16
                ? -1
                : Parse(line, line + length, first);
        }
        if (count < 0)
            return false;
        if (columns.HasMissingDigits)
            count = DropMissing(entries[..count]);
        if (!rows.IsInOrder)
            entries[..count].Sort();
        if (facts.Length > 0)
            Buffer.Facts.AddRange(facts);
        Buffer.Commit(count, id, place);
        return true;
    }

    private bool AddIrregular(ReadOnlySpan<byte> line, long place)
    {
        if (line.Contains((byte)'\r') || lineCells.Split(encoding.GetString(line)).IsOpen)
            return false;
        if (rows.IsPerson(lineCells, place))
            rows.Add(lineCells, place, Buffer);
        return true;
    }

    /// <summary>The number of entries written, or −1 for an irregular line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Parse(byte* at, byte* end, uint* entries)
    {
        uint* next = entries;
        byte separator = delimiter;
        Vector256<byte> separators = Vector256.Create(separator), zeros = Vector256.Create((byte)'0'),
            ten = Vector256.Create((byte)10);
        int[] runs = runOfCell, columnOf = columnOfCell;
        for (int cell = 0; ;)
        {
            int column = columnOf[cell];
            if (runs[cell] > 0 && (at[0] == separator || at[1] == separator))
            {
                Vector256<byte> low = Vector256.Load(at), high = Vector256.Load(at + 32);
                ulong ends = Vector256.Equals(low, separators).ExtractMostSignificantBits()
                    | (ulong)Vector256.Equals(high, separators).ExtractMostSignificantBits() << 32;
                ulong digits = Vector256.LessThan(low - zeros, ten).ExtractMostSignificantBits()
                    | (ulong)Vector256.LessThan(high - zeros, ten).ExtractMostSignificantBits() << 32;
                // Keep what comes before the first byte that is neither a delimiter nor a digit just before one.
                ulong simple = ends | digits & ends >> 1;
                ends &= simple & ~(simple + 1);
                int count = BitOperations.PopCount(ends);
                for (; count > runs[cell]; count--)
                    ends ^= 1UL << BitOperations.Log2(ends);
                if (count > 0)
                {
                    uint first = Entry.Pack(column, 0);
                    if (ends == EverySecondByte)
                    {
                        for (int done = 0; done < 32; done += 8)
                        {
                            Vector256<uint> values =
                                Vector256.WidenLower(Vector128.Load((ushort*)at + done).ToVector256Unsafe())
                                & Vector256.Create(15u);
                            (values + Vector256.Create(0u, 0x100, 0x200, 0x300, 0x400, 0x500, 0x600, 0x700)
                                + Vector256.Create(first + Entry.Pack(done, 0))).Store(next + done);
                        }
                        next += 32;
                    }
                    else
                    {
                        for (digits &= ends >> 1; digits != 0; digits &= digits - 1)
                        {
                            *next++ = first
                                + Entry.Pack(
                                    BitOperations.PopCount(ends & (digits ^ digits - 1)),
                                    at[BitOperations.TrailingZeroCount(digits)] & 15);
                        }
                    }
                    at += BitOperations.Log2(ends) + 1;
                    cell += count;
                    continue;
                }
            }

            byte* stop = at;
            bool quoted = false;
            for (; stop < end && (*stop != separator || quoted); stop++)
            {
                // Only a plain pair of quotes around the whole cell is regular.
                if (*stop == '\r' || *stop == '"' && (quoted ? stop[-1] == '\\' : stop != at))
                    return -1;
                quoted ^= *stop == '"';
            }
            if (quoted)
                return -1;
            int token = column >= 0 ? Token(column, at, (int)(stop - at))
                : isFact[cell] && !TakeFact(cell, at, (int)(stop - at)) ? CellToken.Other
                : cell != rows.IdCell || TakeId(at, (int)(stop - at)) ? CellToken.Missing
                : CellToken.Other;
            if (token < CellToken.Count)
                *next++ = Entry.Pack(column, token);
            else if (token == CellToken.Other)
                return -1;
            if (++cell == columnOf.Length)
                return stop == end || IsPadding(stop, (int)(end - stop)) ? (int)(next - entries) : -1;
            if (stop == end)
                return -1;
            at = stop + 1;
        }
    }

    /// <summary>Takes a short cut for what R and pandas write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Token(int column, byte* cell, int length)
    {
        if ((length == 1 || length == 3 && cell[1] == '.' && cell[2] == '0') && (uint)(cell[0] - '0') < 10)
            return cell[0] - '0';
        return length == 0 || length == 2 && cell[0] == 'N' && cell[1] == 'A' && columns.Coder(column) is null
            ? CellToken.Missing
            : DecodedToken(column, cell, length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int DecodedToken(int column, byte* cell, int length) =>
        length > text.Length ? CellToken.Other : columns.Token(column, Decode(cell, length));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TakeId(byte* cell, int length)
    {
        ReadOnlySpan<char> name = length > text.Length ? [] : Decode(cell, length);
        id = SpreadsheetText.Unguard(name.ToString());
        return !name.IsEmpty && !ColumnNames.IsSummary(name);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TakeFact(int position, byte* cell, int length)
    {
        for (int at = 0; at < facts.Length && length <= text.Length; at++)
            facts[at] = rows.FactCells[at] == position ? Buffer.Cells.Of(Decode(cell, length)) : facts[at];
        return length <= text.Length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool IsPadding(byte* rest, int length) =>
        length == rows.Header.Padding && !new ReadOnlySpan<byte>(rest, length).ContainsAnyExcept(delimiter);

    private ReadOnlySpan<char> Decode(byte* cell, int length) =>
        LineCells.Unquote(text.AsSpan(0, encoding.GetChars(new ReadOnlySpan<byte>(cell, length), text)));

    private int DropMissing(Span<uint> entries)
    {
        int count = 0;
        foreach (uint entry in entries)
        {
            entries[count] = entry;
            count += columns.IsMissing(Entry.Value(entry)) ? 0 : 1;
        }
        return count;
    }
}
