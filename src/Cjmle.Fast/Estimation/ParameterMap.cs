using System.Collections.Immutable;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>What an estimator may do with one parameter.</summary>
internal enum ParameterRole : byte
{
    /// <summary>Held: an anchor's, an unanswered item's, or a loading of 0.</summary>
    Fixed,

    Free,

    /// <summary>
    /// A factor's tied loadings are one parameter. Item steps hold them, and the factor's scale carries their common
    /// size.
    /// </summary>
    Tied,

    /// <summary>Free, at a price for its absolute size.</summary>
    Penalised,
}

/// <summary>
/// How much of the factors' coordinates the parameters settle. Standardising and rotation choose the rest.
/// </summary>
internal enum Identification
{
    Nothing,
    Axes,
    AxesAndScale,
}

/// <summary>
/// The role of every item parameter: the problem, stated apart from any solver. An item's parameters are its K
/// loadings and then its intercepts, which are free exactly when the item moves. Immutable.
/// </summary>
internal sealed record ParameterMap
{
    private ParameterMap()
    {
    }

    public int Factors { get; private init; }

    /// <summary>The items that have responses and are no anchors.</summary>
    public ImmutableArray<int> Moving { get; private init; }

    public Identification Settles { get; private init; }

    /// <summary>λ, if any loading is penalised.</summary>
    public double? Penalty { get; private init; }

    /// <summary>Whether a pattern, and not a penalty alone, says which factor is which.</summary>
    public bool HasPattern { get; private init; }

    /// <summary>Whether the loadings that are not 0 are <see cref="ParameterRole.Tied"/>.</summary>
    public bool IsTied { get; private init; }

    /// <summary>Whether every population's covariances between factors are held at 0.</summary>
    public bool IsUncorrelated { get; init; }

    /// <summary>Whether a moving item has one more parameter after its intercept: see <see cref="Floor"/>.</summary>
    public bool FreesFloors { get; init; }

    /// <summary>The item parameters that are estimated, counting a factor's tied loadings once.</summary>
    public int Estimated
    {
        get
        {
            bool[] hasTied = new bool[Factors];
            int count = 0;
            foreach (int item in Moving)
            {
                count += Unknowns(item) - Factors;
                for (int factor = 0; factor < Factors; factor++)
                {
                    count += IsHeld(item, factor) ? 0 : 1;
                    hasTied[factor] |= this[item, factor] == ParameterRole.Tied;
                }
            }
            return count + (Settles == Identification.AxesAndScale ? 0 : hasTied.AsSpan().Count(true));
        }
    }

    private int[] Intercepts { get; init; } = [];

    private bool[] IsMoving { get; init; } = [];

    /// <summary>Items × factors.</summary>
    private ParameterRole[] Roles { get; init; } = [];

    /// <summary>Items × factors; null while all are 1.</summary>
    private double[]? Weights { get; init; }

    public ParameterRole this[int item, int parameter] =>
        parameter < Factors ? Roles[item * Factors + parameter]
        : IsMoving[item] ? ParameterRole.Free
        : ParameterRole.Fixed;

    /// <summary>Leaves every parameter of every answered item free.</summary>
    public static ParameterMap Exploratory(FitData data, int factors) => new ParameterMap
    {
        Factors = factors,
        Intercepts = Array.ConvertAll(data.Items, item => item.Intercepts.Length),
    }.Freeing(item => data.Counts.Total(item) > 0);

    /// <summary>The same for a fit that is over.</summary>
    public static ParameterMap Exploratory(FactorModel model) => new ParameterMap
    {
        Factors = model.Factors,
        Intercepts = [.. model.Items.Select(item => item.Intercepts.Length)],
    }.Freeing(item => model.Items[item].IsEstimated);

    /// <summary>Fixes these items altogether. Call it before anything else narrows the map.</summary>
    public ParameterMap WithAnchors(Func<int, bool> isAnchor) =>
        Freeing(item => IsMoving[item] && !isAnchor(item)) with { Settles = Identification.AxesAndScale };

    /// <summary>Holds these loadings at 0.</summary>
    public ParameterMap WithPattern(Func<int, int, bool> isZero) =>
        Changing((item, factor, role) => isZero(item, factor) ? ParameterRole.Fixed : role) with { HasPattern = true };

