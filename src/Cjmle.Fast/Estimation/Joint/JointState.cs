using System.Runtime.InteropServices;
using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Estimation;

/// <summary>All that changes during a joint fit, in the fit's own coordinates.</summary>
internal sealed class JointState : ISavedState
{
    public JointState(FitProblem problem)
    {
        (FitData data, ItemShape shape) = (problem.Data, problem.Data.Shape(problem.Factors));
        Items = new ItemRows(data.Items.Length, shape);
        Scores = new PersonRows(data.Responses.People, shape.Factors, data.Pool);
        PenaltyWeights = new double[problem.Parameters.Penalty is null ? 0 : Items.Rows * shape.Factors];
    }

    public int Format => Checkpoint.JointFormat;

    public ItemRows Items { get; }

    public PersonRows Scores { get; }

    /// <summary>See <see cref="SparsityPenalty"/>.</summary>
    public double[] PenaltyWeights { get; }

    public FitStage Stage { get; set; }

    public int Round { get; set; }

    /// <summary>The objective before the stage's first sweep and after each.</summary>
    public List<double> Trace { get; } = new(1024);

    public void Transfer(StateMover mover)
    {
        int factors = Scores.Factors;
        mover.Move(CollectionsMarshal.AsSpan(Trace));
        mover.Move<double>(
            new double[mover.HasRefinement ? Items.Rows * Items.Shape.Parameters + factors * (factors + 1) : 0]);
        mover.Move<double>(PenaltyWeights);
        mover.Move(Items);
        mover.Move(Scores);
        if (mover.HasRefinement)
            mover.Move(new PersonRows(Scores.Rows, factors));
    }
}
