using Cjmle.Fast.Data;
using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// One thread's scratch for scoring. It only grows, so a thread that has scored such a person before allocates nothing.
/// </summary>
internal sealed class ScoringWorkspace
{
    /// <summary>The most people that are gathered before they are solved.</summary>
    public const int MaxPeople = 64;

    /// <summary>A thread may take turns among this many kinds and sizes of model without allocating.</summary>
    private const int MaxSolvers = 16;

    [ThreadStatic]
    private static ScoringWorkspace? current;

    private readonly int[] offsets = new int[MaxPeople + 1];
    private readonly List<(KernelSet Kernels, ItemShape Shape, PersonSolver Solver)> solvers = [];
    private uint[] entries = [];
    private double[] numbers = [];
    private long[] marks = [];
    private long mark;

    /// <summary>The people gathered so far.</summary>
    public int People { get; private set; }

    /// <summary>The number, within their batch, of the first of them.</summary>
    public int FirstPerson { get; private set; }

    /// <summary>This thread's workspace, with no people in it.</summary>
    public static ScoringWorkspace Empty(int firstPerson = 0)
    {
        ScoringWorkspace workspace = current ??= new ScoringWorkspace();
        (workspace.People, workspace.FirstPerson) = (0, firstPerson);
        return workspace;
    }

    /// <summary>An <see cref="Entry"/> of item and category for each of a person's responses.</summary>
    public ReadOnlySpan<uint> Row(int person) => entries.AsSpan(offsets[person]..offsets[person + 1]);

    /// <summary>Room for the next person, whom <see cref="EndRow"/> then adds.</summary>
    public Span<uint> StartRow(int capacity)
    {
        int start = offsets[People];
        if (capacity > entries.Length - start)
            Array.Resize(ref entries, (int)Math.Min(2L * (start + capacity), Array.MaxLength));
        return entries.AsSpan(start, capacity);
    }

    public void EndRow(int count)
    {
        offsets[People + 1] = offsets[People] + count;
        People++;
    }

    public PersonSolver Solver(KernelSet kernels, ItemShape shape)
    {
        for (int at = solvers.Count - 1; at >= 0; at--)
        {
            if (solvers[at].Kernels == kernels && solvers[at].Shape == shape)
                return solvers[at].Solver;
        }
        if (solvers.Count == MaxSolvers)
            solvers.RemoveAt(0);
        solvers.Add((kernels, shape, kernels.CreateSolver(shape)));
        return solvers[^1].Solver;
    }

    public Span<double> Numbers(int count)
    {
        if (numbers.Length < count)
            numbers = new double[Math.Min(2L * count, Array.MaxLength)];
        return numbers.AsSpan(0, count);
    }

    /// <summary>Marks these items and no others. Returns one that is listed twice, or −1.</summary>
    public int Mark(ReadOnlySpan<int> items, int itemCount)
    {
        if (marks.Length < itemCount)
            marks = new long[itemCount];
        mark++;
        foreach (int item in items)
        {
            if (IsMarked(item))
                return item;
            marks[item] = mark;
        }
        return -1;
    }

    public bool IsMarked(int item) => marks[item] == mark;
}
