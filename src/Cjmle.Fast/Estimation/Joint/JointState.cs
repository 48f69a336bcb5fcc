using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Estimation;

internal enum FitStage
{
    /// <summary>Sweeps with every loading free.</summary>
    Exploring,

    /// <summary>Sweeps under a pattern, anchors or a penalty, from the exploratory fit turned to suit them.</summary>
    Structured,
    Refining,
}

/// <summary>All that changes during a fit, in the fit's own coordinates. It is what a checkpoint holds.</summary>
internal sealed class JointState
{
    public JointState(FitProblem problem, bool keepsDraws)
    {
        (FitData data, ItemShape shape) = (problem.Data, problem.Data.Shape(problem.Factors));
        (int people, int items) = (data.Responses.People, data.Items.Length);
        Items = new ItemRows(items, shape);
        Scores = new PersonRows(people, shape.Factors, data.Pool);
        Modes = keepsDraws ? new PersonRows(people, shape.Factors, data.Pool) : null;
        PenaltyWeights = new double[problem.Parameters.Penalty is null ? 0 : items * shape.Factors];
        RoundSums = new double[keepsDraws ? items * shape.Parameters + shape.Factors * (shape.Factors + 1) : 0];
    }

    public ItemRows Items { get; }

    /// <summary>The joint estimates; while refining, the draws.</summary>
    public PersonRows Scores { get; }

    /// <summary>While refining, the posterior modes.</summary>
    public PersonRows? Modes { get; }

    /// <summary>
    /// While refining, the sums over the averaged rounds of item parameters, then the draws' mean and covariance.
    /// </summary>
    public double[] RoundSums { get; }

    /// <summary>See <see cref="SparsityPenalty"/>.</summary>
    public double[] PenaltyWeights { get; }

    public FitStage Stage { get; set; }

    /// <summary>The refinement rounds done.</summary>
    public int Round { get; set; }

    /// <summary>The objective before the stage's first sweep and after each.</summary>
    public List<double> Trace { get; } = new(1024);
}
