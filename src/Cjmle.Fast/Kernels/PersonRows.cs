using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>Each person's K scores followed by a 1, which meets the item's intercept in the predictor.</summary>
internal sealed class PersonRows : FloatTable
{
    private readonly WorkerPool pool;

    /// <summary>The pool does the loops over all people, which would otherwise be the serial part of a fit.</summary>
    public PersonRows(int people, int factors, WorkerPool? pool = null)
        : base(people, factors + 1, SparseColumns.Padding, isZeroed: false)
    {
        (Factors, this.pool) = (factors, pool ?? WorkerPool.Inline);
        this.pool.ForEach(people, person =>
        {
            this[person].Clear();
            this[person][factors] = 1;
        });
    }

    public int Factors { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Norm(int person)
    {
        double square = 0;
        foreach (double score in this[person][..Factors])
            square += score * score;
        return Math.Sqrt(square);
    }

    public void Project(double radius) => pool.ForEach(Rows, person =>
    {
        double shrink = radius / Norm(person);
        for (int factor = 0; shrink < 1 && factor < Factors; factor++)
            this[person][factor] *= (float)shrink;
    });

    /// <summary>Changes the scores' coordinates.</summary>
    public void Map(AffineMap map)
    {
        Matrix values = ToMatrix();
        Rescaling.Scores(values, map, pool);
        CopyFrom(values);
    }

    /// <summary>Takes these scores, with 0 for an empty one.</summary>
    public void CopyFrom(Matrix scores) => pool.ForEach(Rows, person =>
    {
        Span<float> target = this[person];
        ReadOnlySpan<double> source = scores.Row(person);
        for (int factor = 0; factor < source.Length; factor++)
            target[factor] = double.IsNaN(source[factor]) ? 0 : (float)source[factor];
    });

    /// <summary>
    /// The scores in double precision, with NaN for the people that <paramref name="isEmpty"/> picks.
    /// </summary>
    public Matrix ToMatrix(Func<int, bool>? isEmpty = null)
    {
        var scores = new Matrix(Rows, Factors, LargeMemory.Allocate<double>(checked(Rows * Factors)));
        pool.ForEach(Rows, person =>
        {
            Span<double> target = scores.WritableRow(person);
            ReadOnlySpan<float> source = this[person];
            bool empty = isEmpty?.Invoke(person) == true;
            for (int factor = 0; factor < target.Length; factor++)
                target[factor] = empty ? double.NaN : source[factor];
        });
        return scores;
    }
}
