using System.Runtime.CompilerServices;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Estimation;

/// <summary>The penalised marginal log-likelihood, its gradient, and a rough inverse of its curvature.</summary>
internal sealed class MarginalObjective
{
    private const int ItemsPerChunk = 64;

    /// <summary>Keeps the step of an item with hardly any information finite.</summary>
    private const double Ridge = 0.02;

    private readonly FitData data;
    private readonly MarginalState state;
    private readonly int factors, width;

    public MarginalObjective(FitProblem problem, MarginalState state)
    {
        (data, this.state, Map) = (problem.Data, state, problem.Parameters);
        Standard = new ItemView(data.Items, data.Shape(problem.Factors));
        (factors, width) = (problem.Factors, Standard.Items.Columns);
        Integrator = new Integrator(problem, state.Modes);
        Groups = data.Populations is { } background ? new GroupParameters(background, Map) : null;
        Penalty = new ItemPenalty(problem, state.Prior, state.ShiftInformation);
    }

    public ParameterMap Map { get; set; }

    /// <summary>
    /// The parameters that tolerances count. Where all items are anchors, the population still moves.
    /// </summary>
    public int Size => Math.Max(Map.Estimated, factors);

    /// <summary>Whether the population's covariance must stay as it is.</summary>
    public bool HoldsSpread { get; set; }

    /// <summary>The items on standard normal factors, at the last point shown.</summary>
    public ItemView Standard { get; }

    public Integrator Integrator { get; }

    public ItemPenalty Penalty { get; }

    /// <summary>Null if there is one population.</summary>
    public GroupParameters? Groups { get; }

    public void Show(ParameterVector point)
    {
        Standard.Show(point, point.FromStandard);
        Integrator.SetItems(Standard.Items);
        if (Groups is not null)
            Integrator.Prior = NormalPrior.Of(new PersonPriors(Groups.At(point), data.Populations!.People));
    }

    /// <summary>Returns the log-likelihood. Fills the whole gradient, and the penalty's part of it.</summary>
    public double Evaluate(
        ParameterVector point, ParameterVector gradient, ParameterVector ofPenalty, bool measuresCurvature)
    {
        Show(point);

        // The item pass, which otherwise measures the curvature, knows no floors.
        PosteriorSums sums = Integrator.Run(
            state.Scalars.Plan,
            measuresCurvature && Map.FreesFloors ? PosteriorDetail.Information : PosteriorDetail.Gradient);
        if (!double.IsFinite(sums.LogLikelihood))
            return double.NegativeInfinity;
        Array.Clear(ofPenalty.Values);
        Penalty.Add(point, ofPenalty);
        ofPenalty.Values.CopyTo(gradient.Values, 0);
        Groups?.SetGradient(point, sums.Groups!, gradient, ofPenalty);
        if (measuresCurvature)
        {
            Integrator.MeasureCurvature();
            data.Pool.Run((data.Items.Length + ItemsPerChunk - 1) / ItemsPerChunk, (chunk, _) => FactorItems(chunk));
        }

        for (int item = 0; item < data.Items.Length; item++)
            sums.Item(item)[..Map.Unknowns(item)].CopyTo(Standard.Gradient.WritableRow(item));
        if (state.Scalars.Plan.GridPoints == 0)
            MomentCorrection.Apply(Standard, sums, Integrator.Prior.People, state.ShiftInformation, data);
        MatrixMath.AddScaled(gradient.Root, 1, Standard.AddGradient(point, gradient).Values);
        for (int item = 0; item < data.Items.Length; item++)
        {
            Span<double> own = gradient[item];
            for (int at = 0; at < Map.Count(item); at++)
                own[at] = Map.IsHeld(item, at) ? 0 : own[at];
        }

        if (HoldsSpread)
            gradient.Root.Clear();
        if (Map.IsUncorrelated)
            MatrixMath.KeepDiagonal(gradient.Root, factors);
        return sums.LogLikelihood;
    }

    /// <summary>Turns a gradient into about the step that EM would take.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Precondition(ParameterVector vector)
    {
        Span<int> free = stackalloc int[width];
        Span<double> part = stackalloc double[width];
        foreach (int item in Map.Moving)
        {
            Span<double> own = vector[item];
            int count = Map.Free(item, free);
            for (int at = 0; at < count; at++)
                part[at] = own[free[at]];
            Cholesky.Solve(state.Curvatures.Row(item), part[..count]);
            for (int at = 0; at < count; at++)
                own[free[at]] = part[at];
        }

        // The people's moments move the population. Where items cannot follow by themselves, so does their regression
        // on the scores, which stays quick when factors nearly merge.
        double people = data.Counts.AnsweringPeople;
        Matrix covariance = state.Point.Population.Covariance, forRoot = new(factors, factors);
        if (Map.Settles != Identification.Nothing)
            forRoot = ItemSpread(0.05 * people).Inverse()!;
        Matrix forMean = Map.Settles == Identification.AxesAndScale ? forRoot.Copy() : new Matrix(factors, factors);
        MatrixMath.AddScaled(forRoot.Values, 0.5 / people, covariance.Values);
        MatrixMath.AddScaled(forMean.Values, 1 / people, covariance.Values);
        forRoot.Times(vector.FromStandard.Linear).Values.CopyTo(vector.Root);
        forMean.Times(vector.Mean).CopyTo(vector.Mean);
        if (Map.IsUncorrelated)
            MatrixMath.KeepDiagonal(vector.Root, factors);
        Groups?.Precondition(vector);
    }

    private Matrix ItemSpread(double ridge)
    {
        var spread = new Matrix(factors, factors);
        for (int factor = 0; factor < factors; factor++)
        {
            spread[factor, factor] = ridge;
            for (int item = 0; item < data.Items.Length; item++)
            {
                Span<double> own = state.Point[item];
                MatrixMath.AddScaled(spread.WritableRow(factor), state.ShiftInformation[item] * own[factor], own);
            }
        }

        return spread;
    }

    private void FactorItems(int chunk)
    {
        double[] square = new double[width * width];
        Span<int> room = stackalloc int[width];
        for (int item = chunk * ItemsPerChunk; item < Math.Min(data.Items.Length, (chunk + 1) * ItemsPerChunk); item++)
        {
            state.ShiftInformation[item] = Integrator.Curvature(item, square);
            if (!Map.Moves(item))
                continue;
            ReadOnlySpan<int> free = room[..Map.Free(item, room)];
            Span<double> system = state.Curvatures.WritableRow(item);
            system.Clear();
            Standard.AddCurvature(item, square, free, system);
            if (Penalty.Curvature(item, square))
                Penalty.View.AddCurvature(item, square, free, system);
            for (int at = 0; at < free.Length; at++)
                system[at * (free.Length + 1)] = system[at * (free.Length + 1)] * (1 + 1e-4) + Ridge;
            if (Cholesky.TryFactor(system, free.Length))
                continue;
            system.Clear();
            for (int at = 0; at < free.Length; at++)
                system[at * (free.Length + 1)] = Math.Sqrt(data.Counts.Total(item));
        }
    }
}
