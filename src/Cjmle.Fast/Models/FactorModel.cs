using System.Collections.Immutable;

namespace Cjmle.Fast;

/// <summary>Item parameters and their scale: all that scoring needs. Immutable.</summary>
public sealed class FactorModel
{
    /// <summary>Takes parameters on the model's own scale, where scores have mean 0 and these correlations.</summary>
    internal FactorModel(
        ImmutableArray<ItemParameters> items, ImmutableArray<string> factorNames, Matrix factorCorrelations, Link link, ItemModel itemModel,
        double bound, AffineMap toFitCoordinates, RotationMethod rotation, ResponseCoding? coding)
    {
        Items = items;
        FactorNames = factorNames;
        FactorCorrelations = factorCorrelations;
        Link = link;
        ItemModel = itemModel;
        Bound = bound;
        ToFitCoordinates = toFitCoordinates;
        Rotation = rotation;
        Coding = coding;
    }

    /// <summary>The items, in input order.</summary>
    public ImmutableArray<ItemParameters> Items { get; }

    /// <summary>K.</summary>
    public int Factors => FactorNames.Length;

    /// <summary>F1, F2, …, unless a pattern named them.</summary>
    public ImmutableArray<string> FactorNames { get; }

    /// <summary>Φ, K × K.</summary>
    public Matrix FactorCorrelations { get; }

    /// <summary>The link function.</summary>
    public Link Link { get; }

    /// <summary>Binary, graded or partial credit.</summary>
    public ItemModel ItemModel { get; }

    /// <summary>C: the fit kept sqrt(1 + |θ|²) ≤ C, in its own coordinates.</summary>
    public double Bound { get; }

    /// <summary>The rotation that gave the loadings.</summary>
    public RotationMethod Rotation { get; }

    /// <summary>Takes this model's scores to the coordinates in which the bound holds.</summary>
    internal AffineMap ToFitCoordinates { get; }

    internal ResponseCoding? Coding { get; }
}
