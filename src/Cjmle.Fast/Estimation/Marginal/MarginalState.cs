using System.Runtime.InteropServices;
using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Estimation;

/// <summary>All that changes during a marginal fit.</summary>
internal sealed class MarginalState : ISavedState
{
    /// <summary>The moves that the quasi-Newton step remembers.</summary>
    public const int Memory = 20;

    private readonly MarginalScalars[] scalars = [default];

    public MarginalState(FitProblem problem, bool usesItemPrior)
    {
        (FitData data, ItemShape shape) = (problem.Data, problem.Data.Shape(problem.Factors));
        int items = data.Items.Length;
        (Point, Gradient) = (new ParameterVector(data, shape.Factors), new ParameterVector(data, shape.Factors));
        PenaltyGradient = new ParameterVector(data, shape.Factors);
        (Moves, Changes) = (new Matrix(Memory, Point.Values.Length), new Matrix(Memory, Point.Values.Length));
        Curvatures = new Matrix(items, shape.Unknowns * shape.Unknowns);
        ShiftInformation = new double[items];
        Modes = new PersonRows(data.Responses.People, shape.Factors, data.Pool);
        Prior = FittedItemPrior.For(data, problem.Parameters, usesItemPrior);
    }

    public int Format => Checkpoint.MarginalFormat;

    public FitStage Stage { get; set; } = FitStage.Marginal;

    public int Round
    {
        get => Heights.Count;
        set => CollectionsMarshal.SetCount(Heights, value);
    }

    public List<double> Trace { get; } = [];

    /// <summary>The marginal log-likelihood after each round.</summary>
    public List<double> Heights { get; } = [];

    public ref MarginalScalars Scalars => ref scalars[0];

    public ParameterVector Point { get; }

    public ParameterVector Gradient { get; }

    /// <summary>The part of the gradient that is not the likelihood's.</summary>
    public ParameterVector PenaltyGradient { get; }

    /// <summary>The latest moves, in a ring, and the fall in the gradient over each.</summary>
    public Matrix Moves { get; }

    public Matrix Changes { get; }

    /// <summary>For each item, the Cholesky factor of the curvature in its free parameters.</summary>
    public Matrix Curvatures { get; }

    /// <summary>For each item, the information about a shift of its predictor.</summary>
    public double[] ShiftInformation { get; }

    /// <summary>On standard normal factors.</summary>
    public PersonRows Modes { get; }

    public FittedItemPrior Prior { get; }

    public void Transfer(StateMover mover)
    {
        mover.Move(CollectionsMarshal.AsSpan(Trace));
        mover.Move(CollectionsMarshal.AsSpan(Heights));
        mover.Move<MarginalScalars>(scalars);
        foreach (double[] values in (double[][])[
            Point.Values, Gradient.Values, PenaltyGradient.Values, Moves.Values, Changes.Values, Curvatures.Values,
            ShiftInformation, Prior.Mean, Prior.Precision.Values,
        ])
        {
            mover.Move<double>(values);
        }

        mover.Move(Modes);
    }
}

/// <summary>Saved as it lies, so its fields are part of the checkpoint's format.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct MarginalScalars
{
    public IntegrationPlan Plan;

    /// <summary>The legs of the fit that have begun, and the round in which the last did.</summary>
    public long Legs, LegStart;

    /// <summary>The moves remembered since the last forgetting, and the evaluations since the start.</summary>
    public long Remembered, Evaluations;

    /// <summary>At the point: the log-likelihood, and its sampling variance.</summary>
    public double LogLikelihood, Variance;

    /// <summary>The gain of the last move, and the multiple of the next step to try.</summary>
    public double LastGain, Stretch;
}
