using System.Diagnostics;
using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.Studies;

/// <summary>How well and how fast one fit recovered its truth.</summary>
internal sealed record Outcome(double LoadingError, double PredictorError, double Seconds, int Sweeps)
{
    public static Outcome Of(SimulatedData data, FitOptions options)
    {
        var clock = Stopwatch.StartNew();
        FitResult fit = ItemFactorAnalysis.Fit(data.Responses, options);
        clock.Stop();
        return new Outcome(
            Recovery.LoadingError(data, fit), Recovery.PredictorError(data, fit), clock.Elapsed.TotalSeconds,
            fit.Sweeps);
    }
}
