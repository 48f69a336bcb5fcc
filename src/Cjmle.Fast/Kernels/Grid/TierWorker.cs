using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The people's part of a grid pass over two tiers. A vector holds points of the general factor. It starts from the one
/// where the person was last time, and goes outwards only as far as the posterior does.
/// </summary>
internal sealed unsafe class TierWorker<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>Points this far below a person's highest log-posterior add under a millionth.</summary>
    private const float Negligible = -12;

    /// <summary>Keeps weights clear of denormal numbers, which are slow.</summary>
    private const float LeastLog = -30;

    private readonly Scratch scratch = new();
    private readonly AlignedBuffer placeBuffer = new();
    private readonly GridTable table;
    private readonly int[] specific;
    private readonly int factors, general, vectors, layers;

    /// <summary>Vectors × factors × layers: each layer's share, given the general factor.</summary>
    private readonly TLanes* shares;
    private readonly TLanes* posterior;

    /// <summary>Factors × layers.</summary>
    private readonly float* logPriors;

    /// <summary>
    /// The posterior's, as <see cref="GroupSums"/> takes them; each factor's prior mean and mean square.
    /// </summary>
    private readonly float* moments, priorMoments;

    /// <summary>
    /// Where each factor's responses begin among the places. The general one's have no specific factor.
    /// </summary>
    private readonly int* starts;
    private nint* places;
    private float generalMean, generalBend, generalTop;

    public TierWorker(GridTable table, int factors)
    {
        (this.table, this.factors, general, specific) = (table, factors, table.Tiers!.General, table.Tiers.Specific);
        (vectors, layers) = (table.Points / TLanes.Count, table.Layers);
        shares = scratch.Take<TLanes>(vectors * factors * layers);
        posterior = scratch.Take<TLanes>(vectors);
        logPriors = scratch.Take<float>(factors * layers);
        moments = scratch.Take<float>(factors + PassSums.Triangle(factors));
        priorMoments = scratch.Take<float>(2 * factors);
        starts = scratch.Take<int>(factors + 2);
        new Span<float>(moments, factors + PassSums.Triangle(factors)).Clear();
    }

    /// <summary>Of the posteriors' covariances, only the variances are worked out.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddPeople(
        ResponseMatrix responses, PersonPriors? priors, int first, int end, TLanes* counts, PersonRows means,
        PosteriorSums sums)
    {
        float[]? weights = responses.Background?.Weights;
        for (int person = first; person < end; person++)
        {
            if (priors is not null || person == first)
                SetPriors(priors, person);
            if (responses.Count(person) == 0)
                continue;
            Sort(responses.Row(person));
            Span<float> mean = means[person];
            float highest = Explore(mean[general], out int low, out int high), weight = weights?[person] ?? 1;
            TLanes mass = 0f;
            for (int vector = low; vector <= high; vector++)
                mass += posterior[vector] = LaneMath<TLanes>.Exp(TLanes.Max(posterior[vector] - highest, LeastLog));
            float total = TLanes.Sum(mass);
            sums.LogLikelihood += weight * ((double)highest + MathF.Log(total));
            for (int vector = low; vector <= high; vector++)
                posterior[vector] *= 1 / total;
            for (int factor = 0; factor < factors; factor++)
            {
                AddCounts(factor, low, high, weight, counts);
                mean[factor] = moments[factor];
            }

            sums.Groups?.Add(priors!, person, weight, moments, 1);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void SetPriors(PersonPriors? priors, int person)
    {
        float[]? precisions = priors?.Groups[priors.GroupOf(person)].Precision;
        for (int factor = 0; factor < factors; factor++)
        {
            float mean = (float)(priors?.Mean(person, factor) ?? 0), precision =
                precisions?[factor * (factors + 1)] ?? 1;
            float top = 0.5f * MathF.Log(precision);
            (priorMoments[2 * factor], priorMoments[2 * factor + 1]) = (mean, mean * mean + 1 / precision);
            if (factor == general)
                (generalMean, generalBend, generalTop) = (mean, -0.5f * precision, top + table.LogStep);
            for (int layer = 0; layer < layers; layer++)
            {
                float gap = table.LayerScores[layer] - mean;
                logPriors[factor * layers + layer] = factor == general
                    ? -MathF.Log(layers)
                    : top + table.LogLayerStep - 0.5f * precision * gap * gap;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Sort(ReadOnlySpan<uint> row)
    {
        places = placeBuffer.Reserve<nint>(row.Length);
        new Span<int>(starts, factors + 2).Clear();
        foreach (uint entry in row)
            starts[specific[Entry.Index(entry)] + 2]++;
        for (int factor = 2; factor < factors + 2; factor++)
            starts[factor] += starts[factor - 1];
        foreach (uint entry in row)
        {
            places[starts[specific[Entry.Index(entry)] + 1]++] =
                (nint)(table.FirstRow[Entry.Index(entry)] + Entry.Value(entry)) * vectors * layers;
        }
    }

    /// <summary>Sets the general factor's log-posterior where it matters, and returns its highest value.</summary>
    [MethodImpl(AggressiveOptimization)]
    private float Explore(float guess, out int low, out int high)
    {
        float place = (guess - table.Scores[0]) / (table.Scores[1] - table.Scores[0]);
        low = high = Math.Clamp((int)place / TLanes.Count, 0, vectors - 1);
        float highest = SetPosterior(low);
        float* points = (float*)posterior;
        while (true)
        {
            float below = low > 0 ? points[low * TLanes.Count] : float.MinValue;
            float above = high < vectors - 1 ? points[(high + 1) * TLanes.Count - 1] : float.MinValue;
            if (!(Math.Max(below, above) > Math.Max(highest + Negligible, float.MinValue)))
                return highest;
            highest = Math.Max(highest, SetPosterior(below > above ? --low : ++high));
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private float SetPosterior(int vector)
    {
        TLanes gap = ((TLanes*)table.Scores)[vector] - generalMean;
        TLanes log = TLanes.MultiplyAdd(gap * gap, generalBend, generalTop);
        for (int factor = 0; factor < factors; factor++)
        {
            if (starts[factor] == starts[factor + 1])
                continue;
            TLanes* own = shares + (vector * factors + factor) * layers;
            TLanes highest = SumRows(factor, (TLanes*)table.Logs + vector * layers, own), mass = 0f;
            for (TLanes* share = own, end = own + layers; share < end; share++)
                mass += *share = LaneMath<TLanes>.Exp(TLanes.Max(*share - highest, LeastLog));
            log += highest + LaneMath<TLanes>.Log(mass);
            mass = 1f / mass;
            for (TLanes* share = own, end = own + layers; share < end; share++)
                *share *= mass;
        }

        posterior[vector] = log;
        float largest = float.MinValue;
        for (int lane = 0; lane < TLanes.Count; lane++)
            largest = Math.Max(largest, ((float*)(posterior + vector))[lane]);
        return largest;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TLanes SumRows(int factor, TLanes* logs, TLanes* target)
    {
        TLanes highest = float.MinValue;
        nint* begin = places + starts[factor], end = places + starts[factor + 1];
        for (float* prior = logPriors + factor * layers, last = prior + layers; prior < last; prior += 4)
        {
            TLanes first = prior[0], second = prior[1], third = prior[2], fourth = prior[3];
            for (nint* place = begin; place < end; place++)
            {
                TLanes* row = logs + *place;
                first += row[0];
                second += row[1];
                third += row[2];
                fourth += row[3];
            }

            (target[0], target[1], target[2], target[3]) = (first, second, third, fourth);
            highest = TLanes.Max(highest, TLanes.Max(TLanes.Max(first, second), TLanes.Max(third, fourth)));
            logs += 4;
            target += 4;
        }

        return highest;
    }

    /// <summary>Adds the responses of one factor's items, and sets its posterior mean and variance.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddCounts(int factor, int low, int high, float weight, TLanes* counts)
    {
        nint* begin = places + starts[factor], end = places + starts[factor + 1];
        TLanes moment = 0f, square = 0f;
        for (int vector = low; vector <= high && begin < end; vector++)
        {
            TLanes* share = shares + (vector * factors + factor) * layers, cells = counts + vector * layers;
            TLanes outer = posterior[vector], weighted = outer * weight, mean = 0f, meanSquare = 0f;
            for (float* score = table.LayerScores, last = score + layers; score < last; score += 4)
            {
                for (int at = 0; at < 4; at++)
                {
                    TLanes part = share[at] * score[at];
                    (mean, meanSquare) = (mean + part, TLanes.MultiplyAdd(part, score[at], meanSquare));
                }

                TLanes first = share[0] * weighted, second = share[1] * weighted;
                TLanes third = share[2] * weighted, fourth = share[3] * weighted;
                for (nint* place = begin; place < end; place++)
                {
                    TLanes* cell = cells + *place;
                    cell[0] += first;
                    cell[1] += second;
                    cell[2] += third;
                    cell[3] += fourth;
                }

                share += 4;
                cells += 4;
            }

            (moment, square) = (moment + outer * mean, square + outer * meanSquare);
        }

        if (factor == general)
            SetGeneralMoments(low, high);
        else if (begin < end)
            SetMoments(factor, TLanes.Sum(moment), TLanes.Sum(square));
        else
            SetMoments(factor, priorMoments[2 * factor], priorMoments[2 * factor + 1]);
    }

    [MethodImpl(AggressiveOptimization)]
    private void SetGeneralMoments(int low, int high)
    {
        TLanes moment = 0f, square = 0f;
        for (int vector = low; vector <= high; vector++)
        {
            TLanes score = ((TLanes*)table.Scores)[vector];
            (moment, square) = (moment + posterior[vector] * score, square + posterior[vector] * score * score);
        }

        SetMoments(general, TLanes.Sum(moment), TLanes.Sum(square));
    }

    private void SetMoments(int factor, float mean, float meanSquare) =>
        (moments[factor], moments[factors + PassSums.Triangle(factor) + factor]) = (mean, meanSquare - mean * mean);
}
