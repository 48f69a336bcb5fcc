using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>The residuals of some people, a row each, and their cross products between items.</summary>
internal abstract class ResidualTable(int people, int items)
{
    /// <summary>The items whose pairs are visited together.</summary>
    public const int ChunkItems = 4 * ColumnTable.Band;

    public int People => people;

    public int Items => items;

    public int Chunks => (items + ChunkItems - 1) / ChunkItems;

    /// <summary>For each item, 1 / its root mean square residual; 0 if it has none to speak of.</summary>
    public float[] Scales { get; } = new float[items];

    /// <summary>Takes the row's responses, and their residuals as a sink gets them.</summary>
    public abstract void Set(
        int row, ReadOnlySpan<uint> entries, ReadOnlySpan<float> residuals, int stride, bool byItem);

    /// <summary>Copies these rows from the rank that set them to all others.</summary>
    public abstract void Broadcast(int first, int end, RankGroup ranks, int rank);

    /// <summary>Comes between setting the rows and reading them.</summary>
    public abstract void Prepare(WorkerPool pool);

    /// <summary>Shows each item of a chunk with all later ones, unless it shares too few people with any.</summary>
    public abstract void VisitPairs(int chunk, PairScratch scratch, PairVisitor visit);

    /// <summary>An item's residual in each row, or NaN.</summary>
    public abstract float[] Column(int item);

    protected static float Scale(float squares, int count) => squares > 1e-6f ? MathF.Sqrt(count / squares) : 0;
}

/// <summary>Gets an item's cross products, and its counts of shared people, by the later item of the pair.</summary>
internal delegate void PairVisitor(int item, ReadOnlySpan<float> products, ReadOnlySpan<int> people);

/// <summary>One worker's room for what a <see cref="PairVisitor"/> gets.</summary>
internal sealed class PairScratch
{
    public float[]? Products { get; set; }

    public int[]? People { get; set; }
}
