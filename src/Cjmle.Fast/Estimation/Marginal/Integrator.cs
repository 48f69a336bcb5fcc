using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>Integrates the people out, for items that act on standard normal factors.</summary>
internal sealed class Integrator
{
    /// <summary>
    /// The share of the posteriors' spread that counts towards an item's curvature. All of it gives EM's cautious step.
    /// </summary>
    private const double SpreadShare = 0.5;

    private readonly FitData data;
    private readonly long seed;
    private readonly ItemRows rows;
    private readonly PersonRows modes;

    private readonly NodePass nodes;
    private readonly ParameterMap map;
    private (IntegrationPlan Plan, GridPass Pass)? grid;
    private ItemPass? atModes;
    private (IntegrationPlan Plan, NodeRule Rule)? latest;

    public Integrator(FitProblem problem, PersonRows modes)
    {
        (data, seed, map, this.modes) = (problem.Data, problem.Seed, problem.Parameters, modes);
        Tiers = Constraints.Tiers(data, map);
        rows = new ItemRows(data.Items.Length, data.Shape(problem.Factors));
        for (int item = 0; item < rows.Rows; item++)
            rows.Set(item, data.Items[item]);
        Prior = NormalPrior.Standard(problem.Factors);
        nodes = new NodePass(data.Layout, rows.Shape, data.Machine);
    }

    /// <summary>Standard, unless people have groups or covariates.</summary>
    public NormalPrior Prior { get; set; }

    /// <summary>Null unless the factors can be integrated two at a time.</summary>
    public FactorTiers? Tiers { get; }

    /// <summary>Of the last run.</summary>
    public PosteriorSums Sums { get; private set; } = null!;

    public void SetItems(Matrix items)
    {
        for (int item = 0; item < rows.Rows; item++)
        {
            Span<float> row = rows[item];
            ReadOnlySpan<double> values = items.Row(item)[..(modes.Factors + data.Items[item].Intercepts.Length)];
            for (int at = 0; at < values.Length; at++)
                row[at] = (float)values[at];
            if (map.FreesFloors && map.Moves(item))
                row[values.Length] = (float)Floor.Of(items[item, values.Length], data.Items[item].UpperAsymptote);
        }
    }

    /// <summary>Fresh draws owe nothing to the luck of those that the items were fitted to.</summary>
    public PosteriorSums Run(IntegrationPlan plan, PosteriorDetail detail, bool drawsAfresh = false)
    {
        if (plan.GridPoints > 0)
        {
            if (grid?.Plan != plan)
            {
                var table = new GridTable(data.Items, (int)plan.GridPoints, Tiers, (int)plan.Order);
                grid = (plan, new GridPass(data.Responses, table, rows.Shape, data.Machine));
            }

            return Sums = grid.Value.Pass.Run(rows, modes, Prior.People);
        }

        if (latest?.Plan != plan)
            latest = (plan, plan.Rule(modes.Factors, seed));
        NodeRule rule = drawsAfresh && plan.IsSampled ? plan.Rule(modes.Factors, ~seed) : latest.Value.Rule;
        var task = new NodeTask(rows, modes, Prior, rule, data.Counts.PeopleBefore);
        return Sums = nodes.Run(task with { Weights = data.Responses.Background?.Weights }, detail);
    }

    /// <summary>Makes <see cref="Curvature"/> ready, after a run for the gradient.</summary>
    public void MeasureCurvature()
    {
        if (Sums.Detail != PosteriorDetail.Information)
            (atModes ??= data.ItemPass(rows.Shape)).Run(rows, modes, Detail.Information, atModes.AllItems);
    }

    /// <summary>
    /// Fills parameters × parameters with about the item's information, and returns that about a shift of all its
    /// intercepts.
    /// </summary>
    public double Curvature(int item, Span<double> square)
    {
        (int width, int factors) = (rows.Shape.Unknowns, modes.Factors);
        bool isSummed = Sums.Detail == PosteriorDetail.Information;
        ReadOnlySpan<double> triangle = isSummed ? Sums.Item(item)[width..] : atModes![item][(1 + width)..];
        double shift = 0;
        for (int row = 0, at = 0; row < width; row++)
        {
            for (int column = 0; column <= row; column++, at++)
            {
                square[row * width + column] = square[column * width + row] = triangle[at];
                shift += column < factors || row >= rows.Shape.Parameters ? 0
                    : column == row ? triangle[at] : 2 * triangle[at];
            }
        }

        for (int at = 0; !isSummed && at < factors * factors; at++)
        {
            (int row, int column) = (Math.Max(at / factors, at % factors), Math.Min(at / factors, at % factors));
            square[at / factors * width + at % factors] += SpreadShare * shift
                * Sums.Covariances[PassSums.Triangle(row) + column] / data.Counts.AnsweringPeople;
        }

        return Math.Max(shift, 0);
    }
}
