using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast;

public sealed partial class Scorer
{
    internal const int MaxThreads = 1024;

    /// <summary>Adds one person to the workspace, or throws.</summary>
    private delegate void RowSource(ScoringWorkspace workspace, int person);

    /// <summary>
    /// Scores many people, given as compressed sparse rows. The result does not depend on the threads.
    /// </summary>
    /// <param name="offsets">
    /// People + 1 positions, never falling: person p's items and responses run from <c>offsets[p]</c> to before
    /// <c>offsets[p + 1]</c>.
    /// </param>
    /// <param name="items">Each person's items, in any order, each at most once.</param>
    /// <param name="responses">One for each of those items.</param>
    /// <param name="scores">Receives people × K scores, row by row.</param>
    /// <param name="standardErrors">Receives people × K standard errors. May be empty.</param>
    /// <param name="statuses">Receives one status for each person. May be empty.</param>
    /// <param name="threads">By default one for each core. Use 1 in a server that is busy anyway.</param>
    /// <param name="cancellation">Stops the batch.</param>
    /// <exception cref="InvalidInputException">
    /// As for <see cref="Score"/>, naming the person. The outputs are then partly written.
    /// </exception>
    public unsafe void ScoreBatch(
        ReadOnlySpan<long> offsets, ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, Span<double> scores,
        Span<double> standardErrors = default, Span<ScoreStatus> statuses = default, int? threads = null,
        CancellationToken cancellation = default)
    {
        if (offsets.IsEmpty)
            throw new InvalidInputException("The offsets are empty; they need one value more than there are people.");
        int people = offsets.Length - 1;
        CheckLengths(items, responses, people, scores, standardErrors);
        if (!statuses.IsEmpty)
            CheckLength(nameof(statuses), statuses.Length, people);

        fixed (long* pinnedOffsets = offsets)
        fixed (int* pinnedItems = items)
        fixed (sbyte* pinnedResponses = responses)
        {
            RowSource rows = RowsOf(pinnedOffsets, pinnedItems, pinnedResponses, items.Length);
            SolveAll(people, rows, scores, standardErrors, statuses, threads, cancellation);
        }
    }

    /// <summary>
    /// Scores every person of a matrix. Columns are matched to items by name, so they may be in any order, and some may
    /// be absent. Groups and covariates come from its <see cref="ResponseMatrix.PersonData"/>.
    /// </summary>
    /// <param name="responses">The people to score.</param>
    /// <param name="threads">By default one for each core. The result does not depend on it.</param>
    /// <param name="cancellation">Stops the batch.</param>
    /// <exception cref="InvalidInputException">
    /// No column matches an item, or a response is not a category of its item.
    /// </exception>
    public ScoreTable ScoreAll(ResponseMatrix responses, int? threads = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(responses);
        if ((long)responses.People * Model.Factors > Array.MaxLength)
        {
            throw InvalidInputException.Of(
                $"{responses.People} people × {Model.Factors} factors do not fit in one table; score them in parts.");
        }
        (int[] itemOfColumn, ImmutableArray<string> unknown, ImmutableArray<string> unestimated) =
            MatchColumns(responses.ItemNames);
        Matrix scores = new(responses.People, Model.Factors), standardErrors = new(responses.People, Model.Factors);
        var statuses = new ScoreStatus[responses.People];
        bool[] merged = new bool[Model.Items.Length];
        ForRowsOf(responses).SolveAll(
            responses.People, RowsOf(responses, itemOfColumn, merged), scores.Values, standardErrors.Values, statuses,
            threads, cancellation);
        return new ScoreTable
        {
            PersonIds = responses.PersonIds,
            Scores = scores,
            StandardErrors = standardErrors,
            Statuses = ImmutableCollectionsMarshal.AsImmutableArray(statuses),
            UnknownItems = unknown,
            UnestimatedItems = unestimated,
            MergedItems = [.. Model.Items.Where((_, item) => merged[item]).Select(item => item.Name)],
        };
    }

