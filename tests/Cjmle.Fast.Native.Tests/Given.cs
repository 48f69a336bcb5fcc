using System.Runtime.InteropServices;

namespace Cjmle.Fast.Native.Tests;

/// <summary>An argument that no plain C# value stands for.</summary>
internal sealed unsafe class Given(Func<NativeBlocks, CValue> write)
{
    public static Given Table(params (string Name, object? Value)[] columns) => Branch(ValueKind.Table, columns!);

    public static Given Record(params (string Name, object? Value)[] members) => Branch(ValueKind.Record, members!);

    public static Given List(params (string? Name, object? Value)[] members) => Branch(ValueKind.List, members);

    public static Given Bytes(byte[] bytes) => new(memory => Result.Bytes(bytes).CopyTo(memory));

    /// <summary>A view of a flat array. The strides and the first element's place count elements.</summary>
    public static Given Strided(
        Array values, long rows, long columns, long rowStride, long columnStride, long first = 0) =>
        new(memory =>
        {
            CValue flat = Write(null, values, memory);
            int size = CValue.SizeOf(flat.Kind);
            return flat with
            {
                Data = (byte*)flat.Data + first * size,
                Rank = 2,
                Rows = rows,
                Columns = columns,
                RowStride = rowStride * size,
                ColumnStride = columnStride * size,
            };
        });

    /// <summary>Null, a <see cref="Given"/>, a <see cref="Tree"/>, a text, flag or number, or an array.</summary>
    public static CValue Write(string? name, object? value, NativeBlocks memory)
    {
        CValue written = value switch
        {
            null => default,
            Given given => given.Write(memory),
            Tree { Elements: null } tree =>
                Branch(tree.Kind, [.. tree.Members.Select(member => (member.Name, (object?)member))]).Write(memory),
            Tree tree => Write(tree.Elements, memory) with
            {
                Kind = tree.Kind,
                Rank = tree.Rank,
                Rows = tree.Rows,
                Columns = tree.Columns,
            },
            Array array => Write(array, memory),
            _ => Write(Single(value), memory) with { Rank = 0 },
        };
        return written with { Name = name is null ? null : memory.Text(name) };
    }

    private static Given Branch(ValueKind kind, (string? Name, object? Value)[] members) => new(memory => new CValue
    {
        Kind = kind,
        Rows = members.Length,
        Data = memory.Copy([.. members.Select(member => Write(member.Name, member.Value, memory))]),
    });

    private static Array Single(object value)
    {
        var array = Array.CreateInstance(value.GetType(), 1);
        array.SetValue(value, 0);
        return array;
    }

    private static CValue Write(Array array, NativeBlocks memory)
    {
        var value = new CValue
        {
            Kind = ValueKind.Text + Array.IndexOf(Tree.ElementTypes, array.GetType().GetElementType()),
            Rank = array.Rank,
            Rows = array.GetLength(0),
            Columns = array.Rank == 2 ? array.GetLength(1) : 0,
        };
        Assert.True(value.Kind >= ValueKind.Text, $"No kind of value holds {array.GetType()}.");
        if (value.Kind == ValueKind.Text)
            return value with { Data = memory.Texts(array.Cast<string?>()) };
        fixed (byte* first = &MemoryMarshal.GetArrayDataReference(array))
            return value with { Data = memory.Copy(first, Buffer.ByteLength(array)) };
    }

    private CValue Write(NativeBlocks memory) => write(memory);
}
