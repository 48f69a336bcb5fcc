using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The items as they act on u, where θ = Linear u + Offset, and the way back for what is worked out there.
/// </summary>
internal sealed class ItemView(ItemParameters[] templates, ItemShape shape)
{
    private readonly int factors = shape.Factors, width = shape.Unknowns;

    public AffineMap Map { get; private set; } = AffineMap.Of(Matrix.Identity(shape.Factors));

    /// <summary>Items × parameters.</summary>
    public Matrix Items { get; } = new(templates.Length, shape.Unknowns);

    /// <summary>Items × parameters, for the caller to fill.</summary>
    public Matrix Gradient { get; } = new(templates.Length, shape.Unknowns);

    public Span<double> Intercepts(Span<double> row, int item) => row.Slice(factors, templates[item].Intercepts.Length);

    /// <summary>The derivative in moving all of the item's intercepts together.</summary>
    public double Shift(int item)
    {
        double sum = 0;
        foreach (double slope in Intercepts(Gradient.WritableRow(item), item))
            sum += slope;
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Show(ParameterVector point, AffineMap map)
    {
        Map = map;
        Array.Clear(Items.Values);
        Array.Clear(Gradient.Values);
        for (int item = 0; item < Items.Rows; item++)
        {
            Span<double> own = point[item], seen = Items.WritableRow(item);
            for (int factor = 0; factor < factors; factor++)
                MatrixMath.AddScaled(seen[..factors], own[factor], map.Linear.Row(factor));
            double shift = MatrixMath.Dot(map.Offset, own);
            for (int at = factors; at < factors + templates[item].Intercepts.Length; at++)
                seen[at] = own[at] + shift;
            if (shape.FreesFloor)
                seen[^1] = own[^1];
        }
    }

    /// <summary>Adds to the gradient in the items and the mean, and returns that in Linear.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Matrix AddGradient(ParameterVector point, ParameterVector gradient)
    {
        var inLinear = new Matrix(factors, factors);
        for (int item = 0; item < Items.Rows; item++)
        {
            Span<double> own = point[item], seen = Gradient.WritableRow(item), target = gradient[item];
            double shift = Shift(item);
            for (int factor = 0; factor < factors; factor++)
            {
                target[factor] += MatrixMath.Dot(Map.Linear.Row(factor), seen) + Map.Offset[factor] * shift;
                MatrixMath.AddScaled(inLinear.WritableRow(factor), own[factor], seen);
            }

            MatrixMath.AddScaled(shape.FreesFloor ? target[factors..] : Intercepts(target, item), 1, seen[factors..]);
            MatrixMath.AddScaled(gradient.Mean, shift, own);
        }

        return inLinear;
    }

    /// <summary>
    /// Carries an item's curvature here, parameters × parameters, back to these of its own parameters, and adds that to
    /// the lower triangle of a square with their size.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddCurvature(int item, ReadOnlySpan<double> curvature, ReadOnlySpan<int> free, Span<double> system)
    {
        int count = shape.FreesFloor ? width : factors + templates[item].Intercepts.Length;
        Span<double> product = stackalloc double[count];
        for (int row = 0; row < free.Length; row++)
        {
            for (int at = 0; at < count; at++)
                product[at] = Along(free[row], curvature.Slice(at * width, count));
            for (int column = 0; column <= row; column++)
                system[row * free.Length + column] += Along(free[column], product);
        }
    }

    /// <summary>The product of a vector here with the change that a unit of the parameter makes here.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Along(int parameter, ReadOnlySpan<double> vector)
    {
        if (parameter >= factors)
            return vector[parameter];
        double shift = 0;
        foreach (double value in vector[factors..(shape.FreesFloor ? ^1 : ^0)])
            shift += value;
        return MatrixMath.Dot(Map.Linear.Row(parameter), vector) + Map.Offset[parameter] * shift;
    }
}
