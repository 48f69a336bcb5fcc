using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// A direction of exploratory factors that one item all but has to itself. A joint start gives a weak last factor to
/// the noisiest item, and the marginal likelihood has a false maximum there.
/// </summary>
/// <param name="Item">That item.</param>
/// <param name="Direction">Of unit length, on standard normal factors.</param>
internal sealed record LoneFactor(int Item, double[] Direction)
{
    /// <summary>Takes the items on standard normal factors. Null if there is none.</summary>
    public static LoneFactor? Find(ParameterMap map, Matrix items)
    {
        int factors = map.Factors;
        if (map.Settles != Identification.Nothing || factors == 1
            || map.Moving.Length < Marginal.LoneFromItems * factors)
        {
            return null;
        }

        var spread = new Matrix(factors, factors);
        foreach (int item in map.Moving)
        {
            for (int factor = 0; factor < factors; factor++)
                MatrixMath.AddScaled(spread.WritableRow(factor), items[item, factor], items.Row(item));
        }

        if (spread.Inverse() is not { } inverse)
            return null;
        double Leverage(int item) => MatrixMath.Dot(inverse.Times(items.Row(item)), items.Row(item));
        int lone = map.Moving.MaxBy(Leverage);
        double[] direction = inverse.Times(items.Row(lone));
        double length = Math.Sqrt(MatrixMath.Dot(direction, direction));
        return Leverage(lone) > Marginal.LoneAbove ? new(lone, Array.ConvertAll(direction, part => part / length))
            : null;
    }

    /// <summary>
    /// Sets a start in which the item has none of the direction, and the others enough for it to grow.
    /// </summary>
    public void ShareOut(FitProblem problem, Matrix items, ParameterVector point)
    {
        (ParameterMap map, double noise) = (problem.Parameters, problem.Data.Family.Link.NoiseVariance());
        double Along(int item) => MatrixMath.Dot(Direction, items.Row(item));
        double others =
            Math.Sqrt(map.Moving.Where(item => item != Item).Average(item => Math.Pow(Along(item), 2)) + 1e-12);
        double growth = Math.Max(1, Marginal.StartLoading * problem.Data.UnitSlope / others);
        items.Values.CopyTo(point.Values, 0);
        Matrix.Identity(map.Factors).Values.CopyTo(point.Root);
        point.Mean.Clear();
        foreach (int item in map.Moving)
            MatrixMath.AddScaled(point[item][..map.Factors], (item == Item ? -1 : growth - 1) * Along(item), Direction);

        // What the item loses becomes noise, which flattens it.
        foreach (ref double parameter in point[Item][..map.Count(Item)])
            parameter /= Math.Sqrt(1 + Math.Pow(Along(Item), 2) / noise);
    }
}
