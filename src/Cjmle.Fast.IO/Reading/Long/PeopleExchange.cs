using System.Runtime.InteropServices;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// A person's rows may lie in the byte ranges of several ranks. This numbers the people as one process would, and
/// brings each to the rank that is to keep them. No rank has to see all the ids: each id is looked after by the rank
/// that its hash names.
/// </summary>
internal sealed class PeopleExchange
{
    private const int ParcelWords = 1 << 20;

    private readonly Roster own;
    private readonly RankGroup ranks;
    private readonly int[] numbers;
    private readonly bool[] isFirstHere;
    private readonly int total, each;

    /// <param name="own">The people in this rank's range.</param>
    /// <param name="ranks">All take part.</param>
    public PeopleExchange(Roster own, RankGroup ranks)
    {
        (this.own, this.ranks) = (own, ranks);
        (numbers, isFirstHere) = (new int[own.Ids.Length], new bool[own.Ids.Length]);
        List<int>[] asked = ByRank(person => (int)(RecurringIds.Hash(own.Ids[person]) % (ulong)ranks.Size));

        // The ranks are heard in order, so the first to name a person has that person's first row.
        Dictionary<string, int> cases = [];
        List<bool[]> firsts = [];
        List<int[]> casesOfRank = [];
        foreach (BinaryReader message in Trade((rank, writer) =>
            writer.WriteStrings(asked[rank].ConvertAll(person => Spelling.Plain(own.Ids[person])))))
        {
            int known = cases.Count;
            casesOfRank.Add(Array.ConvertAll(
                message.ReadStrings(), id => cases.TryAdd(id, cases.Count) ? cases.Count - 1 : cases[id]));
            firsts.Add(Array.ConvertAll(casesOfRank[^1], number => number >= known));
        }
        foreach ((List<int> people, bool[] answers) in asked.Zip(Trade(rank => firsts[rank])))
        {
            for (int at = 0; at < answers.Length; at++)
                isFirstHere[people[at]] = answers[at];
        }

        int newcomers = isFirstHere.AsSpan().Count(true);
        long next = ranks.PeopleBefore(newcomers), all = (long)ranks.Sum(newcomers);
        total = all <= int.MaxValue
            ? (int)all
            : throw InvalidInputException.Of($"Long form takes up to {int.MaxValue:N0} people, not {all:N0}.");
        each = (int)Math.Max(1, (all + ranks.Size - 1) / ranks.Size);
        for (int person = 0; person < numbers.Length; person++)
            numbers[person] = isFirstHere[person] ? (int)next++ : 0;

        int[] numberOfCase = new int[cases.Count];
        foreach ((int[] named, int[] given) in
            casesOfRank.Zip(Trade(rank => asked[rank].ConvertAll(person => numbers[person]).ToArray())))
        {
            for (int at = 0; at < named.Length; at++)
                numberOfCase[named[at]] += given[at];
        }
        foreach ((List<int> people, int[] answers) in
            asked.Zip(Trade(rank => Array.ConvertAll(casesOfRank[rank], number => numberOfCase[number]))))
        {
            for (int at = 0; at < answers.Length; at++)
                numbers[people[at]] = answers[at];
        }
    }

    /// <summary>Takes this rank's numbers of people to the whole input's.</summary>
    public void Renumber(int[] people)
    {
        foreach (ref int person in people.AsSpan())
            person = numbers[person];
    }

    /// <summary>The people that this rank keeps. Null if ranks disagree about one of them.</summary>
    public Roster? TradePeople()
    {
        int first = (int)Math.Min(total, (long)each * ranks.Rank), facts = own.FactColumns.Length;
        var kept = new Roster(first, Math.Min(each, total - first), own.FactColumns);
        List<int>[] leaving = ByRank(person => numbers[person] / each);
        bool agree = true;
        foreach (BinaryReader message in Trade((rank, writer) =>
        {
            foreach (int person in leaving[rank].FindAll(person => facts > 0 || isFirstHere[person]))
            {
                writer.Write(numbers[person]);
                writer.Write(isFirstHere[person] ? own.Ids[person] : "");
                for (int fact = 0; fact < facts; fact++)
                    writer.Write(own.Fact(person, fact));
            }
            writer.Write(-1);
        }))
        {
            while (message.ReadInt32() - first is >= 0 and int person)
            {
                if (message.ReadString() is { Length: > 0 } id)
                    kept.Ids[person] = id;
                for (int fact = 0; fact < facts; fact++)
                    agree &= kept.TryAddFact(person, fact, message.ReadString());
            }
        }
        return agree ? kept : null;
    }

    /// <summary>The responses of the people that this rank keeps, in the input's order.</summary>
    public List<Runs> TradeResponses(List<Runs> pieces, int stride, WorkerPool pool)
    {
        Runs.CutAll(pieces, 0, each, ranks.Size, pool);
        var received = new List<Runs>[ranks.Size];
        received[ranks.Rank] = pieces.ConvertAll(piece => piece.Part(ranks.Rank));
        List<uint> parcel = [];
        for (int step = 1; step < ranks.Size; step++)
        {
            List<Runs> arrived = received[From(step)] = [];
            for (int piece = 0; !ranks.All(piece == pieces.Count); parcel.Clear())
            {
                while (piece < pieces.Count && parcel.Count < ParcelWords)
                    parcel.AddRange(pieces[piece++].Part(To(step)).Words);
                uint[] words = Pass<uint>(CollectionsMarshal.AsSpan(parcel), step);
                arrived.Add(new Runs(words, 0, words.Length, stride));
            }
        }
        return [.. received.SelectMany(from => from)];
    }

    private List<int>[] ByRank(Func<int, int> rankOfPerson)
    {
        List<int>[] people = [.. Enumerable.Range(0, ranks.Size).Select(_ => new List<int>())];
        for (int person = 0; person < own.Ids.Length; person++)
            people[rankOfPerson(person)].Add(person);
        return people;
    }

    private int To(int step) => (ranks.Rank + step) % ranks.Size;

    private int From(int step) => (ranks.Rank - step + ranks.Size) % ranks.Size;

    /// <summary>Gives each rank a message of its own, and returns what each gave this one.</summary>
    private T[][] Trade<T>(Func<int, T[]> messageTo)
        where T : unmanaged
    {
        var received = new T[ranks.Size][];
        received[ranks.Rank] = messageTo(ranks.Rank);
        for (int step = 1; step < ranks.Size; step++)
            received[From(step)] = Pass<T>(messageTo(To(step)), step);
        return received;
    }

    private BinaryReader[] Trade(Action<int, BinaryWriter> write) => Array.ConvertAll(
        Trade(rank =>
        {
            var message = new MemoryStream();
            write(rank, new BinaryWriter(message));
            return message.ToArray();
        }),
        bytes => new BinaryReader(new MemoryStream(bytes)));

    private T[] Pass<T>(ReadOnlySpan<T> values, int step)
        where T : unmanaged
    {
        byte[] length = new byte[sizeof(int)];
        ranks.Pass(BitConverter.GetBytes(values.Length), To(step), length, From(step));
        T[] received = GC.AllocateUninitializedArray<T>(BitConverter.ToInt32(length));
        ranks.Pass(MemoryMarshal.AsBytes(values), To(step), MemoryMarshal.AsBytes(received.AsSpan()), From(step));
        return received;
    }
}