    public ParameterMap WithTiedLoadings() =>
        Changing((_, _, role) => role == ParameterRole.Fixed ? role : ParameterRole.Tied) with { IsTied = true };

    public ParameterMap WithPenalty(double strength) =>
        Changing((_, _, role) => role == ParameterRole.Free ? ParameterRole.Penalised : role) with
        {
            Penalty = strength,
        };

    /// <summary>Items × factors: the share of the penalty that each loading pays.</summary>
    public ParameterMap WithPenaltyWeights(ReadOnlySpan<double> weights) => this with { Weights = weights.ToArray() };

    /// <summary>Ends any penalty: the loadings that are now 0 stay so, and the others are free.</summary>
    public ParameterMap WithZerosOf(Func<int, int, double> loading) =>
        Changing((item, factor, _) => loading(item, factor) == 0 ? ParameterRole.Fixed : ParameterRole.Free) with
        {
            Penalty = null,
            Weights = null,
        };

    /// <summary>The number of the item's loadings and intercepts.</summary>
    public int Count(int item) => Factors + Intercepts[item];

    /// <summary>The same with its floor, if that is estimated.</summary>
    public int Unknowns(int item) => Count(item) + (FreesFloors && IsMoving[item] ? 1 : 0);

    /// <summary>A factor and another on which all of its moving items load as well; null if there are none.</summary>
    public (int Inner, int Outer)? Nested(bool bothWays = false)
    {
        bool IsWithin(int inner, int outer) => Moving.All(item => IsZero(item, inner) || !IsZero(item, outer));
        for (int pair = 0; pair < Factors * Factors; pair++)
        {
            (int inner, int outer) = Math.DivRem(pair, Factors);
            if (inner != outer && IsWithin(inner, outer) && (!bothWays || IsWithin(outer, inner)))
                return (inner, outer);
        }

        return null;
    }

    /// <summary>The number of moving items that may load on the factor.</summary>
    public int ItemsOf(int factor) => Moving.Count(item => !IsZero(item, factor));

    public bool Moves(int item) => IsMoving[item];

    /// <summary>Whether an item step must leave the parameter as it is.</summary>
    public bool IsHeld(int item, int parameter) => this[item, parameter] is ParameterRole.Fixed or ParameterRole.Tied;

    /// <summary>Lists the item's parameters that are not held, and returns their number.</summary>
    public int Free(int item, Span<int> parameters)
    {
        int count = 0;
        for (int at = 0; at < Unknowns(item); at++)
        {
            if (!IsHeld(item, at))
                parameters[count++] = at;
        }

        return count;
    }

    public int[] Free(int item)
    {
        int[] parameters = new int[Unknowns(item)];
        return parameters[..Free(item, parameters)];
    }

    public bool IsZero(int item, int parameter) => IsMoving[item] && this[item, parameter] == ParameterRole.Fixed;

    /// <summary>The share of the penalty that the parameter pays.</summary>
    public double Weight(int item, int parameter) =>
        this[item, parameter] == ParameterRole.Penalised ? Weights?[item * Factors + parameter] ?? 1 : 0;

    private ParameterMap Freeing(Func<int, bool> moves)
    {
        bool[] isMoving = new bool[Intercepts.Length];
        var roles = new ParameterRole[Intercepts.Length * Factors];
        List<int> moving = [];
        for (int item = 0; item < isMoving.Length; item++)
        {
            if (!moves(item))
                continue;
            isMoving[item] = true;
            moving.Add(item);
            for (int factor = 0; factor < Factors; factor++)
                roles[item * Factors + factor] = ParameterRole.Free;
        }
        return this with { IsMoving = isMoving, Roles = roles, Moving = [.. moving] };
    }

    /// <summary>Gives the moving items' loadings other roles, which settles the axes.</summary>
    private ParameterMap Changing(Func<int, int, ParameterRole, ParameterRole> change)
    {
        var roles = (ParameterRole[])Roles.Clone();
        foreach (int item in Moving)
        {
            for (int factor = 0; factor < Factors; factor++)
                roles[item * Factors + factor] = change(item, factor, roles[item * Factors + factor]);
        }
        return this with { Roles = roles, Settles = Settles == Identification.Nothing ? Identification.Axes : Settles };
    }
}
