using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>Finds the rotation that a criterion likes best.</summary>
internal static class FactorRotation
{
    /// <summary>
    /// T with unit columns: the loadings become A (T⁻¹)', the scores ΘT, and their correlations T'T.
    /// Factors come in no particular order or sign, except that a target settles both. Given other loadings to
    /// finish on, the best axes descend to the nearest minimum of those.
    /// </summary>
    public static (Matrix Transform, RotationSummary Summary) Find(
        Matrix loadings, RotationOptions options, long seed, WorkerPool pool, Matrix? finishOn = null)
    {
        options.Validate(loadings.Rows, loadings.Columns);
        bool canTurn = loadings.Columns > 1;
        Matrix? guess = canTurn && options.Target is not null
            ? TargetCriterion.ColumnwiseAxes(loadings, options.Target)
            : null;
        var race = new RotationRace(
            loadings, CriterionOf(new ItemPanels(loadings), options), canTurn ? options.RandomStarts : 0, guess, seed,
            pool);
        Matrix axes = race.Run();
        if (options.Target is not null)
            TargetCriterion.SettleSigns(axes, loadings, options.Target);
        (axes, RotationSummary summary) =
            race.Polish(axes, finishOn is null ? null : CriterionOf(new ItemPanels(finishOn), options));
        if (options.Method == RotationMethod.Promax)
            axes = Promax.Sharpen(loadings, axes);
        return (axes.Transposed(), summary);
    }

    public static RotationCriterion CriterionOf(ItemPanels loadings, RotationOptions options) => options.Method switch
    {
        RotationMethod.Geomin => new GeominCriterion(loadings, options.GeominDelta),
        RotationMethod.Bifactor => new BifactorCriterion(loadings, options.GeominDelta),
        RotationMethod.Oblimin => new ObliminCriterion(loadings),
        RotationMethod.Varimax or RotationMethod.Promax => new VarimaxCriterion(loadings),
        RotationMethod.Target => new TargetCriterion(loadings, options.Target!),
        _ => throw new ArgumentException("This method has no criterion.", nameof(options)),
    };
}
