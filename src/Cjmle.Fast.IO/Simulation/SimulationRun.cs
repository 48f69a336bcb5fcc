using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Draws what a request asks for, and lays it out as tables.</summary>
internal sealed class SimulationRun
{
    public const string ResponsesFile = "responses.csv";
    private const string PatternFile = "pattern.csv";

    private readonly RealisticDesign? design;

    public SimulationRun(SimulationRequest request)
    {
        design = request.Design is { } name ? RealisticDesign.Named(name) : null;
        Options = design is null ? request.ToOptions() : request.ToOptions(design);
    }

    public SimulationOptions Options { get; }

    /// <summary>Null unless the design has one.</summary>
    public ResultTable? Pattern => design?.HasPattern == true ? ResultTables.Pattern(design.Pattern()) : null;

    private string[] FileNames =>
        [ResponsesFile, FitFiles.Items, FitFiles.Scores, .. design?.HasPattern == true ? [PatternFile] : (string[])[]];

    private NumberedNames FactorNames => new("F", Options.Factors);

    public SimulatedData Simulate(CancellationToken cancellation) =>
        design?.Simulate(Options.Seed, Options.Threads, cancellation) ?? Simulator.Simulate(Options, cancellation);

    public ResultFolder OpenFolder(string path) =>
        ResultFolder.Open(path, FileNames, [FitFiles.Summary, .. FitFiles.Optional], []);

    public void Write(SimulatedData data, ResultFolder folder, CancellationToken cancellation)
    {
        using WorkerPool pool = WorkerPool.Rent(Options.Threads, cancellation);
        CsvTable?[] tables = [ResultTables.Responses(data.Responses), Items(data), Scores(data), Pattern];
        foreach ((string name, CsvTable? table) in FileNames.Zip(tables))
            folder.Stage(name, stream => table!.Write(stream, pool));
        folder.Commit(cancellation);
    }

    public ResultTable Items(SimulatedData data) => ResultTables.Items(
        [
            .. data.Responses.ItemNames.Select((name, item) =>
                new ItemParameters(name, data.Intercepts.Row(item), data.Loadings.Row(item))
                {
                    LowerAsymptote = Options.LowerAsymptote,
                    UpperAsymptote = Options.UpperAsymptote,
                }),
        ], FactorNames, Options.ItemModel);

    public ResultTable Scores(SimulatedData data) =>
        ResultTables.Scores(data.Responses.PersonIds, FactorNames, data.Scores);
}
