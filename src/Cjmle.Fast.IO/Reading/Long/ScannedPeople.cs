using System.Runtime.CompilerServices;
using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// Numbers the spellings of ids for one thread, and keeps the text of those that it was the first to meet. The ids of a
/// <see cref="LineBatch"/> are looked up together, so that the cache misses of a shuffled file overlap.
/// </summary>
internal sealed unsafe class ScannedPeople(LongNames names)
{
    private readonly Name[] waiting = new Name[LineBatch.MostLines];
    private readonly int[] positions = new int[LineBatch.MostLines];
    private readonly PersonCells factCells = new();
    private byte[] encoded = [];
    private int count, last;

    /// <summary>That of the file being read.</summary>
    public Encoding Encoding { get; set; } = Encoding.UTF8;

    public List<int> Numbers { get; } = [];

    /// <summary>The text of each of <see cref="Numbers"/>.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>In pairs: a spelling, and the plain one that stands for the same person.</summary>
    public List<int> Aliases { get; } = [];

    public List<Fact> Facts { get; } = [];

    /// <summary>The id's marked number will be put at this position among the words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Queue(in Name id, int position)
    {
        waiting[count] = id;
        positions[count++] = position;
    }

    /// <summary>Numbers the ids that wait, and returns the number of the latest id.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public int Settle(uint* words)
    {
        NameTable table = names.People;
        for (int at = 0; at < count; at++)
            table.Expect(waiting[at]);
        for (int at = 0; at < count; at++)
        {
            last = table.Find(waiting[at]) is >= 0 and int known ? known : Add(waiting[at], null);
            words[positions[at]] = Runs.Mark | (uint)last;
        }
        count = 0;
        return last;
    }

    /// <summary>The number of an id that is not plain.</summary>
    public int Find(ReadOnlySpan<char> id, uint* words)
    {
        Settle(words);
        return last = Find(id);
    }

    public void AddFact(int spelling, int fact, ReadOnlySpan<char> cell)
    {
        if (factCells.Of(cell) is { Length: > 0 } value)
            Facts.Add(new Fact(spelling, fact, value));
    }

    private int Find(ReadOnlySpan<char> id)
    {
        if (3 * id.Length + Name.Reach > encoded.Length)
            encoded = new byte[6 * id.Length + Name.Reach];
        fixed (byte* bytes = encoded)
        {
            var name = new Name(bytes, Encoding.UTF8.GetBytes(id, encoded));
            return names.People.Find(name) is >= 0 and int known ? known : Add(name, id.ToString());
        }
    }

    private int Add(Name name, string? text)
    {
        int number = names.People.Add(name, out bool isNew);
        if (!isNew)
            return number;
        Numbers.Add(number);
        Texts.Add(text ??= Encoding.GetString(name.Bytes));
        if (!Ascii.IsValid(name.Bytes) && Find(Spelling.Plain(text)) is int plain && plain != number)
            Aliases.AddRange(number, plain);
        return number;
    }

    /// <summary>A value that a row gave its person, in one of <see cref="PersonColumns.InData"/>.</summary>
    public sealed record Fact(int Spelling, int Column, string Value);
}
