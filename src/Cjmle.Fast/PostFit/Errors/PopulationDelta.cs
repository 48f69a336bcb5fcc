using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// The delta method, from the parameters of an <see cref="InformationIndex"/> to the reported ones. Those have their
/// origin where the reference group's terms are 0, and follow the change θ → (I + E) θ that keeps the factors rotated
/// and standardised.
/// </summary>
internal sealed class PopulationDelta
{
    private readonly FactorModel model;
    private readonly InformationIndex index;
    private readonly Matrix covariance;
    private readonly Dictionary<PopulationParameter, int> places;
    private readonly bool isAnchored, isUnique = true;
    private readonly int factors, reference;

    /// <summary>K² × parameters: what a unit of each does to E.</summary>
    private readonly Matrix turn;

    public PopulationDelta(Solution fit, InformationIndex index, Matrix covariance, WorkerPool pool)
    {
        (model, this.index, this.covariance, factors) = (fit.Model, index, covariance, fit.Model.Factors);
        places = index.Population.Index().ToDictionary(one => one.Item, one => index.First[^1] + one.Index);
        (isAnchored, reference) =
            (fit.Parameters.Settles == Identification.AxesAndScale, model.Populations?.Reference ?? 0);
        turn = new Matrix(factors * factors, index.Count);
        bool isExploratory = fit.Parameters.Settles == Identification.Nothing;
        if ((index.First[^1] == 0 || fit.Parameters.IsTied) && !isAnchored)
        {
            bool isOrthogonal = isExploratory && model.Rotation.IsOrthogonal();
            for (int at = 0; at < turn.Rows; at++)
            {
                if (isOrthogonal || at / factors == at % factors)
                {
                    Add(turn.WritableRow(at), PopulationParameter.Covariance(reference, at / factors, at % factors),
                        -0.5);
                }
            }
        }
        else if (isExploratory && factors > 1 && model.Populations is not null)
        {
            Matrix? response = RotationResponse.Of(fit, pool);
            isUnique = response is not null;
            for (int row = 0; row < response?.Rows; row++)
            {
                for (int at = 0; index.Free[row / factors].Length > 0 && at < turn.Rows; at++)
                    turn[at, index.First[row / factors] + row % factors] = response[row, at];
            }
        }
    }

    /// <summary>The variance of an item's free parameter, before any rotation.</summary>
    public double OfItem(int item, int at)
    {
        int place = index.First[item] + at;
        bool isIntercept =
            index.Free[item][at] - factors is >= 0 and int step && step < model.Items[item].Intercepts.Length;
        if (!isIntercept || index.Centre.Length == 0 || isAnchored)
            return covariance[place, place];
        double[] change = new double[index.Count];
        change[place] = 1;
        for (int factor = 0; factor < factors; factor++)
            AddOrigin(change, factor, model.Items[item].Loadings[factor]);
        return Variance(change);
    }

    /// <summary>The variance of the logarithm of a factor's standard deviation, where that is free.</summary>
    public double OfScale(int factor) => Variance(turn.Row(factor * (factors + 1)).ToArray());

    /// <summary>The covariance of the way from the covariates' centre to where they are 0.</summary>
    public Matrix OfOrigin()
    {
        var changes = new Matrix(factors, index.Count);
        for (int factor = 0; factor < factors && !isAnchored; factor++)
            AddOrigin(changes.WritableRow(factor), factor, 1);
        return changes.Times(covariance).Times(changes.Transposed());
    }

    public void SetCorrelations(ParameterErrors errors)
    {
        for (int row = 0; row < factors; row++)
        {
            for (int column = 0; column < row; column++)
                errors.SetCorrelationVariance(row, column, OfCovariance(reference, model.Population, row, column));
        }
    }

    public PopulationErrors? Errors()
    {
        if (model.Populations is not { } populations || !isUnique)
            return null;
        var errors = PopulationErrors.Unknown(model);
        for (int factor = 0; factor < factors; factor++)
        {
            for (int group = 0; group < errors.Means.Rows; group++)
            {
                Population own = populations.Groups[group];
                double[] change = Turned(PopulationParameter.Mean(group, factor), own.Mean);
                if (isAnchored)
                    AddOrigin(change, factor, 1);
                else
                    Add(change, PopulationParameter.Mean(reference, factor), -1);
                errors.Means[group, factor] = Error(Variance(change));
                for (int other = 0; other <= factor; other++)
                {
                    errors.Covariances[group][factor, other] = errors.Covariances[group][other, factor] =
                        Error(OfCovariance(group, own, factor, other));
                }
            }
            for (int term = 0; term < errors.Coefficients.Rows; term++)
            {
                errors.Coefficients[term, factor] = Math.Sqrt(Variance(
                    Turned(PopulationParameter.Coefficient(term, factor), populations.Coefficients.Row(term))));
            }
        }
        return errors;
    }

    /// <summary>What the scale fixes has no error.</summary>
    private static double Error(double variance) => variance > 1e-13 ? Math.Sqrt(variance) : double.NaN;

    private double OfCovariance(int group, Population own, int row, int column)
    {
        double[] change = Turned(PopulationParameter.Covariance(group, row, column), []);
        AddTurn(change, row, own.Covariance.Row(column));
        AddTurn(change, column, own.Covariance.Row(row));
        return Variance(change);
    }

    /// <summary>The change in one entry of a vector that turns with the factors.</summary>
    private double[] Turned(PopulationParameter parameter, ReadOnlySpan<double> vector)
    {
        double[] change = new double[index.Count];
        Add(change, parameter, 1);
        AddTurn(change, parameter.Row, vector);
        return change;
    }

    private void AddTurn(Span<double> change, int row, ReadOnlySpan<double> vector)
    {
        for (int column = 0; column < vector.Length; column++)
            MatrixMath.AddScaled(change, vector[column], turn.Row(row * factors + column));
    }

    private void AddOrigin(Span<double> change, int factor, double multiple)
    {
        for (int term = 0; term < index.Centre.Length; term++)
            Add(change, PopulationParameter.Coefficient(term, factor), -multiple * index.Centre[term]);
    }

    private void Add(Span<double> change, PopulationParameter parameter, double amount)
    {
        if (places.TryGetValue(parameter, out int place))
            change[place] += amount;
    }

    private double Variance(double[] change)
    {
        double variance = 0;
        for (int at = 0; at < change.Length; at++)
            variance += change[at] == 0 ? 0 : change[at] * LongVectors.LongDot(covariance.Row(at), change);
        return variance;
    }
}