    private RowSource RowsOf(ResponseMatrix responses, int[] itemOfColumn, bool[] merged) => (workspace, person) =>
    {
        if (Encoder.Add(workspace, responses.Row(person), itemOfColumn, merged) is { } fault)
            throw new InvalidInputException($"{responses.Who(person)}: {fault}");
    };

    private unsafe RowSource RowsOf(long* offsets, int* items, sbyte* responses, int length) => (workspace, person) =>
    {
        long start = offsets[person], end = offsets[person + 1];
        if (start < 0 || end < start || end > length)
        {
            throw InvalidInputException.Of(
                $"Person index {person} has the offsets {start} and {end}; "
                + $"offsets must not fall, and must lie from 0 to {length}.");
        }
        if (Encoder.Add(
            workspace, new ReadOnlySpan<int>(items + start, (int)(end - start)),
            new ReadOnlySpan<sbyte>(responses + start, (int)(end - start))) is { } fault)
        {
            throw InvalidInputException.Of($"Person index {person}: {fault}");
        }
    };

    private (int[] ItemOfColumn, ImmutableArray<string> Unknown, ImmutableArray<string> Unestimated) MatchColumns(
        IReadOnlyList<string> columns)
    {
        int[] itemOfColumn = new int[columns.Count];
        List<string> unknown = [], unestimated = [];
        for (int column = 0; column < columns.Count; column++)
        {
            int item = Model.IndexOf(columns[column]);
            bool usable = item >= 0 && Model.Items[item].IsEstimated;
            itemOfColumn[column] = usable ? item : -1;
            if (!usable)
                (item < 0 ? unknown : unestimated).Add(columns[column]);
        }
        if (unknown.Count == columns.Count)
        {
            throw new InvalidInputException(
                $"No column ({Sample(columns)}) is named like an item of the model "
                + $"({Sample(Model.Items.Select(item => item.Name))}).");
        }
        return (itemOfColumn, [.. unknown], [.. unestimated]);

        static string Sample(IEnumerable<string> names) =>
            string.Join(", ", names.Take(4).Select((name, at) => at < 3 ? $"'{name}'" : "…"));
    }

    private unsafe void SolveAll(
        int people, RowSource addRow, Span<double> scores, Span<double> standardErrors, Span<ScoreStatus> statuses,
        int? threads, CancellationToken cancellation)
    {
        fixed (double* pinnedScores = scores, pinnedErrors = standardErrors)
        fixed (ScoreStatus* pinnedStatuses = statuses)
        {
            double* allScores = pinnedScores, allErrors = pinnedErrors;
            ScoreStatus* allStatuses = pinnedStatuses;
            ForEachChunk(people, addRow, threads, workspace =>
            {
                (long first, int count, int factors) = (workspace.FirstPerson, workspace.People, Model.Factors);
                engine.SolveAll(
                    workspace, new Span<double>(allScores + first * factors, count * factors),
                    allErrors is null ? default : new Span<double>(allErrors + first * factors, count * factors),
                    allStatuses is null
                        ? stackalloc ScoreStatus[ScoringWorkspace.MaxPeople]
                        : new Span<ScoreStatus>(allStatuses + first, count));
            }, cancellation);
        }
    }

    private void ForEachChunk(
        int count, RowSource addRow, int? threads, Action<ScoringWorkspace> solve, CancellationToken cancellation)
    {
        const int Chunk = ScoringWorkspace.MaxPeople;
        if (threads is < 1 or > MaxThreads)
            throw InvalidInputException.Of($"The number of threads must be from 1 to {MaxThreads}, not {threads}.");
        CheckPeople(count);
        using WorkerPool pool = WorkerPool.Rent(count <= Chunk ? 1 : threads, cancellation);
        pool.Run((int)((count + (Chunk - 1L)) / Chunk), (chunk, _) =>
        {
            ScoringWorkspace workspace = ScoringWorkspace.Empty(chunk * Chunk);
            while (workspace.People < Math.Min(Chunk, count - workspace.FirstPerson))
                addRow(workspace, workspace.FirstPerson + workspace.People);
            solve(workspace);
        });
    }
}
