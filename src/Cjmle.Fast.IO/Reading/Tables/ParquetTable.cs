using Cjmle.Fast.Data;
using Parquet;
using Parquet.Schema;

namespace Cjmle.Fast.IO;

/// <summary>The flat columns of a Parquet file, one row group at a time.</summary>
internal static class ParquetTable
{
    private const string Format = "a Parquet file";

    public static Table Open(InputStream input, CancellationToken cancellation) =>
        TableFile.Guarded(input, Format, () =>
        {
            Stream stream = input.ToSeekable();
            ParquetReader reader = Wait(() => ParquetReader.CreateAsync(stream, cancellationToken: cancellation));
            DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
            if (fields.Length == 0)
            {
                throw new InvalidInputException(
                    $"{input.Name} has no flat columns; give each item a column, or use the long form.");
            }
            ReadLimits.CheckColumns(fields.Length);
            // Runs of nulls take no room at all, so the rows count as well as the bytes.
            ReadLimits.CheckUnpacked(input.Name, stream.Length, reader.Metadata!.RowGroups.Sum(group => Math.Max(
                group.NumRows * (1 + fields.Length / 8.0),
                group.Columns.Sum(column => (double)(column.MetaData?.TotalUncompressedSize ?? 0)))));

            string[] nested = [.. reader.Schema.Fields.Except(fields).Select(field => field.Name)];
            return new RowTable("Parquet", Rows(reader, fields, input, cancellation),
                first => new TableHeader([.. fields.Select(field => field.Name)], first.ConvertAll(row => row.Cells)),
                input, nested.Length > 0 ? [$"Passed over the nested columns {Phrases.List(nested)}."] : []);
        });

    private static IEnumerable<TextRow> Rows(
        ParquetReader reader, DataField[] fields, InputStream input, CancellationToken cancellation)
    {
        long number = 0;
        for (int group = 0; group < reader.RowGroupCount; group++)
        {
            Column[] columns = TableFile.Guarded(
                input, Format, () => Wait(() => ReadGroup(reader, group, fields, cancellation)));
            for (int row = 0; row < columns[0].Rows; row++)
                yield return new TextRow(++number, Array.ConvertAll(columns, column => column[row]));
        }
    }

    /// <summary>Runs off the caller's synchronisation context, which waiting would block.</summary>
    private static T Wait<T>(Func<Task<T>> read) => Task.Run(read).GetAwaiter().GetResult();

    private static async Task<Column[]> ReadGroup(
        ParquetReader reader, int index, DataField[] fields, CancellationToken cancellation)
    {
        using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
        var columns = new Column[fields.Length];
        for (int at = 0; at < fields.Length; at++)
        {
            cancellation.ThrowIfCancellationRequested();
            DataField field = fields[at];
            columns[at] = await (Type.GetTypeCode(field.ClrType) switch
            {
                TypeCode.Boolean => Read<bool>(group, field),
                TypeCode.SByte => Read<sbyte>(group, field),
                TypeCode.Byte => Read<byte>(group, field),
                TypeCode.Int16 => Read<short>(group, field),
                TypeCode.UInt16 => Read<ushort>(group, field),
                TypeCode.Int32 => Read<int>(group, field),
                TypeCode.UInt32 => Read<uint>(group, field),
                TypeCode.Int64 => Read<long>(group, field),
                TypeCode.UInt64 => Read<ulong>(group, field),
                TypeCode.Single => Read<float>(group, field),
                TypeCode.Double => Read<double>(group, field),
                TypeCode.Decimal => Read<decimal>(group, field),
                TypeCode.DateTime => Read<DateTime>(group, field),
                _ when field.ClrType == typeof(Guid) => Read<Guid>(group, field),
                _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) =>
                    ReadText(group, field),
                _ =>
                    Task.FromResult(Column.Of(
                        Enumerable.Repeat($"a value of type {field.ClrType.Name}", checked((int)group.RowCount))
                            .ToArray())),
            });
        }
        return columns;
    }

    private static async Task<Column> Read<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[group.RowCount];
            await group.ReadAsync(field, optional.AsMemory());
            return Column.Of(optional);
        }
        var values = new T[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return Column.Of(values);
    }

    private static async Task<Column> ReadText(ParquetRowGroupReader group, DataField field)
    {
        string?[] values = new string?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return Column.Of(values);
    }

    /// <summary>A column at a byte a cell while it has few different values, as an item has.</summary>
    private sealed class Column(byte[] codes, List<string> texts, string[]? others)
    {
        public int Rows => codes.Length;

        public string this[int row] => codes[row] < texts.Count ? texts[codes[row]] : others![row];

        public static Column Of<T>(T[] values)
        {
            byte[] codes = new byte[values.Length];
            List<string> texts = [""];
            string[]? others = null;
            var known = new Dictionary<ValueTuple<T>, byte>();
            for (int row = 0; row < values.Length; row++)
            {
                if (values[row] is null || known.TryGetValue(new(values[row]), out codes[row]))
                    continue;
                codes[row] = (byte)texts.Count;
                if (texts.Count == byte.MaxValue)
                {
                    (others ??= new string[values.Length])[row] = CellToken.TextOf(values[row]);
                    continue;
                }
                known.Add(new(values[row]), codes[row]);
                texts.Add(CellToken.TextOf(values[row]));
            }
            return new Column(codes, texts, others);
        }
    }
}
