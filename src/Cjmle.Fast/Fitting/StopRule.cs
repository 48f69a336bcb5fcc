namespace Cjmle.Fast;

/// <summary>Sweeps stop when one gains less than Tolerance × Parameters. It reads the trace alone, so a resumed fit stops where an unbroken one would.</summary>
internal sealed record StopRule(double Tolerance, double Parameters, int MaxSweeps)
{
    private const double LeastDefault = 0.02;

    /// <summary>The last useful sweep often gains about P / n for each parameter; a threshold right there lets one harmful sweep through.</summary>
    private const double DefaultMultiple = 4.0 / 3;

    public static StopRule For(FitData data, int factors, double? tolerance, int maxSweeps)
    {
        double parameters = (double)data.Census.AnsweringPeople * factors;
        for (int item = 0; item < data.Items.Length; item++)
            parameters += data.Census.Total(item) > 0 ? factors + data.Items[item].Intercepts.Length : 0;
        return new StopRule(tolerance ?? Math.Max(LeastDefault, DefaultMultiple * parameters / data.Census.Responses), parameters, maxSweeps);
    }

    public StopReason? Verdict(List<double> trace) =>
        trace.Count > 1 && (trace[^1] <= trace[^2] || trace[^1] - trace[^2] < Tolerance * Parameters) ? StopReason.Tolerance
        : trace.Count > MaxSweeps ? StopReason.SweepLimit
        : null;

    /// <summary>The sweeps in all if gains keep shrinking at their latest rate; 0 if that cannot be told.</summary>
    public int ExpectedSweeps(List<double> trace)
    {
        if (Verdict(trace) is not null)
            return trace.Count - 1;
        if (trace.Count < 3)
            return 0;
        double gain = trace[^1] - trace[^2], rate = gain / (trace[^2] - trace[^3]);
        return rate < 1 ? (int)Math.Min(MaxSweeps, trace.Count + Math.Log(Tolerance * Parameters / gain) / Math.Log(rate)) : 0;
    }
}
