using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>What an item step maximises beyond the log-likelihood, and where it may go.</summary>
internal sealed record ItemObjective(FitData Data, ParameterMap Map, double Bound)
{
    public SparsityPenalty? Penalty { get; init; }

    /// <summary>What a unit of the parameter's absolute size costs.</summary>
    public double Price(int item, int parameter) => Penalty?.Price(item, parameter) ?? 0;

    public double Cost(int item, ReadOnlySpan<float> row)
    {
        double cost = 0;
        for (int factor = 0; Penalty is not null && factor < Map.Factors; factor++)
            cost += Price(item, factor) * Math.Abs(row[factor]);
        return cost;
    }

    /// <summary>
    /// sqrt(|a|² + mean d²): taking the mean gives an item with many categories the room of a binary one.
    /// </summary>
    public double Norm(int item, ReadOnlySpan<float> row)
    {
        double loadings = 0, intercepts = 0;
        foreach (double loading in row[..Map.Factors])
            loadings += loading * loading;
        foreach (double intercept in row[Map.Factors..Map.Count(item)])
            intercepts += intercept * intercept;
        return Math.Sqrt(loadings + intercepts / (Map.Count(item) - Map.Factors));
    }

    /// <summary>Shrinks the row onto the ball; a little inside it, so that rounding cannot leave it outside.</summary>
    public void Project(int item, Span<float> row)
    {
        double room = Bound * (1 - 2e-7), norm = Norm(item, row), held = 0;
        int first = Map.IsTied ? Map.Factors : 0;
        foreach (double loading in row[..first])
            held += loading * loading;
        double shrink = first == 0 ? room / norm : Math.Sqrt(Math.Max(0, room * room - held) / (norm * norm - held));
        for (int at = first; shrink < 1 && at < Map.Count(item); at++)
            row[at] = (float)(row[at] * shrink);
    }

    /// <summary>Whether <see cref="Project"/> cannot have moved the row.</summary>
    public bool IsWellInside(int item, ReadOnlySpan<float> row) => Norm(item, row) < 0.999 * Bound;

    public bool IsOrdered(int item, ReadOnlySpan<float> row)
    {
        for (int at = Map.Factors + 1; Data.Family.HasFallingIntercepts && at < Map.Count(item); at++)
        {
            if (!(row[at - 1] - row[at] >= ItemFamily.SmallestGap))
                return false;
        }
        return true;
    }
}
