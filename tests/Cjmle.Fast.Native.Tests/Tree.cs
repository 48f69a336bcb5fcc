using System.Globalization;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Native.Tests;

/// <summary>A copy of a result, read as a C program would read it.</summary>
internal sealed unsafe class Tree
{
    /// <summary>For each kind from <see cref="ValueKind.Text"/> on.</summary>
    public static readonly Type[] ElementTypes =
    [
        typeof(string), typeof(bool), typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int),
        typeof(uint), typeof(long), typeof(float), typeof(double),
    ];

    public Tree(CValue value)
    {
        (Name, Kind, Rank) = (Marshal.PtrToStringUTF8((nint)value.Name), value.Kind, value.Rank);
        (Rows, Columns) = ((int)value.Rows, (int)value.Columns);
        var data = (nint)value.Data;
        IEnumerable<int> places = Enumerable.Range(0, Rank == 2 ? Rows * Columns : Rows);
        if (Kind < ValueKind.Bytes)
        {
            Members = [.. places.Select(at => new Tree(((CValue*)data)[at]))];
        }
        else if (Kind == ValueKind.Text)
        {
            Elements = places.Select(at => Marshal.PtrToStringUTF8(((nint*)data)[at])).ToArray();
        }
        else
        {
            Elements = Array.CreateInstance(
                Kind == ValueKind.Bytes ? typeof(byte) : ElementTypes[Kind - ValueKind.Text], places.Count());
            fixed (byte* first = &MemoryMarshal.GetArrayDataReference(Elements))
                NativeMemory.Copy(value.Data, first, (nuint)Buffer.ByteLength(Elements));
        }
    }

    public string? Name { get; }

    public ValueKind Kind { get; }

    public int Rank { get; }

    /// <summary>For a record, list or table, its members.</summary>
    public int Rows { get; }

    public int Columns { get; }

    public Tree[] Members { get; } = [];

    /// <summary>Of an array or bytes, row by row.</summary>
    public Array? Elements { get; }

    public string[] Names => [.. Members.Select(member => member.Name ?? "")];

    public double[] Numbers =>
        [.. Elements!.Cast<object>().Select(element => Convert.ToDouble(element, CultureInfo.InvariantCulture))];

    public string[] Texts => (string[])Elements!;

    public byte[] Bytes => (byte[])Elements!;

    public double Number => Assert.Single(Numbers);

    public string Text => Assert.Single(Texts);

    public bool Flag => Assert.Single((bool[])Elements!);

    public Tree this[string name] => Array.Find(Members, member => member.Name == name)
        ?? throw new KeyNotFoundException($"No '{name}' among {string.Join(", ", Names)}.");

    public Tree this[int position] => Members[position];

    public bool Has(string name) => Names.Contains(name);
}
