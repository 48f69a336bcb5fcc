namespace Cjmle.Fast;

/// <summary>A read-only table of numbers, stored row by row. NaN marks an empty value.</summary>
public sealed class Matrix
{
    /// <summary>Copies the values.</summary>
    public Matrix(double[,] values)
        : this((values ?? throw new ArgumentNullException(nameof(values))).GetLength(0), values.GetLength(1))
    {
        Buffer.BlockCopy(values, 0, Values, 0, Buffer.ByteLength(values));
    }

    internal Matrix(int rows, int columns, double[]? values = null)
    {
        Rows = rows;
        Columns = columns;
        Values = values ?? new double[checked(rows * columns)];
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    internal double[] Values { get; }

    /// <summary>The value at a zero-based position.</summary>
    public double this[int row, int column]
    {
        get => Row(row)[column];
        internal set => WritableRow(row)[column] = value;
    }

    /// <summary>One row, without copying.</summary>
    public ReadOnlySpan<double> Row(int row) => WritableRow(row);

    /// <summary>A copy of the values.</summary>
    public double[,] ToArray()
    {
        double[,] copy = new double[Rows, Columns];
        Buffer.BlockCopy(Values, 0, copy, 0, Buffer.ByteLength(copy));
        return copy;
    }

    internal Span<double> WritableRow(int row) => Values.AsSpan(checked(row * Columns), Columns);

    internal Matrix Copy() => new(Rows, Columns, (double[])Values.Clone());

    internal static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (int at = 0; at < size; at++)
            identity[at, at] = 1;
        return identity;
    }
}
