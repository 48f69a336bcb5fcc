namespace Cjmle.Fast.Estimation;

/// <summary>The estimator of Chen, Li and Zhang: constrained joint maximum likelihood, stopped early.</summary>
internal sealed class JointEstimator : IEstimator
{
    public (double ForScore, double ForParameter) Memory(int factors) => (12, 32);

    public Estimate Run(
        FitProblem problem, Func<ResidualSvd> start, Checkpoint? checkpoint, IProgress<FitProgress>? progress)
    {
        problem = problem with { Parameters = problem.Parameters with { FreesFloors = false } };
        var fit = new JointFit(problem, new JointState(problem), checkpoint, progress);
        FitTimings timings = fit.Run(start);
        return fit.Result(timings, fit.MeasurePopulation());
    }
}
