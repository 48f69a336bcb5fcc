using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// The derivatives of the expected moments in the items' free parameters and in one group's. Loadings and population
/// act only through the predictors' means, deviations and covariance.
/// </summary>
internal sealed class MomentSlopes
{
    private readonly ItemSeries[] series;
    private readonly InformationIndex index;
    private readonly PopulationParameter[] population;

    /// <summary>For each item, its <see cref="ItemSeries.Slopes"/>.</summary>
    private readonly double[][][] slopes;

    public MomentSlopes(ItemSeries[] series, InformationIndex index, PopulationParameter[] population, WorkerPool pool)
    {
        (this.series, this.index, this.population, slopes) = (series, index, population, new double[series.Length][][]);
        pool.Run(series.Length, (item, _) => slopes[item] = series[item].Slopes(
            hasFloor: index.Free[item].Contains(
                series[item].Loadings.Length + series[item].Values.Length - ItemSeries.Terms)));
    }

    /// <summary>Fills a row for each parameter, from this one on, with a column for each moment.</summary>
    public void Fill(Matrix system, int firstRow, Moment[] moments, double[] mean)
    {
        double[] column = new double[index.First[^1] + population.Length];
        foreach ((int at, Moment moment) in moments.Index())
        {
            Array.Clear(column);
            if (moment.IsPair)
            {
                AddHalf(column, moment.Item, moment.Partner, mean);
                AddHalf(column, moment.Partner, moment.Item, mean);
            }
            else
            {
                double[] own =
                    Array.ConvertAll(slopes[moment.Item], one => one[ItemSeries.Terms + moment.Category - 1]);
                Add(column, moment.Item, own, mean, series[moment.Item], 0);
            }

            for (int row = 0; row < column.Length; row++)
            {
                if (column[row] != 0)
                    system[firstRow + row, at] = column[row];
            }
        }
    }

    /// <summary>The part of a pair's derivative that passes through one of its items.</summary>
    private void AddHalf(double[] column, int item, int partner, double[] mean)
    {
        (ItemSeries one, ItemSeries other) = (series[item], series[partner]);
        double correlation = one.Correlation(other), turn = ItemSeries.SumSlope(one.Values, other.Values, correlation);
        double[] own = Array.ConvertAll(slopes[item], slope => ItemSeries.Sum(slope, other.Values, correlation));
        own[1] -= turn * correlation / one.Deviation;
        Add(column, item, own, mean, other, turn / (one.Deviation * other.Deviation));
    }

    /// <summary>
    /// Takes the derivatives in the order of <see cref="ItemSeries.Slopes"/>, and that in the predictor's covariance
    /// with another's.
    /// </summary>
    private void Add(double[] column, int item, double[] own, double[] mean, ItemSeries other, double inCovariance)
    {
        ItemSeries one = series[item];
        ReadOnlySpan<double> loadings = one.Loadings;
        double inVariance = own[1] / (2 * one.Deviation);
        for (int at = 0; at < index.Free[item].Length; at++)
        {
            int parameter = index.Free[item][at];
            column[index.First[item] + at] += parameter >= mean.Length ? own[2 + parameter - mean.Length]
                : own[0] * mean[parameter] + 2 * inVariance * one.Structure[parameter]
                    + inCovariance * other.Structure[parameter];
        }

        for (int at = 0; at < population.Length; at++)
        {
            (int k, int l) = (population[at].Row, population[at].Column);
            column[index.First[^1] + at] += l < 0 ? own[0] * loadings[k]
                : (k == l ? 1 : 2) * (inVariance * loadings[k] * loadings[l]
                    + inCovariance * (loadings[k] * other.Loadings[l] + loadings[l] * other.Loadings[k]) / 4);
        }
    }
}
