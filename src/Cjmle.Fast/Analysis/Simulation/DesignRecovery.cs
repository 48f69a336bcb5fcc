using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>How well a fit recovered a <see cref="RealisticDesign"/>. Those with no estimate are left out.</summary>
/// <param name="Size">The median over items of the estimated over the true spread of the predictor, √(a'Φa).</param>
/// <param name="SlopeError">The root mean square error of that spread, signed by the largest loading.</param>
/// <param name="ScoreCorrelation">Of the first factor's scores with the truth, which suits one factor.</param>
/// <param name="Correlation">The mean correlation between factors; NaN with one.</param>
/// <param name="CorrelationError">Their root mean square error.</param>
/// <param name="NegativeItems">The items whose largest loading is negative.</param>
internal sealed record DesignRecovery(
    double Size, double SlopeError, double ScoreCorrelation, double Correlation, double CorrelationError,
    int NegativeItems)
{
    /// <summary>
    /// The gap between the end grades' mean scores, in standard deviations within grades, over the true one.
    /// </summary>
    public static double Growth(RealisticDesign design, FitResult fit)
    {
        if (fit.Model.Groups is [var lowest, .., var highest])
            return (highest.Mean[0] - lowest.Mean[0]) / (RealisticDesign.GradeGap * (design.Grades - 1));
        double[][] grades =
        [
            .. Enumerable.Range(0, fit.Scores.Rows).GroupBy(design.GradeOf, person => fit.Scores[person, 0])
                .Select(grade => grade.ToArray()),
        ];
        double within =
            Math.Sqrt(grades.Average(own => own.Average(score => score * score) - Math.Pow(own.Average(), 2)));
        return (grades[^1].Average() - grades[0].Average()) / within / (RealisticDesign.GradeGap * (design.Grades - 1));
    }

    public static DesignRecovery Of(RealisticDesign design, SimulatedData truth, FitResult fit)
    {
        Matrix phi = fit.Model.FactorCorrelations;
        (double Found, double True)[] slopes =
        [
            .. from item in fit.Model.Items.Index()
               where item.Item.IsEstimated
               let own = item.Item.Loadings.ToArray()
               select (Math.CopySign(Math.Sqrt(MatrixMath.Dot(own, phi.Times(own))), own.MaxBy(Math.Abs)),
                   truth.Loadings.Row(item.Index).ToArray().Sum()),
        ];
        double[] pairs = [.. phi.Values.Where((_, at) => at / phi.Rows > at % phi.Rows).DefaultIfEmpty(double.NaN)];
        (double Found, double True)[] scores =
        [
            .. Enumerable.Range(0, fit.Scores.Rows).Select(person => (fit.Scores[person, 0], truth.Scores[person, 0]))
                .Where(pair => !double.IsNaN(pair.Item1)),
        ];
        (double found, double real) = (scores.Average(pair => pair.Found), scores.Average(pair => pair.True));
        double squares =
            scores.Sum(pair => Math.Pow(pair.Found - found, 2)) * scores.Sum(pair => Math.Pow(pair.True - real, 2));
        return new DesignRecovery(
            slopes.Select(pair => Math.Abs(pair.Found) / pair.True).Order().ElementAt(slopes.Length / 2),
            Math.Sqrt(slopes.Average(pair => Math.Pow(pair.Found - pair.True, 2))),
            scores.Sum(pair => (pair.Found - found) * (pair.True - real)) / Math.Sqrt(squares),
            pairs.Average(), Math.Sqrt(pairs.Average(value => Math.Pow(value - design.Correlation, 2))),
            slopes.Count(pair => pair.Found < 0));
    }
}
