using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.StatisticalConstants;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Orlando and Thissen's S-X2, as Kang and Chen extend it to rating scales: each item's observed and expected responses
/// by total score, among the people who answered everything.
/// </summary>
internal sealed class SumScoreFit(FactorModel model, ResponseMatrix responses, ResponseCounts counts, Machine machine)
{
    private const double Reach = 5;

    /// <summary>What a step of the recursion costs, in the operations of <see cref="Evidence.UsualWork"/>.</summary>
    private const double StepWork = 20;

    private readonly int[] items = Design.AnsweredItems(responses, counts);
    private readonly int totals = 1 + model.Items.Sum(item => item.Intercepts.Length);

    /// <summary>For each item; none where the data are too incomplete or too large.</summary>
    public ChiSquareTest[] Run(Stratum[] strata, ParameterMap estimated, bool isInFull)
    {
        var tests = new ChiSquareTest[responses.Items];
        Array.Fill(tests, ChiSquareTest.None);
        double people = 0, nodes = 0;
        for (int person = 0; person < responses.People; person++)
            people += responses.Count(person) == items.Length ? 1 : 0;
        people = machine.Ranks.Sum(people);
        if (people < Evidence.LeastCompleteShare * counts.AnsweringPeople || responses.Background?.Weights is not null
            || !model.RegressionTerms.IsEmpty)
        {
            return tests;
        }

        NodeRule across = Across(model.Factors - 1);
        foreach (Stratum stratum in strata)
            nodes += across.Count * Along(stratum.Population).Points;
        double steps = nodes * (totals + items.Length) * totals * Math.Log2(items.Length) + people * items.Length;
        if (StepWork * steps > (isInFull ? Evidence.MostWork : Evidence.UsualWork))
            return tests;
        Matrix[] observed = Tables(), expected = Tables();
        foreach (Stratum stratum in strata)
            AddExpected(stratum.Population, across, Tally(stratum.Rows, observed), expected);
        foreach ((int at, int item) in items.Index())
        {
            machine.Ranks.Sum(observed[at].Values);

            // The total follows one direction, so only one of an item's loadings can adapt to it.
            int[] free = estimated.Free(item);
            tests[item] =
                Test(observed[at], expected[at], free.Length - Math.Max(0, free.Count(own => own < model.Factors) - 1));
        }

        return tests;
    }

    /// <summary>For the directions in which the total hardly changes.</summary>
    private static NodeRule Across(int factors) => factors switch
    {
        <= 3 => NodeRule.Lattice(factors, 11 - 2 * Math.Max(1, factors)),
        _ => NodeRule.Balanced(factors, Math.Max(24, 2 * factors)),
    };

    /// <summary>Rows are merged until they have two cells that expect enough, and cells within them likewise.</summary>
    private static ChiSquareTest Test(Matrix observed, Matrix expected, int parameters)
    {
        List<(double[] Seen, double[] Due)> rows = [];
        (double[] seen, double[] due) = (new double[observed.Columns], new double[observed.Columns]);
        for (int total = 1; total < observed.Rows - 1; total++)
        {
            MatrixMath.AddScaled(seen, 1, observed.Row(total));
            MatrixMath.AddScaled(due, 1, expected.Row(total));
            if (Cells(seen, due).Count < 2)
                continue;
            rows.Add((seen, due));
            (seen, due) = (new double[seen.Length], new double[seen.Length]);
        }

        if (rows.Count == 0)
            return ChiSquareTest.None;
        MatrixMath.AddScaled(rows[^1].Seen, 1, seen);
        MatrixMath.AddScaled(rows[^1].Due, 1, due);
        (double statistic, int cells) = (0, 0);
        foreach ((double[] Seen, double[] Due) row in rows)
        {
            foreach ((double Seen, double Due) cell in Cells(row.Seen, row.Due))
                (statistic, cells) = (statistic + Math.Pow(cell.Seen - cell.Due, 2) / cell.Due, cells + 1);
        }

        return new ChiSquareTest(statistic, cells - rows.Count - parameters);
    }

    private static List<(double Seen, double Due)> Cells(double[] seen, double[] due)
    {
        List<(double Seen, double Due)> cells = [];
        (double Seen, double Due) open = default;
        for (int category = 0; category < seen.Length; category++)
        {
            open = (open.Seen + seen[category], open.Due + due[category]);
            if (open.Due < Evidence.LeastExpected)
                continue;
            cells.Add(open);
            open = default;
        }

        if (cells.Count > 0)
            cells[^1] = (cells[^1].Seen + open.Seen, cells[^1].Due + open.Due);
        return cells;
    }

    /// <summary>Totals × nodes: the distribution of the total with one more item (Lord and Wingersky).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix With(Matrix before, Matrix item)
    {
        var after = new Matrix(before.Rows + item.Rows - 1, before.Columns);
        for (int total = 0; total < before.Rows; total++)
        {
            ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(before.Row(total));
            for (int category = 0; category < item.Rows; category++)
            {
                ReadOnlySpan<Vector<double>> chance = MemoryMarshal.Cast<double, Vector<double>>(item.Row(category));
                Span<Vector<double>> to =
                    MemoryMarshal.Cast<double, Vector<double>>(after.WritableRow(total + category));
                for (int at = 0; at < to.Length; at++)
                    to[at] += from[at] * chance[at];
            }
        }

        return after;
    }

