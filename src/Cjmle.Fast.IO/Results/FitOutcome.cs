namespace Cjmle.Fast.IO;

/// <summary>All that one fit found: what the files, the report and the readable summary are made from.</summary>
/// <param name="Source">The data's name, without its folder.</param>
/// <param name="Read">The line on what was read.</param>
/// <param name="ReadNotes">What was decided or doubted in reading.</param>
/// <param name="Fit">The fit.</param>
/// <param name="Selection">The curve that chose K, if one did.</param>
/// <param name="Labels">Items' wording, by item name.</param>
internal sealed record FitOutcome(
    string Source, string Read, IReadOnlyList<string> ReadNotes, FitResult Fit, SelectionResult? Selection,
    IReadOnlyDictionary<string, string> Labels)
{
    public TableShape Shape { get; init; } = null!;

    /// <summary>Whether there is a folder of results that the documents can refer to.</summary>
    public bool HasFiles { get; init; }

    /// <summary>Null when they were switched off.</summary>
    public FitDiagnostics? Diagnostics { get; init; }

    /// <summary>What is shown of single people. The fit and its diagnostics hold this rank's alone.</summary>
    public PeopleDigest People { get; init; } = null!;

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

    /// <summary>How a document refers to one of the <see cref="FitFiles"/>, or else to its contents.</summary>
    public string Place(string file) =>
        HasFiles ? file
        : file == FitFiles.Summary ? "the summary"
        : $"the {Path.GetFileNameWithoutExtension(file)} table";

    public bool MissesCurves(int item) =>
        Diagnostics?.Curves.BeyondChance[item] > StatisticalConstants.Misfit.RmsdAbove;

    public string ItemName(int item) => Fit.Model.Items[item].Name;

    public string Label(int item) => Labels.TryGetValue(ItemName(item), out string? label) ? label : "";
}
