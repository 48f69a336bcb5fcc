namespace Cjmle.Fast.Native;

/// <summary><c>enum cjmle_kind</c>.</summary>
internal enum ValueKind
{
    Nothing,
    Record,
    List,
    Table,
    Bytes,
    Text,
    Flag,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    Float32,
    Float64,
}

/// <summary><c>cjmle_value</c>, member for member.</summary>
internal unsafe struct CValue
{
    public byte* Name;
    public void* Data;
    public ValueKind Kind;
    public int Rank;
    public long Rows, Columns, RowStride, ColumnStride;

    /// <summary>The bytes in one element of an array.</summary>
    public static int SizeOf(ValueKind kind) => kind switch
    {
        ValueKind.Text => sizeof(nint),
        ValueKind.Int16 or ValueKind.UInt16 => 2,
        ValueKind.Int32 or ValueKind.UInt32 or ValueKind.Float32 => 4,
        ValueKind.Int64 or ValueKind.Float64 => 8,
        _ => 1,
    };
}
