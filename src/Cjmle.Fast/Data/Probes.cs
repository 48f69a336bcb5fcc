using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Data;

/// <summary>Gets a person who answered a probe, at this position in their row.</summary>
internal delegate void ProbeVisitor(int probe, int person, ReadOnlySpan<uint> row, int position);

/// <summary>A few items, and who among some people answered each.</summary>
internal sealed class Probes
{
    private const int PeoplePerChunk = 4096;

    private readonly WorkerPool pool;

    /// <summary>For each chunk of people and each probe, every answer's person and then its position.</summary>
    private readonly List<int>?[] answers;

    public Probes(ResponseMatrix responses, int[] items, Func<int, bool> isProbed, WorkerPool pool)
    {
        (Responses, Items, this.pool) = (responses, items, pool);
        int chunks = (responses.People + PeoplePerChunk - 1) / PeoplePerChunk;
        answers = new List<int>[chunks * items.Length];
        pool.Run(chunks, (chunk, _) => Find(chunk, isProbed));
    }

    public ResponseMatrix Responses { get; }

    public int[] Items { get; }

    /// <summary>Probes are visited in parallel, and each one's people in order.</summary>
    public void ForEachAnswer(ProbeVisitor visit) => pool.Run(Items.Length, (probe, _) =>
    {
        for (int list = probe; list < answers.Length; list += Items.Length)
        {
            List<int>? own = answers[list];
            for (int at = 0; at < own?.Count; at += 2)
                visit(probe, own[at], Responses.Row(own[at]), own[at + 1]);
        }
    });

    private void Find(int chunk, Func<int, bool> isProbed)
    {
        int first = chunk * PeoplePerChunk;
        for (int person = first; person < first + Math.Min(PeoplePerChunk, Responses.People - first); person++)
        {
            ReadOnlySpan<uint> row = isProbed(person) ? Responses.Row(person) : [];
            for (int probe = 0; probe < Items.Length && !row.IsEmpty; probe++)
            {
                if (Entry.Find(row, Items[probe]) is not (>= 0 and int position))
                    continue;
                List<int> own = answers[chunk * Items.Length + probe] ??= [];
                own.Add(person);
                own.Add(position);
            }
        }
    }
}
