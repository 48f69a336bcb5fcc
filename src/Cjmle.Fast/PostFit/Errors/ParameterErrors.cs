using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.PostFit;

/// <summary>Standard errors of a model's parameters; NaN for one not estimated, or not determined.</summary>
/// <param name="Intercepts">Items × the most intercepts of any item.</param>
/// <param name="Loadings">Items × factors.</param>
/// <param name="Correlations">Factors × factors.</param>
/// <param name="Basis">What they come from.</param>
internal sealed record ParameterErrors(Matrix Intercepts, Matrix Loadings, Matrix Correlations, ErrorBasis Basis)
{
    /// <summary>Null if there are no groups or covariates, or their errors are out of reach.</summary>
    public PopulationErrors? Populations { get; init; }

    /// <summary>For each item, in the logit that <see cref="Floor"/> describes.</summary>
    public double[] Floors { get; } = Empty(Loadings.Rows, 1).Values;

    public static ParameterErrors Unknown(int items, ItemShape shape, ErrorBasis basis) => new(
        Empty(items, shape.Thresholds), Empty(items, shape.Factors), Empty(shape.Factors, shape.Factors), basis);

    public void SetVariance(int item, int parameter, double variance)
    {
        if (parameter < Loadings.Columns)
            Loadings[item, parameter] = Math.Sqrt(variance);
        else if (parameter < Loadings.Columns + Intercepts.Columns)
            Intercepts[item, parameter - Loadings.Columns] = Math.Sqrt(variance);
        else
            Floors[item] = Math.Sqrt(variance);
    }

    public void SetCorrelationVariance(int row, int column, double variance) =>
        Correlations[row, column] = Correlations[column, row] = Math.Sqrt(variance);

    public static Matrix Empty(int rows, int columns)
    {
        var table = new Matrix(rows, columns);
        Array.Fill(table.Values, double.NaN);
        return table;
    }
}

/// <summary>Groups × factors, K × K for each group, and terms × factors.</summary>
internal sealed record PopulationErrors(Matrix Means, Matrix[] Covariances, Matrix Coefficients)
{
    public static PopulationErrors Unknown(FactorModel model) => new(
        ParameterErrors.Empty(model.Groups.Length, model.Factors),
        [.. model.Groups.Select(_ => ParameterErrors.Empty(model.Factors, model.Factors))],
        ParameterErrors.Empty(model.RegressionTerms.Length, model.Factors));
}

internal enum ErrorBasis
{
    /// <summary>Each item's information, with the scores taken as known.</summary>
    GivenScores,

    /// <summary>Each item's own block of the marginal information, and the error in the population's scale.</summary>
    ItemBlocks,

    /// <summary>The whole observed information of the marginal likelihood.</summary>
    FullInformation,
}
