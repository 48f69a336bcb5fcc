using System.Diagnostics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// One vector of people with their responses, and their objective. Sparse rows are transposed once on loading,
/// and then serve every evaluation of a line search or a Newton iteration.
/// </summary>
internal sealed unsafe class PersonTile<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private readonly AlignedBuffer rowBuffer = new(), categoryBuffer = new(), entryBuffer = new(),
        perSlotBuffer = new(), priorBuffer = new();
    private readonly StripEvaluator<TLanes> evaluator;
    private readonly int itemWidth;
    private TLanes* categories, rows;

    /// <summary>Where priors differ: each lane's log-scale, K means and K × K precisions.</summary>
    private TLanes* ownPriors;
    private uint* entries;
    private int entrySlots;
    private Strip strip;
    private bool isOnePerson;

    public PersonTile(ItemShape shape)
    {
        evaluator = new StripEvaluator<TLanes>(shape, forItems: false);
        (Factors, IsLogit) = (shape.Factors, shape.IsLogit);
        itemWidth = FloatTable.RoundUp(shape.Columns, 4);
    }

    public int Factors { get; }

    public bool IsLogit { get; }

    public ref readonly Strip Items => ref strip;

    /// <summary>After evaluating derivatives, each slot's weight; after misfit, its residual.</summary>
    public TLanes* PerSlot { get; private set; }

    /// <summary>Each person's total of what the lanes have summed over their slots.</summary>
    [MethodImpl(AggressiveInlining)]
    public TLanes Total(TLanes sums) => isOnePerson ? TLanes.Sum(sums) : sums;

    /// <summary>For sparse rows, each slot's <see cref="Entry"/> in each lane.</summary>
    public uint* Entries => entries;

    public TLanes* Sums => evaluator.Sums;

    public TLanes* Gradient => evaluator.Gradient;

    public TLanes* Information => evaluator.Information;

    /// <summary>Makes room for rows this long.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Reserve(int longest, bool isSparse)
    {
        long slots = FloatTable.RoundUp(longest, Layout.SlotMultiple);
        categories = categoryBuffer.Reserve<TLanes>(slots);
        PerSlot = perSlotBuffer.Reserve<TLanes>(slots);
        entries = entryBuffer.Reserve<uint>(isSparse ? slots * TLanes.Count : 0);
        rows = rowBuffer.Reserve<TLanes>(isSparse ? slots * itemWidth : 0);
    }

    [MethodImpl(AggressiveOptimization)]
    public void LoadPacked(PackedTiles tiles, int firstPerson, ItemRows items)
    {
        Debug.Assert(firstPerson % TLanes.Count == 0, "A vector of people must not cross a block.");
        Debug.Assert(items.Width == itemWidth);
        BeginShared(items);
        PackedCells<TLanes>.OfPeople(tiles, firstPerson, strip.Slots, categories);
    }

    /// <summary>Starts a tile in which each slot is one item. Returns the categories, for the caller to fill.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TLanes* BeginShared(ItemRows items)
    {
        strip = new Strip(items.Start, items.Stride, FloatTable.RoundUp(items.Rows, Layout.SlotMultiple), true);
        Reserve(strip.Slots, isSparse: false);
        isOnePerson = false;
        return categories;
    }

    /// <summary>Starts a tile of sparse rows, none longer than this. Lanes that get no row stay empty.</summary>
    public void BeginRows(int longest)
    {
        entrySlots = FloatTable.RoundUp(longest, Layout.SlotMultiple);
        Reserve(entrySlots, isSparse: true);

        // Until the rows are transposed, they lie one after another where the weights will be kept.
        new Span<uint>(PerSlot, entrySlots * TLanes.Count).Fill(Entry.Filler);
        isOnePerson = false;
    }

    public void SetRow(int lane, ReadOnlySpan<uint> row) =>
        row.CopyTo(new Span<uint>((uint*)PerSlot + lane * entrySlots, entrySlots));

    [MethodImpl(AggressiveOptimization)]
    public void EndRows(ItemRows items)
    {
        Debug.Assert(items.Width == itemWidth, "The scratch was sized for another shape.");
        TLanes room;
        uint* starts = (uint*)&room;
        for (int lane = 0; lane < TLanes.Count; lane++)
            starts[lane] = (uint)(lane * entrySlots);
        StripGather<TLanes>.Transpose((float*)PerSlot, starts, entrySlots, (TLanes*)entries);
        strip = StripGather<TLanes>.Gather(items, 0, entries, entrySlots, rows, categories);
    }

    /// <summary>
    /// Deals one person's responses out over the lanes. Every lane then gets the whole person's sums.
    /// </summary>
    public void LoadOne(ReadOnlySpan<uint> row, ItemRows items)
    {
        BeginRows((row.Length + TLanes.Count - 1) / TLanes.Count);
        row.CopyTo(new Span<uint>(PerSlot, row.Length));
        strip = StripGather<TLanes>.Gather(items, 0, (uint*)PerSlot, entrySlots, rows, categories);
        isOnePerson = true;
    }

    /// <summary>Gives a lane this person's prior. Every lane needs one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetPrior(int lane, PersonPriors priors, int person)
    {
        ownPriors = priorBuffer.Reserve<TLanes>(1 + Factors * (Factors + 1));
        NormalPrior group = priors.Groups[priors.GroupOf(person)];
        float* target = (float*)ownPriors + lane;
        *target = group.LogScale;
        for (int factor = 0; factor < Factors; factor++)
            *(target += TLanes.Count) = (float)priors.Mean(person, factor);
        foreach (float precision in group.Precision)
            *(target += TLanes.Count) = precision;
    }

    /// <summary>The means that <see cref="SetPrior"/> gave.</summary>
    public TLanes OwnMean(int factor) => ownPriors[1 + factor];

    /// <summary>
    /// The log-likelihood plus the log-prior at <paramref name="scores"/>: K vectors, then a vector of ones.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes Evaluate(TLanes* scores, Detail detail, NormalPrior? prior)
    {
        int width = detail switch
        {
            Detail.LogLikelihood => 1,
            Detail.Misfit => PassSums.Misfit(Factors),
            _ => PassSums.Width(Factors, detail == Detail.Information ? Factors : 0),
        };
        evaluator.Reset(detail, width);
        evaluator.Add(strip, categories, scores, detail == Detail.LogLikelihood ? null : PerSlot);
        for (TLanes* sum = Sums, end = sum + (isOnePerson ? width : 0); sum < end; sum++)
            *sum = TLanes.Sum(*sum);
        if (prior is not null)
            AddPrior(scores, detail, prior);
        return Sums[0];
    }

    /// <summary>As <see cref="Evaluate"/>, and leaves what <see cref="StripEvaluator{TLanes}.Slopes"/> does.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public TLanes EvaluateSlopes(TLanes* scores, NormalPrior prior, TLanes* slopes)
    {
        Sums[0] = evaluator.Slopes(strip, categories, scores, slopes);
        AddPrior(scores, Detail.LogLikelihood, prior);
        return Sums[0];
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void AddPrior(TLanes* scores, Detail detail, NormalPrior prior)
    {
        if (prior.People is not null)
        {
            AddPrior<With>(scores, detail, (float*)(ownPriors + 1), (float*)(ownPriors + 1 + Factors));
            Sums[0] += ownPriors[0];
            return;
        }
        fixed (float* mean = prior.Mean, precision = prior.Precision)
            AddPrior<Without>(scores, detail, mean, precision);
    }

    [MethodImpl(AggressiveInlining)]
    private static TLanes At<TOwn>(float* values, int at)
        where TOwn : struct, IChoice => TOwn.Yes ? ((TLanes*)values)[at] : values[at];

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddPrior<TOwn>(TLanes* scores, Detail detail, float* mean, float* precision)
        where TOwn : struct, IChoice
    {
        int factors = Factors;
        TLanes quadratic = 0f;
        TLanes* information = Information;
        for (int row = 0; row < factors; row++)
        {
            TLanes pull = 0f;
            for (int column = 0; column < factors; column++)
            {
                pull = TLanes.MultiplyAdd(
                    At<TOwn>(precision, row * factors + column), scores[column] - At<TOwn>(mean, column), pull);
            }
            quadratic = TLanes.MultiplyAdd(pull, scores[row] - At<TOwn>(mean, row), quadratic);
            if (detail != Detail.LogLikelihood)
                Gradient[row] -= pull;
            for (int column = 0; detail == Detail.Information && column <= row; column++)
                *information++ += At<TOwn>(precision, row * factors + column);
        }
        Sums[0] -= quadratic * 0.5f;
    }
}
