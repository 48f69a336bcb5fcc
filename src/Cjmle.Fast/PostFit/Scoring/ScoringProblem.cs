using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Every method in one form: maximise ℓ(z) − <see cref="PriorPrecision"/> |z|² / 2 over |z| ≤ <see cref="Radius"/>. For
/// ML, z is in the fit's own coordinates and there is no prior. Otherwise z makes the population N(0, I) and the radius
/// is infinite; the posterior mean and the weighted likelihood go on from that mode.
/// </summary>
internal sealed class ScoringProblem
{
    public ScoringProblem(FactorModel model, ScoringMethod method, Population population)
    {
        Model = model;
        IsLogit = model is { Link: Link.Logit, Family.IsOrdinal: false }
            && !model.Items.Any(item => item.HasAsymptotes);
        if (method != ScoringMethod.MaximumLikelihood)
        {
            ToScores =
                new AffineMap(ModelCheck.CorrelationFactor(population.Covariance, model.Factors), population.Mean);
            FromScores = ToScores.Inverse();
            (PriorPrecision, Radius) = (1, double.PositiveInfinity);
        }
        else
        {
            FromScores = model.ToFitCoordinates;
            if (FromScores.Linear.Inverse() is not { } inverse
                || !Array.TrueForAll(inverse.Values, value => Math.Abs(value) < 1e12))
            {
                throw new InvalidInputException(
                    "The model's fitCoordinates are singular, so its bound cannot be applied; score it by MAP.");
            }
            ToScores = FromScores.Inverse();
            Radius = Math.Min(Math.Sqrt(model.Bound * model.Bound - 1), 1e9);
        }

        Loadings = new Matrix(model.Items.Length, model.Factors);
        Offsets = new double[model.Items.Length];
        SquaredNorms = new double[model.Items.Length];
        for (int item = 0; item < Offsets.Length; item++)
        {
            ReadOnlySpan<double> loadings = model.Items[item].Loadings.AsSpan();
            Offsets[item] = MatrixMath.Dot(loadings, ToScores.Offset);
            for (int factor = 0; factor < loadings.Length; factor++)
                MatrixMath.AddScaled(Loadings.WritableRow(item), loadings[factor], ToScores.Linear.Row(factor));
            SquaredNorms[item] = MatrixMath.Dot(Loadings.Row(item), Loadings.Row(item));
        }
    }

    public FactorModel Model { get; }

    /// <summary>Whether all items are binary, with the logit link and no asymptotes.</summary>
    public bool IsLogit { get; }

    public double PriorPrecision { get; }

    public double Radius { get; }

    /// <summary>From z to the model's scores.</summary>
    public AffineMap ToScores { get; }

    public AffineMap FromScores { get; }

    /// <summary>Items × factors: an item's predictor is its row times z, plus its offset.</summary>
    public Matrix Loadings { get; }

    public double[] Offsets { get; }

    public double[] SquaredNorms { get; }

    public double Predictor(int item, ReadOnlySpan<double> z) => Offsets[item] + MatrixMath.Dot(Loadings.Row(item), z);
}
