using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Fits the item prior by EM, with each item's likelihood taken as normal about where the item now stands. What is only
/// noise in the items' estimates thus stays out of the prior's spread.
/// </summary>
internal sealed class ItemPriorFit(FitData data, ParameterMap map, FittedItemPrior prior)
{
    /// <summary>The prior is well known from this many items.</summary>
    private const int MostItems = 1000;
    private const int ItemsPerChunk = 32;

    private readonly int size = prior.Mean.Length;

    /// <summary>Before there is any information: about the items as they stand, and wide.</summary>
    public void Begin(ItemView view)
    {
        double[] summary = new double[size];
        Array.Clear(prior.Mean);
        Array.Clear(prior.Precision.Values);
        double[] counts = new double[size];
        foreach (int item in map.Moving)
        {
            prior.Summarise(view.Items.Row(item)[..map.Count(item)], summary);
            for (int at = 0; at < size; at++)
                prior.Mean[at] += map.IsZero(item, at) ? 0 : (summary[at] - prior.Mean[at]) / ++counts[at];
        }

        for (int at = 0; at < size; at++)
            prior.Precision[at, at] = 1 / data.Family.Link.NoiseVariance();
    }

    /// <param name="view">The items, in the prior's coordinates.</param>
    /// <param name="standard">The items as the sums saw them.</param>
    /// <param name="sums">With each item's marginal information.</param>
    public void Run(ItemView view, ItemView standard, PosteriorSums sums)
    {
        int count = Math.Min(MostItems, map.Moving.Length);
        var evidence = new Evidence[count];
        data.Pool.Run(count, (at, _) =>
            evidence[at] = Weigh(map.Moving[(int)((long)at * map.Moving.Length / count)], view, standard, sums));

        double[] counts = new double[size];
        foreach (int at in evidence.SelectMany(item => item.Free))
            counts[at]++;
        double[][] systems = Array.ConvertAll(new int[data.Pool.Threads], _ => new double[size * size + 16]);
        var parts = new (double[] Total, Matrix Squares)[(count + ItemsPerChunk - 1) / ItemsPerChunk];
        for (int step = 0; step < StatisticalConstants.ItemPrior.Steps; step++)
        {
            double[] pull = prior.Precision.Times(prior.Mean);
            data.Pool.Run(parts.Length, (chunk, worker) =>
            {
                parts[chunk] = (new double[size], new Matrix(size, size));
                for (int at = chunk * ItemsPerChunk; at < Math.Min(count, (chunk + 1) * ItemsPerChunk); at++)
                    AddPosterior(evidence[at], pull, parts[chunk].Total, parts[chunk].Squares, systems[worker]);
            });
            foreach ((double[] total, Matrix squares) in parts.AsSpan(1))
            {
                MatrixMath.AddScaled(parts[0].Total, 1, total);
                MatrixMath.AddScaled(parts[0].Squares.Values, 1, squares.Values);
            }
            Update(counts, parts[0].Total, parts[0].Squares);
        }
    }

    /// <summary>A loading held at 0 says nothing of the free ones, so a structure keeps them apart.</summary>
    private void Update(double[] counts, double[] total, Matrix squares)
    {
        const double Usual = StatisticalConstants.ItemPrior.UsualItems;
        for (int row = 0; row < size; row++)
        {
            prior.Mean[row] = total[row] / Math.Max(counts[row], 1);
            MatrixMath.AddScaled(squares.WritableRow(row), -prior.Mean[row], total);
            squares[row, row] += Usual * data.Family.Link.NoiseVariance() * (row < size - 1
                ? StatisticalConstants.ItemPrior.UsualSlopeVariance
                : StatisticalConstants.ItemPrior.UsualInterceptVariance);
            for (int column = 0; column < size; column++)
            {
                bool isKept = row == column || map.Settles == Identification.Nothing;
                squares[row, column] *= isKept ? 1 / (counts[row] - 1 + Usual) : 0;
            }
        }

        squares[size - 1, size - 1] *= StatisticalConstants.ItemPrior.InterceptWidening;
        squares.Inverse()!.Values.CopyTo(prior.Precision.Values, 0);
    }

    private Evidence Weigh(int item, ItemView view, ItemView standard, PosteriorSums sums)
    {
        int factors = size - 1, width = view.Items.Columns;
        int[] free = [.. Enumerable.Range(0, size).Where(at => at == factors || !map.IsHeld(item, at))];

        // Row r: how the standard item changes with the r-th free coordinate of the prior.
        var changes = new Matrix(free.Length, width);
        for (int row = 0; row < free.Length; row++)
        {
            int own = free[row];
            Span<double> change = changes.WritableRow(row);
            if (own == factors)
                standard.Intercepts(change, item).Fill(1);
            else if (map.Settles == Identification.Nothing)
                change[own] = 1;
            else
                MatrixMath.AddScaled(change[..factors], 1 / view.Map.Linear[own, own], standard.Map.Linear.Row(own));
        }

        Matrix information = PassSums.Square(sums.Item(item)[width..], width);
        information = changes.Times(information).Times(changes.Transposed());
        double[] summary = new double[size], linear = changes.Times(sums.Item(item)[..width]);
        prior.Summarise(view.Items.Row(item)[..map.Count(item)], summary);
        MatrixMath.AddScaled(linear, 1, information.Times(Array.ConvertAll(free, at => summary[at])));
        return new Evidence(free, information.Values, linear);
    }

    /// <summary>Adds the item's posterior mean, and its expected outer product.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddPosterior(Evidence item, double[] pull, double[] total, Matrix squares, double[] system)
    {
        int[] free = item.Free;
        Span<double> mean = stackalloc double[free.Length], unit = stackalloc double[free.Length];
        for (int row = 0, at = 0; row < free.Length; row++)
        {
            mean[row] = item.Linear[row] + pull[free[row]];
            for (int column = 0; column < free.Length; column++, at++)
                system[at] = item.Information[at] + prior.Precision.Values[free[row] * size + free[column]];
        }

        if (!Cholesky.TryFactor(system, free.Length))
            return;
        Cholesky.Solve(system, mean);
        for (int row = 0; row < free.Length; row++)
        {
            total[free[row]] += mean[row];
            unit.Clear();
            unit[row] = 1;
            Cholesky.Solve(system, unit);
            for (int column = 0; column < free.Length; column++)
                squares.Values[free[row] * size + free[column]] += unit[column] + mean[row] * mean[column];
        }
    }

    /// <summary>An item's log-likelihood as Linear'u − u' Information u / 2, over its free coordinates.</summary>
    private sealed record Evidence(int[] Free, double[] Information, double[] Linear);
}
