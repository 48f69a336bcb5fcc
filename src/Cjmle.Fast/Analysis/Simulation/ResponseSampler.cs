using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Analysis;

/// <summary>Draws responses from parameters, in time and memory that follow the observed responses.</summary>
internal sealed class ResponseSampler(Matrix intercepts, Matrix loadings, Matrix scores, SimulationOptions design)
{
    private const long ResponseStream = 0x51_03;
    private const int EntriesPerPage = 1 << 16;

    private readonly double gapScale = design.Observed < 1 ? 1 / Math.Log(1 - Math.Max(design.Observed, 1e-15)) : 0;
    private readonly ItemFamily family = ItemFamily.Of(design.ItemModel, design.Link).For(intercepts.Columns);

    public ResponseMatrix Draw(WorkerPool pool, IReadOnlyList<string>? itemNames)
    {
        int peoplePerPage = (int)Math.Ceiling(EntriesPerPage / (design.RowLength + 1));
        var pages = new RowPage[(design.People - 1) / peoplePerPage + 1];
        uint[][] buffers = new uint[pool.Threads][];
        pool.Run(pages.Length, (page, worker) =>
        {
            int first = page * peoplePerPage;
            pages[page] = DrawPage(first, Math.Min(peoplePerPage, design.People - first), ref buffers[worker]);
        });
        return new ResponseMatrix(pages, itemNames ?? new NumberedNames("item", design.Items), null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RowPage DrawPage(int first, int people, ref uint[] buffer)
    {
        int[] ends = new int[people];
        int used = 0, common = design.Common;
        long others = design.Items - common;
        for (int person = first; person < first + people; person++)
        {
            if (buffer is null || buffer.Length - used < design.Items)
                Array.Resize(ref buffer!, 2 * (used + design.Items));
            var random = new SeededRandom(design.Seed, ResponseStream, person);
            ReadOnlySpan<double> own = scores.Row(person);
            int booklet = person % design.Booklets;
            long skipped = others * booklet / design.Booklets,
                length = common + others * (booklet + 1) / design.Booklets - skipped;
            for (long place = NextGap(ref random); place < length; place += 1 + NextGap(ref random))
            {
                int item = (int)(place < common ? place : place + skipped);
                double predictor = MatrixMath.Dot(own, loadings.Row(item));
                buffer[used++] = Entry.Pack(item, family.Draw(
                    intercepts.Row(item), predictor, design.LowerAsymptote, design.UpperAsymptote, ref random));
            }
            ends[person - first] = used;
        }
        return new RowPage(buffer.AsSpan(0, used).ToArray(), ends);
    }

    /// <summary>The number of unanswered items before the next answered one is geometric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long NextGap(ref SeededRandom random) =>
        gapScale == 0 ? 0 : (long)(Math.Log(random.NextUniform()) * gapScale);
}
