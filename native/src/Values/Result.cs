using System.Runtime.InteropServices;

namespace Cjmle.Fast.Native;

/// <summary>A tree of results. Arrays are not copied until it is published.</summary>
internal sealed unsafe class Result
{
    private readonly ValueKind kind;
    private readonly int rank;
    private readonly long rows, columns;
    private readonly Array? elements;
    private readonly List<(string? Name, Result Value)>? members;

    private Result(ValueKind kind) => (this.kind, members) = (kind, kind == ValueKind.Nothing ? null : []);

    private Result(ValueKind kind, Array elements, int rank, long rows, long columns = 0) =>
        (this.kind, this.elements, this.rank, this.rows, this.columns) = (kind, elements, rank, rows, columns);

    public static Result Nothing { get; } = new(ValueKind.Nothing);

    /// <summary>A member. Setting one replaces any of that name.</summary>
    public Result this[string name]
    {
        get => members!.Find(member => member.Name == name).Value ?? throw new KeyNotFoundException(name);
        set
        {
            if (members!.FindIndex(member => member.Name == name) is var at and >= 0)
                members[at] = (name, value);
            else
                Add(name, value);
        }
    }

    public static implicit operator Result(string? text) =>
        text is null ? Nothing : new(ValueKind.Text, new[] { text }, 0, 1);

    public static implicit operator Result(bool flag) => Scalar(flag);

    public static implicit operator Result(int number) => Scalar(number);

    public static implicit operator Result(long number) => Scalar(number);

    public static implicit operator Result(double number) => Scalar(number);

    public static implicit operator Result(string?[] texts) => new(ValueKind.Text, texts, 1, texts.Length);

    public static implicit operator Result(bool[] flags) => Vector(flags);

    public static implicit operator Result(sbyte[] numbers) => Vector(numbers);

    public static implicit operator Result(int[] numbers) => Vector(numbers);

    public static implicit operator Result(long[] numbers) => Vector(numbers);

    public static implicit operator Result(double[] numbers) => Vector(numbers);

    public static implicit operator Result(Matrix matrix) => Array(matrix.Values, matrix.Rows, matrix.Columns);

    public static Result Record() => new(ValueKind.Record);

    public static Result List() => new(ValueKind.List);

    public static Result Table() => new(ValueKind.Table);

    public static Result Bytes(byte[] bytes) => new(ValueKind.Bytes, bytes, 1, bytes.Length);

    public static Result Texts(IEnumerable<string?> texts) => texts.ToArray();

    public static Result Vector<T>(T[] values)
        where T : unmanaged => new(KindOf<T>(), values, 1, values.Length);

    /// <summary>The values are row by row.</summary>
    public static Result Array<T>(T[] values, long rows, long columns)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, rows * columns);
        return new(KindOf<T>(), values, 2, rows, columns);
    }

    public static Result Json(ReadOnlyMemory<byte> utf8) => JsonTree.Parse(utf8);

    /// <summary>Adds a member, and returns this. Only a list's members may lack a name.</summary>
    public Result Add(string? name, Result? value)
    {
        value ??= Nothing;
        bool isColumn = value.rank == 1 && (members is not [var first, ..] || first.Value.rows == value.rows);
        if (kind == ValueKind.Table && !isColumn)
            throw new InvalidOperationException($"The column {name} does not fit its table.");
        members!.Add((name, value));
        return this;
    }

    public void AddMembersOf(Result record) => members!.AddRange(record.members!);

    /// <summary>Copies the tree for C code to read.</summary>
    public CValue CopyTo(NativeBlocks memory, string? name = null)
    {
        var value = new CValue
        {
            Name = name is null ? null : memory.Text(name),
            Kind = kind,
            Rank = rank,
            Rows = members?.Count ?? rows,
            Columns = columns,
        };
        if (members is not null)
        {
            value.Data = memory.Copy([.. members.Select(member => member.Value.CopyTo(memory, member.Name))]);
        }
        else if (elements is string?[] texts)
        {
            value.Data = memory.Texts(texts);
        }
        else if (elements is not null)
        {
            fixed (byte* first = &MemoryMarshal.GetArrayDataReference(elements))
                value.Data = memory.Copy(first, (rank == 2 ? rows * columns : rows) * CValue.SizeOf(kind));
        }
        return value;
    }

    private static Result Scalar<T>(T value)
        where T : unmanaged => new(KindOf<T>(), new[] { value }, 0, 1);

    private static ValueKind KindOf<T>()
        where T : unmanaged => default(T) switch
        {
            bool => ValueKind.Flag,
            sbyte => ValueKind.Int8,
            byte => ValueKind.UInt8,
            short => ValueKind.Int16,
            ushort => ValueKind.UInt16,
            int => ValueKind.Int32,
            uint => ValueKind.UInt32,
            long => ValueKind.Int64,
            float => ValueKind.Float32,
            double => ValueKind.Float64,
            _ => throw new NotSupportedException($"No kind of value holds {typeof(T).Name}."),
        };
}
