using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;

namespace Cjmle.Fast.Analysis;

/// <summary>Refuses a fit that cannot fit in memory before any of it is allocated.</summary>
internal static class MemoryCheck
{
    /// <summary>Below this a fit is not worth asking the runtime about.</summary>
    private const double Negligible = 16e6;

    /// <summary>
    /// The bytes of the fit's large arrays, the responses included. It errs low, so no fit that could run is refused.
    /// </summary>
    public static double Estimate(ResponseMatrix responses, FitOptions options, IEstimator estimator, int threads)
    {
        double people = responses.People, items = responses.Items, columns = options.FactorCount + 1,
            sparse = 4.0 * responses.Responses;
        bool packed = Layout.SuitsPacking(responses);
        double data = sparse + 12 * people + (packed ? people * items / 4 : sparse);
        (double forScore, double forParameter) = estimator.Memory(options.FactorCount);
        double scores = people * columns * forScore;
        double start = 8 * items * (columns + 4) * 4;
        double information = items * columns * forParameter;
        double rowLength = packed ? items : responses.Responses / Math.Max(people, 1) * columns;
        return data + scores + start + information + 64.0 * threads * (rowLength + columns * columns);
    }

    public static void Demand(ResponseMatrix responses, FitOptions options, IEstimator estimator, int threads)
    {
        double needed = Estimate(responses, options, estimator, threads);
        double available = needed < Negligible ? needed : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        double[] ranks = options.Ranks.Gather(
            [needed, available, (double)Math.Max(responses.People, responses.Items) * (options.FactorCount + 8)]);
        for (int at = 0; at < ranks.Length; at += 3)
        {
            if (ranks[at] > ranks[at + 1])
            {
                throw InvalidInputException.Of(
                    $"This fit needs at least {ranks[at] / 1e6:N0} MB of memory, but {ranks[at + 1] / 1e6:N0} MB is "
                    + $"available; use fewer factors, a larger machine, or more machines.");
            }
            if (ranks[at + 2] > Array.MaxLength)
            {
                throw InvalidInputException.Of(
                    $"One process cannot hold {options.FactorCount} factors for this many people or items in memory; "
                    + $"use fewer factors or more machines.");
            }
        }
    }
}
