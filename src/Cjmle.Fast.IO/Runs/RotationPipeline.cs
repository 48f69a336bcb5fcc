using Cjmle.Fast.Analysis;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>A stored fit under another rotation. Given its data again, it gets the extras that it had.</summary>
internal sealed class RotationPipeline(RotatableFit stored, RotationRequest rotation)
{
    /// <summary>Only its data and how to read them are used.</summary>
    public ModelRequest? Data { get; init; }

    /// <summary>By default the fit's.</summary>
    public long? Seed { get; init; }

    public int? Threads { get; init; }

    public string? Out { get; init; }

    public (FitOutcome Run, FitDocuments Documents) Run(IRunListener listener, CancellationToken cancellation)
    {
        FitResult fit = stored.Run.Fit;
        fit = fit with { Options = fit.Options with { Seed = Seed ?? fit.Options.Seed, Threads = Threads } };
        RotationOptions options = (rotation.ToOptions() ?? new()) with
        {
            Target = rotation.ReadTarget([.. fit.Model.Items.Select(item => item.Name)]),
        };
        FitExtras extras =
            Data is null ? stored.Extras with { FalseDiscoveryRate = null, Draws = null } : stored.Extras;
        using var output = new FitOutput(
            Out, [.. Data?.Paths ?? [], .. rotation.Target?.Path is { } path ? [path] : (string[])[]], extras,
            stored.Run.Selection is not null, cancellation);

        ResponseMatrix? responses = Data is null ? null : ReadAgain(Data, fit, listener, cancellation);
        output.Clock.Read = output.Clock.Lap();
        listener.Report(new FitProgress(FitPhase.Rotate, 0, 0, fit.LogLikelihood));
        fit = fit.Rotate(options, cancellation);
        fit = fit with { Timings = new() { Rotate = TimeSpan.FromSeconds(output.Clock.Lap()) } };
        FitOutcome run = extras.AddTo(
            stored.Run with { Fit = fit, HasFiles = Out is not null }, responses, listener, cancellation);
        output.Clock.Diagnose = output.Clock.Lap();
        return (run, output.Finish(run, listener));
    }

    private ResponseMatrix ReadAgain(
        ModelRequest data, FitResult fit, IRunListener listener, CancellationToken cancellation)
    {
        ResponseMatrix responses =
            (data with { ItemModel = stored.AskedModel, Threads = Threads }).Load(listener, cancellation).Responses;
        using var pool = WorkerPool.Rent(Threads, cancellation);
        try
        {
            FittedPeople.Again(responses, fit, pool);
            return responses;
        }
        catch (InvalidInputException failure)
        {
            throw new InvalidInputException(
                "These are not the data of the fit. Give the same rows and columns in the same order, to be read in "
                + "the same way, and with the same groups, covariates, weights and counts.",
                failure);
        }
    }
}