    /// <summary>
    /// Adds each item's chances of a total and a category, given the weighted distribution of the total over all other
    /// items than these. Halving them takes J log J steps, where leaving out each in turn would take J².
    /// </summary>
    private void AddJoint(Matrix others, ReadOnlySpan<Matrix> chances, ReadOnlySpan<Matrix> joint)
    {
        machine.Pool.ThrowIfCancelled();
        if (chances is [Matrix only])
        {
            for (int at = 0; at < others.Rows * only.Rows; at++)
            {
                (int rest, int category) = Math.DivRem(at, only.Rows);
                joint[0][rest + category, category] += LongVectors.LongDot(others.Row(rest), only.Row(category));
            }

            return;
        }

        int half = chances.Length / 2;
        foreach ((Range own, Range other) in (ReadOnlySpan<(Range, Range)>)[(..half, half..), (half.., ..half)])
        {
            Matrix wider = others;
            foreach (Matrix item in chances[other])
                wider = With(wider, item);
            AddJoint(wider, chances[own], joint[own]);
        }
    }

    /// <summary>For each item, totals × categories.</summary>
    private Matrix[] Tables() =>
        Array.ConvertAll(items, item => new Matrix(totals, model.Items[item].Categories.Length));

    /// <summary>Takes those who answered everything. Returns the people of all ranks at each total.</summary>
    private double[] Tally(int[] people, Matrix[] observed)
    {
        double[] atTotal = new double[totals];
        foreach (int person in people)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            if (row.Length < items.Length)
                continue;
            int total = 0;
            foreach (uint entry in row)
                total += Entry.Value(entry);
            atTotal[total]++;
            for (int at = 0; at < row.Length; at++)
                observed[at].Values[total * observed[at].Columns + Entry.Value(row[at])]++;
        }

        machine.Ranks.Sum(atTotal);
        return atTotal;
    }

    /// <summary>
    /// From standard normal factors, of which the first is the one that the total follows; and the points that it takes
    /// to resolve a total there.
    /// </summary>
    private (AffineMap Map, int Points) Along(Population population)
    {
        AffineMap map = population.FromStandard();
        Matrix slopes = Rescaling.Loadings(model.Items.AsSpan(), model.Factors).Times(map.Linear);
        var main = new Matrix(1, model.Factors);
        foreach (int item in items)
            MatrixMath.AddScaled(main.Values, model.Items[item].Intercepts.Length, slopes.Row(item));
        Matrix axes = SymmetricEigen.Decompose(main.Transposed().Times(main)).Vectors;
        slopes = slopes.Times(axes);
        double information = 0;
        foreach (int item in items)
            information += slopes[item, 0] * slopes[item, 0] * model.Items[item].Intercepts.Length;
        information /= model.Link.NoiseVariance();
        return (map.After(AffineMap.Of(axes)), (int)(2 * Reach * Math.Sqrt(Math.Max(8, 1 + information))) + 1);
    }

    private void AddExpected(Population population, NodeRule across, double[] atTotal, Matrix[] expected)
    {
        const int Stripes = 4;
        (AffineMap map, int points) = Along(population);
        var parts = new Matrix[Stripes][];
        machine.Pool.Run(Stripes, (stripe, _) =>
        {
            parts[stripe] = Tables();
            for (int node = stripe; node < across.Count; node += Stripes)
                AddLine(map, points, across, node, parts[stripe]);
        });
        for (int at = 0; at < items.Length; at++)
        {
            for (int stripe = 1; stripe < Stripes; stripe++)
                MatrixMath.AddScaled(parts[0][at].Values, 1, parts[stripe][at].Values);
            for (int total = 0; total < totals; total++)
            {
                ReadOnlySpan<double> joint = parts[0][at].Row(total);
                if (joint.ToArray().Sum() is > 0 and double chance)
                    MatrixMath.AddScaled(expected[at].WritableRow(total), atTotal[total] / chance, joint);
            }
        }
    }

    /// <summary>Adds the points along the total's direction that pass through one node across it.</summary>
    private void AddLine(AffineMap map, int points, NodeRule across, int node, Matrix[] joint)
    {
        var weights = new Matrix(1, LargeSystem.Padded(points));
        Matrix[] chances = Array.ConvertAll(joint, table => new Matrix(table.Columns, weights.Columns));
        double[] z = new double[model.Factors];
        for (int factor = 1; factor < z.Length; factor++)
            z[factor] = across.Points![node * (z.Length - 1) + factor - 1];
        for (int point = 0; point < points; point++)
        {
            machine.Pool.ThrowIfCancelled();
            z[0] = Reach * (2.0 * point / (points - 1) - 1);
            weights.Values[point] = Math.Exp(across.LogWeights![node] - z[0] * z[0] / 2);
            double[] scores = map.Apply(z);
            for (int at = 0; at < items.Length; at++)
            {
                ItemParameters item = model.Items[items[at]];
                double predictor = ItemFamily.Predictor(item, scores), rest = 1;
                for (int category = 1; category < item.Categories.Length; category++)
                    rest -= chances[at][category, point] = model.Family.Probability(item, predictor, category);
                chances[at][0, point] = Math.Max(0, rest);
            }
        }

        AddJoint(weights, chances, joint);
    }
}
