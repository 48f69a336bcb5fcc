using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

/// <summary>Standard errors and fit statistics of a fit. NaN marks what cannot be computed.</summary>
public sealed class FitDiagnostics
{
    internal FitDiagnostics()
    {
    }

    /// <summary>Items × (the most intercepts of any item). See <see cref="LoadingErrors"/>.</summary>
    public Matrix InterceptErrors => Errors.Intercepts;

    /// <summary>
    /// Items × factors. A marginal fit's come from its information, and allow for the rotation. A joint fit's treat the
    /// scores as known, so they run small on short tests.
    /// </summary>
    public Matrix LoadingErrors => Errors.Loadings;

    /// <summary>For each item, if its floor was estimated. They allow for the floors' prior.</summary>
    public ImmutableArray<double> LowerAsymptoteErrors { get; internal init; }

    /// <summary>Factors × factors, for the correlations that a marginal fit estimated; otherwise NaN.</summary>
    public Matrix CorrelationErrors => Errors.Correlations;

    /// <summary>Groups × factors, in the order of <see cref="FactorModel.Groups"/>.</summary>
    public Matrix GroupMeanErrors => Errors.Populations!.Means;

    /// <summary>For each group, factors × factors.</summary>
    public ImmutableArray<Matrix> GroupCovarianceErrors => [.. Errors.Populations!.Covariances];

    /// <summary>Terms × factors, as <see cref="FactorModel.RegressionCoefficients"/>.</summary>
    public Matrix RegressionErrors => Errors.Populations!.Coefficients;

    internal ParameterErrors Errors { get; init; } = null!;

    /// <summary>People × factors.</summary>
    public Matrix ScoreErrors { get; internal init; } = null!;

    /// <summary>For each factor, the share of its variance that the items measure.</summary>
    public ImmutableArray<double> Reliability { get; internal init; }

    /// <summary>M2, RMSEA, SRMSR, CFI and TLI.</summary>
    public OverallFit Overall { get; internal init; } = null!;

    /// <summary>
    /// For each item, Orlando and Thissen's test on the people who answered everything. There is none unless half of
    /// them did, nor with weights or covariates, nor on very long tests.
    /// </summary>
    public ImmutableArray<ChiSquareTest> ItemSX2 { get; internal init; }

    /// <summary>
    /// For each item, the root mean square gap between its curves and the proportions in the posterior counts. It suits
    /// any design. Chance alone gives up to about √(2 / responses).
    /// </summary>
    public ImmutableArray<double> ItemRmsd => ImmutableCollectionsMarshal.AsImmutableArray(Curves.Rmsd);

    internal ObservedCurves Curves { get; init; } = null!;

    internal TestInformation Information { get; init; } = null!;

    /// <summary>For each item, the information-weighted mean square residual; about 1 when the model holds.</summary>
    public ImmutableArray<double> ItemInfit { get; internal init; }

    /// <summary>For each item, the mean square standardised residual; about 1 when the model holds.</summary>
    public ImmutableArray<double> ItemOutfit { get; internal init; }

    /// <summary>For each person, the information-weighted mean square residual.</summary>
    public ImmutableArray<double> PersonInfit { get; internal init; }

    /// <summary>For each person, the mean square standardised residual.</summary>
    public ImmutableArray<double> PersonOutfit { get; internal init; }

    /// <summary>
    /// For each person, Snijders' lz*, signed so that misfit is positive. Infit itself is noisiest for extreme scorers,
    /// who would crowd the top of a ranking.
    /// </summary>
    internal ImmutableArray<double> PersonMisfit { get; init; }

    /// <summary>
    /// The ten item pairs with the largest |r| − 3 / √people, which discounts what chance explains, in order of |r|.
    /// </summary>
    public ImmutableArray<ResidualPair> ResidualPairs { get; internal init; }

    /// <summary>With what is known of each person, once for each given row.</summary>
    internal FitDiagnostics Collapsed(CountedRows rows) => new()
    {
        Errors = Errors,
        LowerAsymptoteErrors = LowerAsymptoteErrors,
        Overall = Overall,
        ItemSX2 = ItemSX2,
        Curves = Curves,
        Information = Information,
        ScoreErrors = rows.Collapse(ScoreErrors),
        Reliability = Reliability,
        ItemInfit = ItemInfit,
        ItemOutfit = ItemOutfit,
        PersonInfit = rows.Collapse(PersonInfit),
        PersonOutfit = rows.Collapse(PersonOutfit),
        PersonMisfit = rows.Collapse(PersonMisfit),
        ResidualPairs = ResidualPairs,
    };
}

/// <summary>Two items and the correlation that the factors leave between them.</summary>
/// <param name="First">The zero-based position of one item.</param>
/// <param name="Second">That of a later item.</param>
/// <param name="Correlation">The correlation of their residuals (Yen's Q3).</param>
/// <param name="People">The number of people it rests on.</param>
public readonly record struct ResidualPair(int First, int Second, double Correlation, long People);
