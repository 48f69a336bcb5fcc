using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Draws what a request asks for, and lays it out as tables.</summary>
internal sealed class SimulationRun
{
    public const string ResponsesFile = "responses.csv";
    private const string ItemsFile = "items.csv", ScoresFile = "scores.csv", PatternFile = "pattern.csv";

    private readonly RealisticDesign? design;

    public SimulationRun(SimulationRequest request)
    {
        design = request.Design is { } name ? RealisticDesign.Named(name) : null;
        Options = design is null ? request.ToOptions() : request.ToOptions(design);
    }

    public SimulationOptions Options { get; }

    /// <summary>Null unless the design has one.</summary>
    public CsvTable? Pattern => design?.HasPattern == true ? ResultTables.Pattern(design.Pattern()) : null;

    public string[] FileNames =>
        [ResponsesFile, ItemsFile, ScoresFile, .. design?.HasPattern == true ? [PatternFile] : (string[])[]];

    private NumberedNames FactorNames => new("F", Options.Factors);

    public SimulatedData Simulate(CancellationToken cancellation) =>
        design?.Simulate(Options.Seed, Options.Threads, cancellation) ?? Simulator.Simulate(Options, cancellation);

    public IEnumerable<(string Name, CsvTable Table)> Files(SimulatedData data) =>
        FileNames.Zip([ResultTables.Responses(data.Responses), Items(data), Scores(data), Pattern!]);

    public CsvTable Items(SimulatedData data) => ResultTables.Items(
        [
            .. data.Responses.ItemNames.Select((name, item) =>
                new ItemParameters(name, data.Intercepts.Row(item), data.Loadings.Row(item))
                {
                    LowerAsymptote = Options.LowerAsymptote,
                    UpperAsymptote = Options.UpperAsymptote,
                }),
        ], FactorNames, Options.ItemModel);

    public CsvTable Scores(SimulatedData data) =>
        ResultTables.Scores(data.Responses.PersonIds, FactorNames, data.Scores);
}
