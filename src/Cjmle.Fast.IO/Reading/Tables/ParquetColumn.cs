using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using Cjmle.Fast.Data;
using ParquetSharp;

namespace Cjmle.Fast.IO;

/// <summary>One flat column of a row group, decoded a batch at a time as its cells are asked for.</summary>
internal abstract unsafe class ParquetColumn : IDisposable
{
    private const double JulianDayOf1970 = 2_440_588;
    private static readonly string[] Small = [.. Enumerable.Range(0, 101).Select(value => Phrases.Number(value))];

    public static ParquetColumn Of(ColumnReader reader)
    {
        using LogicalType logical = reader.ColumnDescriptor.LogicalType;
        (LogicalTypeEnum kind, int length) = (logical.Type, reader.ColumnDescriptor.TypeLength);
        int scale = logical is DecimalLogicalType exact ? exact.Scale : 0;
        bool isUnsigned = logical is IntLogicalType { IsSigned: false };
        double ticks = (logical as TimestampLogicalType)?.TimeUnit switch
        {
            TimeUnit.Millis => 1e4,
            TimeUnit.Micros => 10,
            TimeUnit.Nanos => 0.01,
            _ => kind == LogicalTypeEnum.Date ? TimeSpan.TicksPerDay : 0,
        };
        string Whole(long value) => ticks > 0 ? Time(value * ticks) : scale > 0 ? Scaled(value, scale) : Number(value);
        string Bytes(ReadOnlySpan<byte> bytes) => kind switch
        {
            LogicalTypeEnum.Decimal => Scaled(new BigInteger(bytes, isBigEndian: true), scale),
            LogicalTypeEnum.Float16 => Real((double)BitConverter.ToHalf(bytes)),
            LogicalTypeEnum.Uuid => new Guid(bytes, bigEndian: true).ToString(),
            _ when kind == LogicalTypeEnum.String || Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange<byte>(0, 31) =>
                System.Text.Encoding.UTF8.GetString(bytes).Trim(),
            _ => Convert.ToHexStringLower(bytes),
        };
        return reader switch
        {
            ColumnReader<bool> own => With(own, value => value ? "true" : "false"),
            ColumnReader<int> own => With(own, value => Whole(isUnsigned ? (uint)value : value)),
            ColumnReader<long> own => With(own, value => isUnsigned ? CellToken.TextOf((ulong)value) : Whole(value)),
            ColumnReader<float> own => With(own, value => value % 1 == 0 ? Real(value) : CellToken.TextOf(value)),
            ColumnReader<double> own => With(own, Real),
            ColumnReader<Int96> own => With(own, value => Time(
                (value.C - JulianDayOf1970) * TimeSpan.TicksPerDay + ((long)value.B << 32 | (uint)value.A) / 100.0)),
            ColumnReader<ByteArray> own => With(own, value => Bytes(new((byte*)value.Pointer, value.Length))),
            _ => With((ColumnReader<FixedLenByteArray>)reader, value => Bytes(new((byte*)value.Pointer, length))),
        };
    }

    /// <summary>Rows must not fall from one call to the next.</summary>
    public abstract string Cell(long row);

    public abstract void Dispose();

    private static Typed<T> With<T>(ColumnReader<T> reader, Func<T, string> text)
        where T : unmanaged => new(reader, text);

    private static string Number(long value) => value is >= 0 and <= 100 ? Small[value] : Phrases.Number(value);

    private static string Real(double value) =>
        double.IsInteger(value) && Math.Abs(value) < 1e18 ? Number((long)value) : CellToken.TextOf(value);

    private static string Scaled(BigInteger value, int scale) =>
        BigInteger.DivRem(value, BigInteger.Pow(10, scale)) is { Remainder.IsZero: true } whole
            ? whole.Quotient.ToString(CultureInfo.InvariantCulture)
            : Real((double)value / Math.Pow(10, scale));

    /// <summary>From ticks since 1970. A time beyond the calendar is given as its end.</summary>
    private static string Time(double ticks) =>
        new DateTime(Math.Clamp((long)(ticks + DateTime.UnixEpoch.Ticks), 0, DateTime.MaxValue.Ticks))
            .ToString("yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture);

    private sealed class Typed<T>(ColumnReader<T> reader, Func<T, string> text) : ParquetColumn
        where T : unmanaged
    {
        private const int Batch = 256;
        private readonly short present = reader.ColumnDescriptor.MaxDefinitionLevel;
        private readonly short[] levels = new short[Batch];
        private readonly T[] values = new T[Batch];
        private readonly string[] cells = new string[Batch];
        private long first, end;

        public override string Cell(long row)
        {
            while (row >= end)
            {
                long rows = reader.ReadBatch(Batch, levels, default, values, out _);
                (first, end) = (end, end + (rows > 0 ? rows : throw new EndOfStreamException("It ends early.")));
                for (int at = 0, value = 0; at < rows; at++)
                    cells[at] = present == 0 || levels[at] == present ? text(values[value++]) : "";
            }
            return cells[row - first];
        }

        public override void Dispose() => reader.Dispose();
    }
}
