namespace Cjmle.Fast;

/// <summary>Which item parameters a step may move, and how far.</summary>
internal sealed class ItemRules
{
    /// <summary>Graded intercepts stay this far apart, which float32 resolves.</summary>
    public const float SmallestGap = 1e-5f;

    private readonly FitData data;
    private readonly ItemShape shape;

    /// <summary>Leaves every parameter of every answered item free.</summary>
    public ItemRules(FitData data, ItemShape shape, double bound)
    {
        (this.data, this.shape, Bound) = (data, shape, bound);
        Moving = [.. Enumerable.Range(0, data.Items.Length).Where(item => data.Census.Total(item) > 0)];
    }

    public double Bound { get; }

    /// <summary>The items that steps change.</summary>
    public int[] Moving { get; private set; }

    /// <summary>Items × factors: true where a loading is held at 0. Null if none is.</summary>
    public bool[]? Zeros { get; set; }

    /// <summary>For each factor, what a unit of loading costs for each of the item's responses. Null without a penalty.</summary>
    public double[]? Penalties { get; set; }

    /// <summary>Items × factors: the share of the penalty that each loading pays.</summary>
    public double[] PenaltyWeights { get; set; } = [];

    /// <summary>The precision of a normal prior on each item's loadings, for Newton steps. Null without one.</summary>
    public Matrix? Ridge { get; set; }

    public void Fix(Func<int, bool> isFixed) => Moving = [.. Moving.Where(item => !isFixed(item))];

    /// <summary>Ends the penalty, and holds the loadings that it set to 0.</summary>
    public void KeepZerosOf(ItemRows items)
    {
        Penalties = null;
        Zeros = [.. Enumerable.Range(0, items.Rows * shape.Factors).Select(at => items[at / shape.Factors][at % shape.Factors] == 0)];
    }

    /// <summary>The number of the item's loadings and intercepts, which lead its row.</summary>
    public int Parameters(int item) => shape.Factors + data.Items[item].Intercepts.Length;

    public bool IsZero(int item, int parameter) => Zeros is not null && parameter < shape.Factors && Zeros[item * shape.Factors + parameter];

    public double Penalty(int item, int parameter) =>
        Penalties is not null && parameter < shape.Factors ? Penalties[parameter] * PenaltyWeights[item * shape.Factors + parameter] * data.Census.Total(item) : 0;

    public double Cost(int item, ReadOnlySpan<float> row)
    {
        double cost = 0;
        for (int factor = 0; factor < Penalties?.Length; factor++)
            cost += Penalty(item, factor) * Math.Abs(row[factor]);
        for (int factor = 0; factor < Ridge?.Rows; factor++)
            cost += 0.5 * row[factor] * RidgePull(factor, row);
        return cost;
    }

    public double RidgePull(int factor, ReadOnlySpan<float> row)
    {
        double pull = 0;
        for (int other = 0; other < Ridge?.Rows; other++)
            pull += Ridge.Values[factor * Ridge.Rows + other] * row[other];
        return pull;
    }

    /// <summary>sqrt(|a|² + mean d²): taking the mean gives an item with many categories the room of a binary one.</summary>
    public double Norm(int item, ReadOnlySpan<float> row)
    {
        double loadings = 0, intercepts = 0;
        foreach (double loading in row[..shape.Factors])
            loadings += loading * loading;
        foreach (double intercept in row[shape.Factors..Parameters(item)])
            intercepts += intercept * intercept;
        return Math.Sqrt(loadings + intercepts / (Parameters(item) - shape.Factors));
    }

    /// <summary>Shrinks the row onto the ball; a little inside it, so that rounding cannot leave it outside.</summary>
    public void Project(int item, Span<float> row)
    {
        double shrink = Bound * (1 - 2e-7) / Norm(item, row);
        for (int at = 0; shrink < 1 && at < Parameters(item); at++)
            row[at] = (float)(row[at] * shrink);
    }

    public bool IsOrdered(int item, ReadOnlySpan<float> row)
    {
        for (int at = shape.Factors + 1; shape.Model == ItemModel.Graded && at < Parameters(item); at++)
        {
            if (!(row[at - 1] - row[at] >= SmallestGap))
                return false;
        }
        return true;
    }
}
