namespace Cjmle.Fast.IO;

/// <summary>
/// All that one <c>cjmle fit</c> found: what the files, the report and the terminal summary are made from.
/// </summary>
/// <param name="Source">The data's name, without its folder.</param>
/// <param name="Read">The line on what was read.</param>
/// <param name="ReadNotes">What was decided or doubted in reading.</param>
/// <param name="Fit">The fit.</param>
/// <param name="Diagnostics">Null when they were switched off.</param>
/// <param name="People">What is shown of single people. The fit and its diagnostics hold this rank's alone.</param>
/// <param name="Selection">The curve that chose K, if one did.</param>
/// <param name="Labels">Items' wording, by item name.</param>
internal sealed record FitOutcome(
    string Source, string Read, IReadOnlyList<string> ReadNotes, FitResult Fit, FitDiagnostics? Diagnostics,
    PeopleDigest People, SelectionResult? Selection, IReadOnlyDictionary<string, string> Labels)
{
    /// <summary>Null unless the items were tested for bias.</summary>
    public DifResult? Dif { get; init; }

    /// <summary>Null unless plausible values were asked for.</summary>
    public PlausibleDraws? Draws { get; init; }

    public IReadOnlyList<FitWarning> Warnings
    {
        get
        {
            List<FitWarning> all = [.. Fit.Warnings, .. Dif?.Warnings ?? []];
            if (Selection is not null)
                all.AddRange(Selection.Warnings.Where(warning => !Fit.Warnings.Any(own => own.Code == warning.Code)));
            return all;
        }
    }

    public bool MissesCurves(int item) =>
        Diagnostics?.Curves.BeyondChance[item] > StatisticalConstants.Misfit.RmsdAbove;

    public string ItemName(int item) => Fit.Model.Items[item].Name;

    public string Label(int item) => Labels.TryGetValue(ItemName(item), out string? label) ? label : "";
}
