using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>What a model must satisfy, whether it is read from a file, given by a user, fitted or simulated.</summary>
internal static class ModelCheck
{
    public const int MaxFactors = 256;

    /// <summary>
    /// Far above any real parameter, and low enough that sums of squares stay finite in single precision.
    /// </summary>
    private const double LargestParameter = 1e9;

    public static FactorModel Validated(FactorModel model)
    {
        CheckFamily(model.ItemModel, model.Link);
        CheckBound(model.Bound);
        CheckFactorNames(model.FactorNames);
        CorrelationFactor(model.FactorCorrelations, model.Factors);
        if (model.Cohort is { } cohort)
            CheckPopulation(cohort, "The population's");
        if (model.Populations is { } populations)
            CheckPopulations(populations);
        ResponseMatrix.CheckItemNames([.. model.Items.Select(item => item.Name)]);
        if (!model.Items.Any(item => item.IsEstimated))
            throw new InvalidInputException("A model needs at least one item with parameters.");
        foreach (ItemParameters item in model.Items)
            CheckItem(item, model);
        return model;
    }

    public static ItemFamily CheckFamily(ItemModel itemModel, Link link)
    {
        if ((uint)link >= Names.Links.Length)
            throw InvalidInputException.Of($"{link} is not a link.");
        if ((uint)itemModel >= Names.ItemModels.Length)
            throw InvalidInputException.Of($"{itemModel} is not an item model.");
        ItemFamily family = ItemFamily.Of(itemModel, link);
        return family.TakesItsLink
            ? family
            : throw new InvalidInputException(
                $"The {family.Name} model cannot take the {Names.Of(link)} link: it is defined by logits.");
    }

    public static void CheckBound(double bound)
    {
        if (!(bound > 1 && double.IsFinite(bound)))
            throw InvalidInputException.Of($"The bound must be a finite number above 1, not {bound}.");
    }

    public static void CheckFactorCount(int factors)
    {
        if (factors is < 1 or > MaxFactors)
            throw InvalidInputException.Of($"The number of factors must be from 1 to {MaxFactors}, not {factors}.");
    }

    /// <summary>The <paramref name="subject"/> starts the message, as in "Item 'x'".</summary>
    public static void CheckItemForm(string subject, ItemFamily family, int intercepts, double lower, double upper)
    {
        if (!(lower >= 0 && lower < upper && upper <= 1))
        {
            throw InvalidInputException.Of(
                $"{subject} has the asymptotes {lower} and {upper}; they must satisfy 0 ≤ lower < upper ≤ 1.");
        }
        if (!family.TakesAsymptotes && (lower > 0 || upper < 1))
        {
            throw new InvalidInputException(
                $"{subject} has an asymptote, which only the binary model takes, not the {family.Name} one.");
        }
        if (!family.IsOrdinal && intercepts > 1)
        {
            throw InvalidInputException.Of(
                $"{subject} has {intercepts} intercepts for {intercepts + 1} categories, "
                + $"which needs the graded or the partial-credit model.");
        }
    }

    public static void CheckFactorNames(ImmutableArray<string> names)
    {
        CheckFactorCount(names.Length);
        if (names.Any(string.IsNullOrWhiteSpace) || names.Distinct().Count() < names.Length)
            throw new InvalidInputException("Each factor needs a name of its own.");
    }

    /// <summary>The lower triangular L with L L' = Φ.</summary>
    public static Matrix CorrelationFactor(Matrix correlations, int factors, string subject = "The factor correlations")
    {
        if (correlations.Rows != factors || correlations.Columns != factors)
        {
            throw InvalidInputException.Of(
                $"{subject} are {correlations.Rows} × {correlations.Columns}, "
                + $"but there are {factors} factors.");
        }
        Matrix lower = correlations.Copy();
        for (int row = 0; row < factors; row++)
        {
            for (int column = row; column < factors; column++)
            {
                double value = correlations[row, column];
                if (!(Math.Abs(value) <= LargestParameter && Math.Abs(value - correlations[column, row]) <= 1e-6))
                {
                    throw InvalidInputException.Of(
                        $"{subject} must be finite and symmetric, but row {row + 1}, "
                        + $"column {column + 1} holds {value} and its mirror {correlations[column, row]}.");
                }
                lower[row, column] = column == row ? value : 0;
            }
        }
        if (!Cholesky.TryFactor(lower.Values, factors)
            || Enumerable.Range(0, factors).Any(at => lower[at, at] < 1 / LargestParameter))
        {
            throw new InvalidInputException($"{subject} are not positive definite.");
        }
        return lower;
    }

