using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Native;

/// <summary>An argument, or a part of one: a checked view of the caller's memory, valid during the call.</summary>
internal sealed unsafe class Value
{
    /// <summary>Deeper than any argument; it ends a tree that points to itself.</summary>
    private const int MostDepth = 8;

    /// <summary>Whole doubles below this are exact.</summary>
    private const double WholeLimit = 1L << 53;

    public Value(in CValue source, string label, int depth = 0)
    {
        (Name, Label, Kind) = (Marshal.PtrToStringUTF8((nint)source.Name), label, source.Kind);
        Data = (byte*)source.Data;
        if (Kind is < ValueKind.Nothing or > ValueKind.Float64)
            throw Malformed($"the unknown kind {(int)Kind}");
        if (Kind == ValueKind.Nothing)
            return;
        Rank = IsArray ? source.Rank : 1;
        if (Rank is < 0 or > 2)
            throw Malformed($"rank {Rank}, and not 0, 1 or 2");
        (Rows, Columns) = (Rank == 0 ? 1 : source.Rows, Rank == 2 ? source.Columns : 1);
        if (Rows < 0 || Columns < 0 || (Int128)Rows * Columns > long.MaxValue / sizeof(double))
            throw Malformed($"the impossible size {Rows} x {Columns}");
        if (Data is null && Rows * Columns > 0)
            throw Malformed($"null for its data");
        int size = CValue.SizeOf(Kind);
        (RowStride, ColumnStride) = source is { RowStride: 0, ColumnStride: 0 }
            ? (Columns * size, size)
            : (source.RowStride, source.ColumnStride);
        if (Kind is ValueKind.Record or ValueKind.List or ValueKind.Table)
            Members = depth < MostDepth ? ReadMembers(depth + 1) : throw Malformed($"too many levels");
    }

    public string? Name { get; }

    /// <summary>How a message speaks of it.</summary>
    public string Label { get; }

    public ValueKind Kind { get; }

    public int Rank { get; }

    public long Rows { get; }

    /// <summary>1 below rank 2.</summary>
    public long Columns { get; }

    /// <summary>In bytes, even where the caller left both strides 0.</summary>
    public long RowStride { get; }

    public long ColumnStride { get; }

    public byte* Data { get; }

    /// <summary>Of a record, list or table; otherwise none.</summary>
    public Value[] Members { get; } = [];

    public bool IsArray => Kind >= ValueKind.Text;

    public bool IsText => Kind == ValueKind.Text;

    /// <summary>Flags count, as 0 and 1.</summary>
    public bool IsNumeric => Kind >= ValueKind.Flag;

    /// <summary>An array of one element, which stands for that element.</summary>
    public bool IsSingle => IsArray && Rows * Columns == 1;

    private int Count => Boundary.Count(Rows * Columns, Label);

    /// <summary>Null if it is absent or nothing.</summary>
    public Value? Member(string name) =>
        Array.Find(Members, member => member.Name == name && member.Kind != ValueKind.Nothing);

    /// <summary>An element of a numeric array; NaN if it is empty.</summary>
    public double NumberAt(long row, long column = 0)
    {
        byte* at = Address(row, column);
        return Kind switch
        {
            ValueKind.Flag => *at == 0 ? 0 : 1,
            ValueKind.Int8 => *(sbyte*)at,
            ValueKind.UInt8 => *at,
            ValueKind.Int16 => Unsafe.ReadUnaligned<short>(at),
            ValueKind.UInt16 => Unsafe.ReadUnaligned<ushort>(at),
            ValueKind.Int32 => Unsafe.ReadUnaligned<int>(at) is var whole and not int.MinValue ? whole : double.NaN,
            ValueKind.UInt32 => Unsafe.ReadUnaligned<uint>(at),
            ValueKind.Int64 => Unsafe.ReadUnaligned<long>(at),
            ValueKind.Float32 => Unsafe.ReadUnaligned<float>(at),
            ValueKind.Float64 => Unsafe.ReadUnaligned<double>(at),
            _ => throw Refuse("numbers"),
        };
    }

    /// <summary>An element of any array, as text; null if it is empty. A whole number has no exponent.</summary>
    public string? TextAt(long row, long column = 0)
    {
        byte* at = Address(row, column);
        return Kind switch
        {
            ValueKind.Text => Marshal.PtrToStringUTF8(Unsafe.ReadUnaligned<nint>(at)),
            ValueKind.Int64 => Unsafe.ReadUnaligned<long>(at).ToString(CultureInfo.InvariantCulture),
            _ => NumberAt(row, column) switch
            {
                double.NaN => null,
                var number when IsWhole(number) => ((long)number).ToString(CultureInfo.InvariantCulture),
                var number when Kind == ValueKind.Float32 => ((float)number).ToString(CultureInfo.InvariantCulture),
                var number => number.ToString(CultureInfo.InvariantCulture),
            },
        };
    }

