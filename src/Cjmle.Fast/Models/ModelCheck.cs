using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>What a model from outside (a file, a user's parameters) must satisfy.</summary>
internal static class ModelCheck
{
    /// <summary>Far above any real parameter, and low enough that sums of squares stay finite in single precision.</summary>
    private const double LargestParameter = 1e9;

    public static FactorModel Validated(FactorModel model)
    {
        if (!Enum.IsDefined(model.Link))
            throw InvalidInputException.Of($"{model.Link} is not a link.");
        if (!Enum.IsDefined(model.ItemModel))
            throw InvalidInputException.Of($"{model.ItemModel} is not an item model.");
        if (model.ItemModel == ItemModel.PartialCredit && model.Link != Link.Logit)
            throw InvalidInputException.Of($"The partial-credit model takes the logit link only, not {Names.Of(model.Link)}.");
        if (!(model.Bound > 1 && double.IsFinite(model.Bound)))
            throw InvalidInputException.Of($"The bound must be a finite number above 1, not {model.Bound}.");
        CheckFactorNames(model.FactorNames);
        CorrelationFactor(model.FactorCorrelations, model.Factors);
        ResponseMatrix.CheckItemNames([.. model.Items.Select(item => item.Name)]);
        if (!model.Items.Any(item => item.IsEstimated))
            throw new InvalidInputException("A model needs at least one item with parameters.");
        foreach (ItemParameters item in model.Items)
            CheckItem(item, model);
        return model;
    }

    public static void CheckFactorNames(ImmutableArray<string> names)
    {
        if (names.Length is < 1 or > FitOptions.MaxFactors)
            throw InvalidInputException.Of($"A model has from 1 to {FitOptions.MaxFactors} factors, not {names.Length}.");
        if (names.Any(string.IsNullOrWhiteSpace) || names.Distinct().Count() < names.Length)
            throw new InvalidInputException("Each factor needs a name of its own.");
    }

    /// <summary>The lower triangular L with L L' = Φ.</summary>
    public static Matrix CorrelationFactor(Matrix correlations, int factors)
    {
        if (correlations.Rows != factors || correlations.Columns != factors)
            throw InvalidInputException.Of($"The factor correlations are {correlations.Rows} × {correlations.Columns}, but there are {factors} factors.");
        Matrix lower = correlations.Copy();
        for (int row = 0; row < factors; row++)
        {
            for (int column = row; column < factors; column++)
            {
                double value = correlations[row, column];
                if (!(Math.Abs(value) <= LargestParameter && Math.Abs(value - correlations[column, row]) <= 1e-6))
                    throw InvalidInputException.Of($"The factor correlations must be finite and symmetric, but row {row + 1}, column {column + 1} holds {value} and its mirror {correlations[column, row]}.");
                lower[row, column] = column == row ? value : 0;
            }
        }
        if (!Cholesky.TryFactor(lower.Values, factors) || Enumerable.Range(0, factors).Any(at => lower[at, at] < 1 / LargestParameter))
            throw new InvalidInputException("The factor correlations are not positive definite.");
        return lower;
    }

    private static void CheckItem(ItemParameters item, FactorModel model)
    {
        if (item.Loadings.Length != (item.IsEstimated ? model.Factors : 0))
            throw Fault(item, $"{item.Loadings.Length} loadings and {item.Intercepts.Length} intercepts; it needs {model.Factors} loadings and an intercept, or neither");
        foreach (double value in item.Intercepts.Concat(item.Loadings))
        {
            if (!(Math.Abs(value) <= LargestParameter))
                throw Fault(item, $"the parameter {value}; parameters must be finite and at most {LargestParameter:0e0} in size");
        }
        if (!(item.LowerAsymptote >= 0 && item.LowerAsymptote < item.UpperAsymptote && item.UpperAsymptote <= 1))
            throw Fault(item, $"the asymptotes {item.LowerAsymptote} and {item.UpperAsymptote}; they must satisfy 0 ≤ lower < upper ≤ 1");
        if (model.ItemModel != ItemModel.Binary && (item.LowerAsymptote > 0 || item.UpperAsymptote < 1))
            throw Fault(item, $"an asymptote, which only the binary model takes");
        if (model.ItemModel == ItemModel.Binary && item.Intercepts.Length > 1)
            throw Fault(item, $"{item.Intercepts.Length} intercepts, which needs the graded or the partial-credit model");
        for (int step = 1; model.ItemModel == ItemModel.Graded && step < item.Intercepts.Length; step++)
        {
            if (item.Intercepts[step] >= item.Intercepts[step - 1])
                throw Fault(item, $"the intercept {item.Intercepts[step]} after {item.Intercepts[step - 1]}; graded intercepts must fall");
        }
        CheckCategories(item);
    }

    private static void CheckCategories(ItemParameters item)
    {
        if (item.Categories.IsDefault || (item.IsEstimated && item.Categories.Length != item.Intercepts.Length + 1))
            throw Fault(item, $"{item.Intercepts.Length} intercepts, so it needs {item.Intercepts.Length + 1} categories");
        int previous = -1;
        foreach (int value in item.Categories)
        {
            if (value <= previous || value > ResponseMatrix.MaxValue)
                throw Fault(item, $"the category {value}; categories must rise and lie from 0 to {ResponseMatrix.MaxValue}");
            previous = value;
        }
    }

    private static InvalidInputException Fault(ItemParameters item, FormattableString what) =>
        new($"Item '{item.Name}' has {FormattableString.Invariant(what)}.");
}
