using System.Collections.Immutable;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast;

/// <summary>Item parameters and their scale: all that scoring needs. Immutable.</summary>
public sealed partial class FactorModel
{
    private Dictionary<string, int>? positions;

    /// <summary>Takes parameters on the model's own scale, where scores have mean 0 and these correlations.</summary>
    internal FactorModel(
        ImmutableArray<ItemParameters> items, ImmutableArray<string> factorNames, Matrix factorCorrelations, Link link,
        ItemModel itemModel, double bound, AffineMap toFitCoordinates, RotationMethod rotation, ResponseCoding? coding)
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
        Family = ItemFamily.Of(itemModel, link).For(items.AsSpan());
    }

    /// <summary>The items, in input order.</summary>
    public ImmutableArray<ItemParameters> Items { get; }

    /// <summary>K.</summary>
    public int Factors => FactorNames.Length;

    /// <summary>F1, F2, …, unless a pattern named them.</summary>
    public ImmutableArray<string> FactorNames { get; }

    /// <summary>Φ, K × K.</summary>
    public Matrix FactorCorrelations { get; }

    /// <summary>
    /// The mean of the population that scoring assumes: 0, but after an anchored fit that of the people fitted.
    /// </summary>
    public ImmutableArray<double> PopulationMean => [.. Population.Mean];

    /// <summary>Its covariance: Φ, but after an anchored fit that of the people fitted.</summary>
    public Matrix PopulationCovariance => Population.Covariance;

    /// <summary>The groups of the fit, in natural order; none if it had one population.</summary>
    public ImmutableArray<PopulationGroup> Groups => Populations is { } all
        ? [.. all.Coding.Groups.Select((name, at) => new PopulationGroup(name, all.Sizes[at], all.Groups[at]))]
        : [];

    /// <summary>The latent regression's terms: a numeric covariate's name, or name=level. None without one.</summary>
    public ImmutableArray<string> RegressionTerms => Populations?.Coding.Terms ?? [];

    /// <summary>Terms × factors: what one unit of a term adds to a person's expected scores.</summary>
    public Matrix RegressionCoefficients => Populations?.Coefficients ?? new Matrix(0, Factors);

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

    /// <summary>The prior of a new person's scores.</summary>
    internal Population Population => Cohort ?? Population.Centred(FactorCorrelations);

    /// <summary>Where the people of an anchored fit stood on the anchors' scale.</summary>
    internal Population? Cohort { get; init; }

    /// <summary>With groups or covariates. <see cref="Population"/> is then the reference group's.</summary>
    internal PopulationModel? Populations { get; init; }

    internal ResponseCoding? Coding { get; }

    internal bool AreFactorsUncorrelated => FactorCorrelations.Values.Count(value => value != 0) == Factors;

    /// <summary>An ordinal model with two categories throughout is the binary one, standard errors included.</summary>
    internal ItemFamily Family { get; }

    /// <summary>Makes a model from parameters estimated elsewhere.</summary>
    /// <param name="items">Intercepts and slopes for scores with mean 0 and the given correlations.</param>
    /// <param name="link">The link function.</param>
    /// <param name="itemModel">Binary, graded or partial credit.</param>
    /// <param name="factorCorrelations">Φ, symmetric and positive definite. By default the identity.</param>
    /// <param name="factorNames">By default F1, F2, ….</param>
    /// <param name="bound">C &gt; 1: maximum likelihood scores keep 1 + θ'Φ⁻¹θ ≤ C². By default 5√K.</param>
    /// <exception cref="InvalidInputException">A value is out of range, or the sizes disagree.</exception>
    public static FactorModel Create(
        IEnumerable<ItemParameters> items, Link link = Link.Logit, ItemModel itemModel = ItemModel.Binary,
        Matrix? factorCorrelations = null, IReadOnlyList<string>? factorNames = null, double? bound = null)
    {
        ArgumentNullException.ThrowIfNull(items);
        ModelCheck.CheckFamily(itemModel, link);
        ImmutableArray<ItemParameters> list = [.. items];
        if (list.Any(item => item is null))
            throw new InvalidInputException("One of the items is null.");
        ItemParameters first = list.FirstOrDefault(item => item.IsEstimated)
            ?? throw new InvalidInputException("A model needs at least one item with parameters.");
        ImmutableArray<string> names = [.. factorNames ?? new NumberedNames("F", first.Loadings.Length)];
        ModelCheck.CheckFactorNames(names);
        factorCorrelations ??= Matrix.Identity(names.Length);
        AffineMap whitening = AffineMap.Of(ModelCheck.CorrelationFactor(factorCorrelations, names.Length)).Inverse();
        return ModelCheck.Validated(new FactorModel(
            list, names, factorCorrelations, link, itemModel, bound ?? StatisticalConstants.DefaultBound(names.Length),
            whitening, RotationMethod.None, coding: null));
    }

    /// <summary>Reads a file that <see cref="Save(string)"/> wrote. Every number comes back exactly.</summary>
    /// <exception cref="InvalidInputException">The file is absent, damaged, or of a newer format.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static FactorModel Load(string path) =>
        ModelFileReader.Parse(ModelFileReader.ReadBytes(Checked(path)), path);

    /// <summary>
    /// Writes the model as JSON. An earlier file is replaced in one step, so a reader never sees half of either.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(Checked(path), Save);

    /// <summary>Reads a model from the rest of a stream, which is left open.</summary>
    /// <exception cref="InvalidInputException">It is damaged, or of a newer format.</exception>
    public static FactorModel Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ModelFileReader.Parse(ModelFileReader.ReadBytes(stream), "The stream");
    }

    /// <summary>Writes the model as JSON to a stream, which is left open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ModelFileWriter.Write(this, stream);
    }

    /// <summary>The position in <see cref="Items"/> of the item with exactly this name, or −1.</summary>
    public int IndexOf(ReadOnlySpan<char> itemName) =>
        (positions ??= IndexItems()).GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(itemName, out int position)
            ? position
            : -1;

    private static string Checked(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return path.Length > 0 ? path : throw new InvalidInputException("The model file's path is empty.");
    }

    private Dictionary<string, int> IndexItems()
    {
        var index = new Dictionary<string, int>(Items.Length, StringComparer.Ordinal);
        for (int item = 0; item < Items.Length; item++)
            index[Items[item].Name] = item;
        return index;
    }
}
