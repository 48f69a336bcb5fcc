using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// One group's log-likelihood near a point, as information and gradient, with the sweep operator. A swept parameter is
/// the group's own and stands at its maximum given the others; the rest keep what is left of their information.
/// </summary>
internal sealed class GroupQuadratic
{
    /// <summary>A parameter with less than this share of its information left is not determined.</summary>
    public const double LeastShare = 2e-3;

    /// <summary>The information, with the gradient as one more column.</summary>
    private readonly Matrix table;
    private readonly double[] diagonal;

    public GroupQuadratic(Matrix information, ReadOnlySpan<double> gradient)
    {
        (table, diagonal) = (new Matrix(information.Rows, information.Rows + 1), new double[information.Rows]);
        IsSwept = new bool[information.Rows];
        for (int row = 0; row < table.Rows; row++)
        {
            information.Row(row).CopyTo(table.WritableRow(row));
            (table[row, table.Rows], diagonal[row]) = (gradient[row], information[row, row]);
        }
    }

    public bool[] IsSwept { get; }

    /// <summary>Between swept parameters it is minus their covariance.</summary>
    public double this[int row, int column] => table[row, column];

    /// <summary>A swept parameter's best move, or another's gradient, while those that are not swept stay.</summary>
    public double Value(int parameter) => table[parameter, table.Rows];

    /// <summary>These entries of a row, with 0 for those that are swept.</summary>
    public double[] Row(int row, int[] columns) => Array.ConvertAll(columns, at => IsSwept[at] ? 0 : table[row, at]);

    /// <summary>Before any sweep.</summary>
    public double Information(int parameter) => diagonal[parameter];

    /// <summary>Frees a parameter, if the group determines it, or ties it again.</summary>
    public void Set(int parameter, bool isOwn)
    {
        double pivot = table[parameter, parameter];
        if (isOwn == IsSwept[parameter] || (isOwn && !(pivot > LeastShare * Math.Abs(diagonal[parameter]) + 1e-9)))
            return;
        double sign = isOwn ? 1 : -1;
        Span<double> own = table.WritableRow(parameter);
        for (int row = 0; row < table.Rows; row++)
        {
            double share = table[row, parameter] / pivot;
            if (row == parameter || share == 0)
                continue;
            MatrixMath.AddScaled(table.WritableRow(row), -share, own);
            table[row, parameter] = sign * share;
        }
        foreach (ref double value in own)
            value *= sign / pivot;
        (own[parameter], IsSwept[parameter]) = (-1 / pivot, isOwn);
    }
}