    private static void CheckPopulation(Population population, string whose)
    {
        CorrelationFactor(population.Covariance, population.Factors, $"{whose} covariances");
        if (!Array.TrueForAll(population.Mean, mean => Math.Abs(mean) <= LargestParameter))
            throw InvalidInputException.Of($"{whose} means must lie within ±{LargestParameter:0e0}.");
    }

    private static void CheckPopulations(PopulationModel populations)
    {
        PersonCoding coding = populations.Coding;
        static bool AreDistinct(ImmutableArray<string> names) => names.Distinct().Count() == names.Length;
        if (!AreDistinct(coding.Groups) || populations.Reference < 0)
        {
            throw new InvalidInputException(
                "Each group needs a name of its own, and the reference must be one of them.");
        }

        if (!AreDistinct([.. coding.Covariates.Select(one => one.Name)])
            || coding.Covariates.Any(one => one.Levels.Length == 1 || !AreDistinct(one.Levels)))
        {
            throw new InvalidInputException("Each covariate needs a name of its own, and no levels or different ones.");
        }
        foreach ((int group, string name) in coding.Groups.Index())
            CheckPopulation(populations.Groups[group], $"In group '{name}', the");
    }

    private static void CheckItem(ItemParameters item, FactorModel model)
    {
        if (item.Loadings.Length != (item.IsEstimated ? model.Factors : 0))
        {
            throw Fault(
                item,
                $"{item.Loadings.Length} loadings and {item.Intercepts.Length} intercepts; "
                    + $"it needs {model.Factors} loadings and an intercept, or neither");
        }
        foreach (double value in item.Intercepts.Concat(item.Loadings))
        {
            if (!(Math.Abs(value) <= LargestParameter))
            {
                throw Fault(
                    item,
                    $"the parameter {value}; parameters must be finite and at most {LargestParameter:0e0} in size");
            }
        }
        ItemFamily family = ItemFamily.Of(model.ItemModel, model.Link);
        CheckItemForm($"Item '{item.Name}'", family, item.Intercepts.Length, item.LowerAsymptote, item.UpperAsymptote);
        for (int step = 1; family.HasFallingIntercepts && step < item.Intercepts.Length; step++)
        {
            if (item.Intercepts[step] >= item.Intercepts[step - 1])
            {
                throw Fault(
                    item,
                    $"the intercept {item.Intercepts[step]} after {item.Intercepts[step - 1]}; "
                        + $"{family.Name} intercepts must fall");
            }
        }
        CheckCategories(item);
    }

    private static void CheckCategories(ItemParameters item)
    {
        if (item.Categories.IsDefault || (item.IsEstimated && item.Categories.Length != item.Intercepts.Length + 1))
        {
            throw Fault(
                item, $"{item.Intercepts.Length} intercepts, so it needs {item.Intercepts.Length + 1} categories");
        }
        int previous = -1;
        foreach (int value in item.Categories)
        {
            if (value <= previous || value > ResponseMatrix.MaxValue)
            {
                throw Fault(
                    item, $"the category {value}; categories must rise and lie from 0 to {ResponseMatrix.MaxValue}");
            }
            previous = value;
        }
    }

    private static InvalidInputException Fault(ItemParameters item, InvariantText what) =>
        new($"Item '{item.Name}' has {InvariantText.Of(what)}.");
}
