namespace Cjmle.Fast.Estimation;

/// <summary>
/// Sweeps stop when one gains less than Tolerance × Parameters. It reads the trace alone, so a resumed fit stops where
/// an unbroken one would.
/// </summary>
internal sealed record StopRule(double Tolerance, double Parameters, int MaxSweeps)
{
    /// <summary>
    /// Once a sweep gains less than this, a few Newton steps follow. Gradient steps are what make an early stop
    /// good, but they take some ten times as many sweeps to come near the maximum.
    /// </summary>
    public double NewtonBelow { get; init; } = double.NegativeInfinity;

    public static StopRule For(FitData data, ParameterMap map, double? tolerance, int maxSweeps)
    {
        double parameters = (double)data.Counts.AnsweringPeople * map.Factors + map.Estimated;
        double usual = StatisticalConstants.Joint.ToleranceMultiple * parameters / data.Counts.Responses;
        var rule = new StopRule(
            tolerance ?? Math.Max(StatisticalConstants.Joint.LeastTolerance, usual), parameters, maxSweeps);

        // With few responses many rows end on the bound, where a Newton step does not apply.
        bool isLong = data.Counts.Responses >= StatisticalConstants.Joint.LeastResponsesPerFactor * parameters;
        return tolerance == 0 && isLong && map.Settles == Identification.Nothing && data.Shape(map.Factors).IsLogit
            ? rule with { NewtonBelow = StatisticalConstants.Joint.NewtonBelow * parameters }
            : rule;
    }

    public bool WantsNewton(List<double> trace) =>
        FirstSmallGain(trace) is int sweep && trace.Count <= sweep + StatisticalConstants.Joint.NewtonSweeps;

    public StopReason? Verdict(List<double> trace) =>
        trace.Count > 1 && (trace[^1] <= trace[^2] || trace[^1] - trace[^2] < Tolerance * Parameters)
            ? StopReason.Tolerance
        : trace.Count > MaxSweeps ? StopReason.SweepLimit
        : null;

    /// <summary>Whether gradient steps go on when the trace gets a value of at least this, less rounding.</summary>
    public bool SurelyGoesOn(List<double> trace, double least) => trace.Count < MaxSweeps
        && FirstSmallGain(trace) is null
        && (trace.Count == 0
            || least - trace[^1] > Math.Max(Tolerance * Parameters, NewtonBelow) + 2e-6 * Math.Abs(least));

    /// <summary>The sweeps in all if gains keep shrinking at their latest rate; 0 if that cannot be told.</summary>
    public int ExpectedSweeps(List<double> trace)
    {
        if (Verdict(trace) is not null)
            return trace.Count - 1;
        if (trace.Count < 3)
            return 0;
        double gain = trace[^1] - trace[^2], rate = gain / (trace[^2] - trace[^3]);
        return rate < 1
            ? (int)Math.Min(MaxSweeps, trace.Count + Math.Log(Tolerance * Parameters / gain) / Math.Log(rate))
            : 0;
    }

    private int? FirstSmallGain(List<double> trace)
    {
        for (int sweep = 1; NewtonBelow > 0 && sweep < trace.Count; sweep++)
        {
            if (trace[sweep] - trace[sweep - 1] < NewtonBelow)
                return sweep;
        }
        return null;
    }
}
