using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>One thread's part of a <see cref="GridPass"/>.</summary>
internal abstract unsafe class GridWorker
{
    /// <summary>Fills the item's rows of the table.</summary>
    public abstract void Tabulate(ItemRows items, int item);

    /// <summary>Sets the counts, rows × points, to those that these people are expected to give.</summary>
    public abstract void AddPeople(
        ResponseMatrix responses, PersonPriors? priors, int first, int end, float* counts, PersonRows means,
        PosteriorSums sums);

    /// <summary>The item's gradient and information, from the counts of all stripes.</summary>
    public abstract void Differentiate(ItemRows items, int item, float* counts, int stripes, Span<double> sums);
}

internal sealed unsafe class GridWorker<TLanes> : GridWorker
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Points this far below a person's highest log-posterior are lost in float32.</summary>
    private const float Negligible = -16;

    private readonly Scratch scratch = new();
    private readonly AlignedBuffer rowBuffer = new();
    private readonly GridTable table;
    private readonly ItemLanes<TLanes> lanes;
    private readonly TierWorker<TLanes>? tiers;
    private readonly TLanes* posterior, ownPrior, expected, gradient, totals, scores;

    /// <summary>An item with only the factors that the table has, and where its parameters came from.</summary>
    private readonly float* narrow;
    private readonly int[] sources;
    private readonly int vectors, cells, factors;

    public GridWorker(GridTable table, ItemShape shape)
    {
        (this.table, vectors, factors) = (table, table.Points / TLanes.Count, Math.Min(shape.Factors, 2));
        tiers = table.Tiers is null ? null : new TierWorker<TLanes>(table, shape.Factors);
        shape = shape with { Factors = factors };
        (lanes, cells, sources) = (new ItemLanes<TLanes>(shape), vectors * table.Layers, new int[shape.Unknowns]);
        narrow = scratch.Take<float>(shape.Columns);
        scores = scratch.Take<TLanes>(2);
        posterior = scratch.Take<TLanes>(vectors);
        ownPrior = scratch.Take<TLanes>(vectors);
        expected = scratch.Take<TLanes>(shape.Thresholds + 1);
        gradient = scratch.Take<TLanes>(shape.Unknowns);
        totals = scratch.Take<TLanes>(PosteriorSums.WidthOf(shape, PosteriorDetail.Information));
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Tabulate(ItemRows items, int item)
    {
        Narrow(items, item);
        TLanes* log = (TLanes*)table.Logs + (long)table.FirstRow[item] * cells;
        for (int category = 0; category < table.FirstRow[item + 1] - table.FirstRow[item]; category++)
        {
            for (int cell = 0; cell < cells; cell++)
                *log++ = lanes.Evaluate(narrow, category, ScoresAt(cell), 1);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AddPeople(
        ResponseMatrix responses, PersonPriors? priors, int first, int end, float* counts, PersonRows means,
        PosteriorSums sums)
    {
        NativeMemory.Clear(counts, (nuint)table.Size * sizeof(float));
        if (tiers is not null)
        {
            tiers.AddPeople(responses, priors, first, end, (TLanes*)counts, means, sums);
            return;
        }

        int[] firstRow = table.FirstRow;
        float[]? weights = responses.Background?.Weights;
        float* moments = stackalloc float[2];
        double logLikelihood = 0, meanSum = 0, meanSquares = 0, squares = 0;
        for (int person = first; person < end; person++)
        {
            ReadOnlySpan<uint> row = responses.Row(person);
            if (row.IsEmpty)
                continue;
            nint* places = rowBuffer.Reserve<nint>(row.Length);
            for (int at = 0; at < row.Length; at++)
                places[at] = (nint)(firstRow[Entry.Index(row[at])] + Entry.Value(row[at])) * vectors;
            TLanes* logPrior = priors is null ? (TLanes*)table.LogPrior : OwnPrior(priors, person);
            float highest = SumRows(logPrior, places, places + row.Length);

            (int low, int high) = (0, vectors);
            while (low < high - 1 && !TLanes.AnyLess(highest + Negligible, posterior[low]))
                low++;
            while (low < high - 1 && !TLanes.AnyLess(highest + Negligible, posterior[high - 1]))
                high--;
            TLanes mass = 0f, moment = 0f, square = 0f;
            for (int vector = low; vector < high; vector++)
            {
                TLanes weight = posterior[vector] = LaneMath<TLanes>.Exp(posterior[vector] - highest);
                TLanes score = ((TLanes*)table.Scores)[vector];
                (mass, moment, square) = (mass + weight, moment + weight * score, square + weight * score * score);
            }

            float share = 1 / TLanes.Sum(mass), mean = TLanes.Sum(moment) * share;
            float own = weights?[person] ?? 1, meanSquare = TLanes.Sum(square) * share;
            logLikelihood += own * ((double)highest - MathF.Log(share));
            (meanSum, meanSquares) = (meanSum + own * mean, meanSquares + own * mean * mean);
            squares += own * meanSquare;
            means[person][0] = moments[0] = mean;
            moments[1] = meanSquare - mean * mean;
            sums.Groups?.Add(priors!, person, own, moments, 1);
            AddCounts(places, places + row.Length, (TLanes*)counts, low, high, own * share);
        }
        (sums.LogLikelihood, sums.Means[0]) = (logLikelihood, meanSum);
        (sums.MeanProducts[0], sums.Covariances[0]) = (meanSquares, squares - meanSquares);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Differentiate(ItemRows items, int item, float* counts, int stripes, Span<double> sums)
    {
        Narrow(items, item);
        (int width, int categories) = (sources.Length, table.FirstRow[item + 1] - table.FirstRow[item]);
        new Span<TLanes>(totals, width + PassSums.Triangle(width)).Clear();
        for (int cell = 0; cell < cells; cell++)
        {
            TLanes everyone = 0f;
            for (int category = 0; category < categories; category++)
            {
                TLanes count = 0f;
                TLanes* own = (TLanes*)counts + (long)(table.FirstRow[item] + category) * cells + cell;
                for (int stripe = 0; stripe < stripes; stripe++, own += table.Size / TLanes.Count)
                    count += *own;
                everyone += expected[category] = count;
            }

            for (int category = 0; category < categories && TLanes.AnyLess(0f, everyone); category++)
            {
                TLanes weight = everyone * LaneMath<TLanes>.Exp(lanes.Evaluate(narrow, category, ScoresAt(cell), 1));
                for (int row = 0, at = width; row < width; row++)
                {
                    gradient[row] = row < factors ? lanes.Slope * scores[row] : lanes.InterceptSlopes[row - factors];
                    totals[row] += expected[category] * gradient[row];
                    for (int column = 0; column <= row; column++)
                        totals[at++] += weight * gradient[row] * gradient[column];
                }
            }
        }

        for (int row = 0, at = width; row < width; row++)
        {
            for (int column = 0; column <= row; column++, at++)
            {
                (int low, int high) =
                    (Math.Min(sources[row], sources[column]), Math.Max(sources[row], sources[column]));
                if (low >= 0)
                    sums[items.Shape.Unknowns + PassSums.Triangle(high) + low] = TLanes.Sum(totals[at]);
            }

            if (sources[row] >= 0)
                sums[sources[row]] = TLanes.Sum(totals[row]);
        }
    }

    private void Narrow(ItemRows items, int item)
    {
        for (int at = 0; at < items.Shape.Columns - items.Shape.Factors + factors; at++)
        {
            int source = table.Tiers is not { } both || at >= factors ? at + items.Shape.Factors - factors
                : at == 0 ? both.General
                : both.Specific[item] == both.General ? -1
                : both.Specific[item];
            narrow[at] = source < 0 ? 0 : items[item][source];
            if (at < sources.Length)
                sources[at] = source;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private TLanes* ScoresAt(int cell)
    {
        (int vector, int layer) = Math.DivRem(cell, table.Layers);
        scores[0] = ((TLanes*)table.Scores)[vector];
        scores[1] = table.LayerScores[layer];
        return scores;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes* OwnPrior(PersonPriors priors, int person)
    {
        NormalPrior group = priors.Groups[priors.GroupOf(person)];
        TLanes mean = (float)priors.Mean(person, 0), bend = -0.5f * group.Precision[0];
        TLanes top = table.LogStep + group.LogScale;
        for (int vector = 0; vector < vectors; vector++)
        {
            TLanes gap = ((TLanes*)table.Scores)[vector] - mean;
            ownPrior[vector] = TLanes.MultiplyAdd(gap * gap, bend, top);
        }
        return ownPrior;
    }

    /// <summary>Sets the log-posterior, and returns its highest value.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private float SumRows(TLanes* logPrior, nint* places, nint* end)
    {
        TLanes highest = float.MinValue;
        for (int vector = 0; vector < vectors; vector += 4)
        {
            // With the widest kernel the last group may be half a group, and reads its first half twice.
            nint back = vector + 4 <= vectors ? 2 : 0;
            TLanes* logs = (TLanes*)table.Logs + vector, prior = logPrior + vector;
            TLanes first = prior[0], second = prior[1], third = prior[back], fourth = prior[back + 1];
            for (nint* place = places; place < end; place++)
            {
                TLanes* row = logs + *place;
                first += row[0];
                second += row[1];
                third += row[back];
                fourth += row[back + 1];
            }

            TLanes* target = posterior + vector;
            (target[0], target[1], target[back], target[back + 1]) = (first, second, third, fourth);
            highest = TLanes.Max(highest, TLanes.Max(TLanes.Max(first, second), TLanes.Max(third, fourth)));
        }

        float largest = float.MinValue;
        for (int lane = 0; lane < TLanes.Count; lane++)
            largest = Math.Max(largest, ((float*)&highest)[lane]);
        return largest;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddCounts(nint* places, nint* end, TLanes* counts, int low, int high, float share)
    {
        for (; low + 1 < high; low += 2)
        {
            TLanes first = posterior[low] * share, second = posterior[low + 1] * share;
            for (nint* place = places; place < end; place++)
            {
                TLanes* cell = counts + low + *place;
                cell[0] += first;
                cell[1] += second;
            }
        }

        if (low == high)
            return;
        TLanes last = posterior[low] * share;
        for (nint* place = places; place < end; place++)
            counts[low + *place] += last;
    }
}
