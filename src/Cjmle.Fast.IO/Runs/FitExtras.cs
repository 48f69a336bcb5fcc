namespace Cjmle.Fast.IO;

/// <summary>What is worked out and shown beside the estimates.</summary>
internal sealed record FitExtras
{
    public bool Report { get; init; } = true;

    public bool Diagnostics { get; init; } = true;

    /// <summary>Whether M2 and S-X2 are worked out even where they are slow.</summary>
    public bool M2 { get; init; }

    /// <summary>Null unless the items are tested for bias.</summary>
    public double? FalseDiscoveryRate { get; init; }

    /// <summary>The plausible values for each person; null for none.</summary>
    public int? Draws { get; init; }

    /// <summary>Adds them to a run. Without the responses, only what needs none.</summary>
    public FitOutcome AddTo(
        FitOutcome run, ResponseMatrix? responses, IRunListener listener, CancellationToken cancellation)
    {
        FitResult fit = run.Fit;
        if (responses is not null)
        {
            FreeScratch(fit);
            listener.Begin("diagnose", "Checking the fit");
            run = run with
            {
                Diagnostics = !Diagnostics ? null
                    : M2 ? ItemFactorAnalysis.DiagnoseInFull(responses, fit, cancellation)
                    : ItemFactorAnalysis.Diagnose(responses, fit, cancellation),
                Draws = Draws is int count ? new PlausibleDraws(fit, responses, count, cancellation) : null,
            };
            FreeScratch(fit);
            if (FalseDiscoveryRate is double rate)
            {
                listener.Begin("dif", "Testing the items");
                run = run with { Dif = ItemFactorAnalysis.Dif(responses, fit, rate, cancellation) };
            }
        }
        return run with { People = new PeopleDigest(fit, run.Diagnostics, plots: Report) };
    }

    /// <summary>
    /// Beside a large table the collector sees no need to run, and each step's scratch would add to the peak.
    /// </summary>
    private static void FreeScratch(FitResult fit)
    {
        if (fit.Responses > 20_000_000)
            GC.Collect();
    }
}
