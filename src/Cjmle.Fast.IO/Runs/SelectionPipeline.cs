using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.IO;

/// <summary>A selection with its selection.json and its figure.</summary>
internal sealed record SelectionOutcome(SelectionResult Selection, byte[] Summary, string Figure);

/// <summary>A choice of K from a user's request: read, cross-validate and, given a folder, write.</summary>
internal sealed class SelectionPipeline : IDisposable
{
    private const string Generator = "cjmle select", FigureFile = Figures.Selection + ".svg";

    private readonly ModelRequest request;
    private readonly FitOptions asked;
    private readonly ResultFolder? folder;

    /// <summary>Checks all that can be checked before the data are read.</summary>
    public SelectionPipeline(ModelRequest request, string? root)
    {
        (this.request, asked) = (request, request.ToOptions());
        folder = root is not null && request.Ranks.Rank == 0
            ? ResultFolder.Open(root, [FigureFile, FitFiles.Selection], [], request.Inputs())
            : null;
    }

    public SelectionOutcome Run(FactorRange? range, IRunListener listener, CancellationToken cancellation)
    {
        FitOptions options = asked;
        ResponseMatrix responses = request.Read(ref options, listener, cancellation).Responses;
        SelectionResult selection = ItemFactorAnalysis.Select(
            responses, AutomaticChoices.Selection(responses, options, request.Choices with { Range = range }), listener,
            cancellation);
        var outcome = new SelectionOutcome(
            selection, SummaryJson.Of(selection, Generator), Curves.Selection(selection, Generator));
        folder?.Stage(FigureFile, outcome.Figure);
        folder?.Stage(FitFiles.Selection, outcome.Summary);
        folder?.Commit(cancellation);
        return outcome;
    }

    public void Dispose() => folder?.Dispose();
}
