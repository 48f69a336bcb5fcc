using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// The start for planned designs. There the SVD, which reads missing as 0, can mistake the first factor in one part of
/// the design for a second factor, and sweeps never undo that. This start fits a linear model to the observed cells
/// instead. It calibrates outwards from one core of items, which carries one set of axes from booklet to booklet. The
/// SVD's loadings are tried as well, in case the core lacks a factor, and the closer fit is kept.
/// </summary>
internal sealed class LinkedStart
{
    private const int MostHops = 200;
    private const int PolishingRounds = 2;

    private readonly FitData data;
    private readonly int factors;
    private readonly PersonPass people;
    private readonly ItemPass items;
    private readonly ItemRows rows;
    private readonly PersonRows scores;

    private LinkedStart(FitData data, Matrix loadings)
    {
        (this.data, factors) = (data, loadings.Columns);
        ItemShape shape = ItemShape.Linear(factors);
        (people, items) = (data.PersonPass(shape), data.ItemPass(shape));
        (rows, scores) =
            (new ItemRows(loadings.Rows, shape), new PersonRows(data.Responses.People, factors, data.Pool));
        for (int item = 0; item < rows.Rows; item++)
        {
            for (int factor = 0; factor < factors; factor++)
                rows[item][factor] = (float)loadings[item, factor];
            (rows[item][factors + 1], rows[item][factors + 2]) =
                ((float)data.Standardiser(item).Scale, (float)data.Standardiser(item).Shift);
        }
    }

    public static StartPoint Improve(StartPoint svd, FitData data, int factors)
    {
        var fromSvd = new Matrix(data.Items.Length, factors);
        for (int item = 0; item < fromSvd.Rows; item++)
            MatrixMath.AddScaled(fromSvd.WritableRow(item), data.Standardiser(item).Scale, svd.Slopes.Row(item));
        var fromCore = new LinkedStart(data, CoreLoadings.Of(data, factors));
        fromCore.Spread();
        (StartPoint? linked, double linkedLoss) = fromCore.Polish();
        (StartPoint? spectral, double spectralLoss) = new LinkedStart(data, fromSvd).Polish();
        return (linkedLoss <= spectralLoss ? linked : spectral) ?? svd;
    }

    /// <summary>
    /// Scores people on the items calibrated so far, then calibrates the items that those scores reach best.
    /// Calibrated items stay fixed: refitting them would grow their scale while the far end still waits.
    /// </summary>
    private void Spread()
    {
        int[] waiting = Array.FindAll(
            items.AllItems, item => data.Standardiser(item).Scale > 0 && !rows[item][..factors].ContainsAnyExcept(0f));
        for (int hop = 1; waiting.Length > 0; hop++)
        {
            ScorePeople();

            // People not yet reached have scores of 0. Without their 1 they add nothing to the intercepts either.
            for (int person = 0; person < scores.Rows; person++)
                scores[person][factors] = scores.Norm(person) > 0 ? 1 : 0;
            items.Run(rows, scores, Detail.Information, waiting);
            for (int person = 0; person < scores.Rows; person++)
                scores[person][factors] = 1;

            double[] reach =
            [
                .. waiting.Select((item, at) =>
                    Enumerable.Range(0, factors).Sum(factor => items[at][1 + factors + PassSums.Triangle(factor + 1)])
                    / data.Counts.Total(item)),
            ];
            double enough = hop < MostHops ? reach.Max() / 2 : 0;
            for (int at = 0; at < waiting.Length; at++)
            {
                if (reach[at] >= enough)
                    Regress(waiting[at], items[at]);
            }
            waiting = [.. waiting.Where((_, at) => reach[at] < enough)];
        }
    }

    /// <summary>
    /// A few rounds of alternating least squares. Returns the fit and its squared residual; no fit if a factor has no
    /// variance.
    /// </summary>
    private (StartPoint? Point, double Loss) Polish()
    {
        for (int round = 0; round < PolishingRounds; round++)
        {
            ScorePeople();
            items.Run(rows, scores, Detail.Information, items.AllItems);
            foreach (int item in items.AllItems)
                Regress(item, items[item]);
        }
        ScoreMoments moments = new ScoreMoments(data, scores).Measure();
        double[] spread = SymmetricEigen.Decompose(moments.Covariance).Values;
        double loss = -items.LogLikelihood(rows, scores);
        return spread[^1] > 1e-6 * spread[0] + 1e-9
            ? (Whitened(moments.Population.Whitening()), loss)
            : (null, double.PositiveInfinity);
    }

    /// <summary>
    /// Posterior means under N(0, I). The objective is quadratic, so the first Newton step is the last.
    /// </summary>
    private void ScorePeople()
    {
        var prior = new NormalPrior(factors);
        for (int factor = 0; factor < factors; factor++)
            prior.Precision[factor * (factors + 1)] = StatisticalConstants.Starts.NoiseVariance;
        people.Run(new PersonTask(PersonAction.Maximise, rows, scores) { Prior = prior, Tolerance = float.MaxValue });
    }

    /// <summary>The item's regression on the scores, with a ridge worth one person.</summary>
    private void Regress(int item, ReadOnlySpan<double> sums)
    {
        int size = factors + 1;
        double[] system = new double[size * size], step = sums.Slice(1, size).ToArray();
        Span<float> row = rows[item];
        PassSums.Unpack(sums[(1 + size)..], size, system);
        for (int at = 0; at < size; at++)
            (system[at * (size + 1)], step[at]) = (system[at * (size + 1)] + 1, step[at] - row[at]);
        if (!Cholesky.TryFactor(system, size))
            return;
        Cholesky.Solve(system, step);
        for (int at = 0; at < size; at++)
            row[at] += (float)step[at];
    }

    private StartPoint Whitened(AffineMap whitening)
    {
        scores.Map(whitening);
        var linear = new ItemParameters[rows.Rows];
        for (int item = 0; item < linear.Length; item++)
        {
            double deviation = Math.Sqrt(data.CategoryMoments(item).Variance);
            double[] values = Array.ConvertAll(rows[item][..(factors + 1)].ToArray(), value => value * deviation);
            linear[item] = new ItemParameters("", values.AsSpan(factors), values.AsSpan(0, factors));
        }
        linear = Rescaling.Items(linear, whitening);
        return new StartPoint(
            scores, Rescaling.Loadings(linear, factors), Array.ConvertAll(linear, item => item.Intercepts[0]));
    }
}
