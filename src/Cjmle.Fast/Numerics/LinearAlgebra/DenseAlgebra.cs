using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// The dense routines of the SVD start, in managed code. <see cref="NativeAlgebra"/> replaces them where MKL or
/// OpenBLAS is found.
/// </summary>
internal class DenseAlgebra
{
    public const string Variable = "CJMLE_BLAS";
    /// <summary>A start with fewer operations than this takes less time than loading MKL does.</summary>
    private const double WorthLoading = 1.5e8;

    private static DenseAlgebra? current;

    public static DenseAlgebra Managed { get; } = new();

    public static DenseAlgebra Current => current ??= Choose(Environment.GetEnvironmentVariable(Variable));

    /// <summary>What the environment asks for, if anything.</summary>
    public static DenseAlgebra? Asked =>
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable(Variable)) ? null : Current;

    public virtual string Name => "managed";

    /// <summary>A native library's file.</summary>
    public virtual string? Location => null;

    public virtual string? Version => null;

    /// <summary>
    /// For a start of this size. Ranks must round alike, so they use a native library only if all have it.
    /// </summary>
    public static DenseAlgebra For(int items, int factors, RankGroup ranks)
    {
        double block = factors + 5;
        if (Asked is not null || block * block * (80.0 * items + 3000 * block) < WorthLoading)
            return Asked ?? Managed;
        return ranks.Gather([Current.Name[0] + Current.Name[^1]]).Distinct().Count() == 1 ? Current : Managed;
    }

    /// <summary>
    /// "mkl", "openblas", "managed" or a library's path; by default the first of the three that loads.
    /// </summary>
    public static DenseAlgebra Choose(string? requested) => requested switch
    {
        null or "" => NativeAlgebra.FindMkl(isAsked: false) ?? NativeAlgebra.FindOpenBlas() ?? Managed,
        "managed" => Managed,
        _ =>
            (requested == "mkl" ? NativeAlgebra.FindMkl(isAsked: true)
                : requested == "openblas" ? NativeAlgebra.FindOpenBlas()
                : NativeAlgebra.Load(requested))
            ?? throw new InvalidInputException(
                $"{Variable} is '{requested}', which does not load; "
                + $"give mkl, openblas, managed, or the path of a library with cblas_dgemm and dsyevd_."),
    };

    /// <summary>left × right.</summary>
    public virtual Matrix Multiply(Matrix left, Matrix right) => left.Times(right);

    /// <summary>left × right'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual Matrix MultiplyTransposed(Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Rows);
        int whole = left.Columns - left.Columns % Vector<double>.Count;
        for (int column = 0; column < right.Rows; column++)
        {
            ReadOnlySpan<double> second = right.Row(column);
            for (int row = 0; row < left.Rows; row++)
            {
                ReadOnlySpan<double> first = left.Row(row);
                Vector<double> sum = default;
                for (int at = 0; at < whole; at += Vector<double>.Count)
                    sum += new Vector<double>(first[at..]) * new Vector<double>(second[at..]);
                product[row, column] = Vector.Sum(sum) + MatrixMath.Dot(first[whole..], second[whole..]);
            }
        }
        return product;
    }

    /// <summary>A symmetric matrix's eigenvalues, falling, with an eigenvector in each row.</summary>
    public virtual (double[] Values, Matrix Vectors) Eigen(Matrix symmetric)
    {
        (double[] values, Matrix vectors) = SymmetricEigen.Decompose(symmetric);
        return (values, vectors.Transposed());
    }

    public override string ToString() => Name;
}