    /// <summary>One text that is not empty. A number is written out, since it may name a column or a group.</summary>
    public string AsText() =>
        !IsSingle || Kind == ValueKind.Flag ? throw Refuse("one text")
        : TextAt(0) is { Length: > 0 } text ? text
        : throw new InvalidInputException($"{Label} is empty.");

    public double AsReal() =>
        SingleNumber() is var number && double.IsFinite(number) ? number : throw Refuse("a number");

    public long AsLong() => Whole() ?? throw Refuse("a whole number");

    public int AsInteger(int least, int most = int.MaxValue) =>
        Whole() is { } whole && whole >= least && whole <= most
            ? (int)whole
            : throw Refuse(InvariantText.Of($"a whole number from {least} to {most}"));

    public bool AsFlag() =>
        IsSingle && IsNumeric && NumberAt(0) is var number and (0 or 1) ? number == 1 : throw Refuse("true or false");

    /// <summary>Texts or numbers, in an array or a list of single ones. An empty element is "".</summary>
    public string[] AsTexts()
    {
        if (Kind == ValueKind.List && Members.All(member => member.IsSingle))
            return [.. Members.Select(member => member.TextAt(0) ?? "")];
        if (!IsArray || Columns != 1)
            throw Refuse("texts or numbers");
        string[] texts = new string[Count];
        for (int row = 0; row < texts.Length; row++)
            texts[row] = TextAt(row) ?? "";
        return texts;
    }

    /// <summary>A copy of a numeric array, row by row.</summary>
    public double[] AsNumbers()
    {
        double[] numbers = IsNumeric ? new double[Count] : throw Refuse("numbers");
        for (int at = 0; at < numbers.Length; at++)
            numbers[at] = NumberAt(at / Columns, at % Columns);
        return numbers;
    }

    /// <summary>Below rank 2 it has one column.</summary>
    public Matrix AsMatrix() => new(Boundary.Count(Rows, Label), Boundary.Count(Columns, Label), AsNumbers());

    public ReadOnlySpan<byte> AsBytes() => Kind == ValueKind.Bytes ? new(Data, Count) : throw Refuse("bytes");

    public InvalidInputException Refuse(string expected) => new($"{Label} takes {expected}, not {Describe()}.");

    private static bool IsWhole(double number) => double.IsInteger(number) && Math.Abs(number) <= WholeLimit;

    private byte* Address(long row, long column) =>
        !IsArray ? throw Refuse("an array")
        : (ulong)row < (ulong)Rows && (ulong)column < (ulong)Columns ? Data + row * RowStride + column * ColumnStride
        : throw new ArgumentOutOfRangeException(nameof(row), $"{Label} has no such element.");

    private double SingleNumber() => IsSingle && Kind > ValueKind.Flag ? NumberAt(0) : double.NaN;

    private long? Whole() =>
        IsSingle && Kind == ValueKind.Int64 ? Unsafe.ReadUnaligned<long>(Data)
        : SingleNumber() is var number && IsWhole(number) ? (long)number
        : null;

    private string Describe() => Kind switch
    {
        ValueKind.Nothing => "nothing",
        ValueKind.Record => "a record",
        ValueKind.List => "a list",
        ValueKind.Table => "a table",
        ValueKind.Bytes => "bytes",
        ValueKind.Flag when IsSingle => NumberAt(0) == 0 ? "false" : "true",
        _ when IsSingle => TextAt(0) is not { } text ? "an empty value" : IsText ? $"'{text}'" : text,
        _ when Rank == 2 => InvariantText.Of($"an array of {Rows} x {Columns} {(IsText ? "texts" : "numbers")}"),
        _ => InvariantText.Of($"{Rows} {(IsText ? "texts" : "numbers")}"),
    };

    private Value[] ReadMembers(int depth)
    {
        var members = new Value[Count];
        for (int at = 0; at < members.Length; at++)
        {
            CValue* member = (CValue*)Data + at;
            string? name = Marshal.PtrToStringUTF8((nint)member->Name);
            if (name is null && Kind != ValueKind.List)
                throw Malformed($"no name for its member {at + 1}");
            string part = Kind == ValueKind.Table ? "column" : "member";
            string place = name is null ? InvariantText.Of($"{part} {at + 1}") : $"{part} '{name}'";
            members[at] = new Value(*member, depth == 1 ? $"{Label} ({place})" : $"{Label[..^1]}, {place})", depth);
        }
        return members;
    }

    private InvalidInputException Malformed(InvariantText fault) => new($"{Label} has {InvariantText.Of(fault)}.");
}
