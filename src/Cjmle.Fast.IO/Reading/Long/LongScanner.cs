using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Unicode;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// One thread's parser for whole lines in long form, straight from bytes. It only numbers what it meets: an item with
/// a response is one answer, whose meaning is settled later, once for all its rows. A line that is at all irregular
/// is split as the general reader would.
/// </summary>
internal sealed unsafe class LongScanner(LongNames names, int stride)
{
    /// <summary>Free text or fine numbers would make an answer of every row.</summary>
    private const int MostAnswers = 1 << 21;
    private const int LongestSlab = 1 << 24;

    private readonly LineChunks chunks = new();
    private readonly char[] decoded = new char[256];
    private readonly int[] answers = new int[LineBatch.MostLines];
    private Use[] uses = new Use[64];
    private uint[] slab = [];
    private int used;

    private LongFile file = null!;
    private LineCells cells = null!;
    private LineBatch lines = null!;
    private byte* lastId;
    private int lastLength;

    private enum Line
    {
        Response,
        PassedOver,

        /// <summary>Faulty, or not to be understood without the lines before it.</summary>
        Trouble,
    }

    private enum Kind
    {
        Doubtful,

        /// <summary>A response, unless the id is one such as 'Total'.</summary>
        MaySum,
        Plain,
    }

    public ScannedPeople People { get; } = new(names);

    public List<Answer> Answers { get; } = [];

    /// <summary>Each different note, at its first place.</summary>
    public List<PlacedNote> Notes { get; } = [];

    public long Rows(Answer answer) => uses[answer.Number].Rows;

    /// <summary>The responses in the lines that start in a range. Null if the file has to be read in order.</summary>
    public List<Runs>? Scan(LongFile source, long from, long to)
    {
        if (!ReferenceEquals(source, file))
        {
            (file, cells, lines) = (source, new LineCells(source.Table.Delimiter), new LineBatch(source.Table));
            People.Encoding = source.Table.Decoding.Encoding;
        }
        using FileStream stream = source.OpenBytes();
        List<Runs> pieces = [];
        int first = used;
        for (long end; from < to; from = end)
        {
            end = Math.Min(to, from + LineChunks.Bytes);
            if (!chunks.Read(stream.SafeFileHandle, source.Start, from, end))
                return null;
            ReadOnlySpan<byte> text = chunks.Block.AsSpan(chunks.Start..chunks.End);
            int most = text.Count((byte)'\n') * (1 + stride);
            if (most > slab.Length - used)
            {
                pieces.Add(new Runs(slab, first, used - first, stride));
                slab = LargeMemory.Allocate<uint>(Math.Max(most, Math.Min(4 * slab.Length, LongestSlab)));
                first = used = 0;
            }
            // Decoding leaves the note on the encoding, which is due whatever column such bytes are in.
            if (!Utf8.IsValid(text))
                source.Table.Decoding.Encoding.GetCharCount(text);
            fixed (byte* bytes = chunks.Block)
            fixed (uint* words = slab)
            {
                if (!ScanLines(bytes + chunks.Start, bytes + chunks.End, words))
                    return null;
            }
        }
        pieces.Add(new Runs(slab, first, used - first, stride));
        return pieces;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreSame(byte* one, byte* other, int length) => length <= Name.Reach
        ? (~Vector128.Equals(Vector128.Load(one), Vector128.Load(other)).ExtractMostSignificantBits()
            & (1u << length) - 1) == 0
        : new ReadOnlySpan<byte>(one, length).SequenceEqual(new ReadOnlySpan<byte>(other, length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsVisible(byte next) => (uint)(next - '!') <= '~' - '!';

    private static int LengthOf(byte* line)
    {
        int length = 0;
        while (line[length] != '\n')
            length++;
        return length;
    }

    /// <summary>Each step is a short loop over a few lines, so that the processor can overlap their waits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ScanLines(byte* first, byte* end, uint* words)
    {
        long origin = Places.OfOffset(file.Number, chunks.Offset) - (long)first;
        lastLength = -1;
        for (byte* line = first, next; line < end; line = next)
        {
            next = lines.Split(line, end);
            bool isRegular = lines.Count > 0;
            if (!isRegular)
            {
                next = line + LengthOf(line) + 1;
                Line kind = Check(line, origin + (long)line);
                if (kind == Line.Trouble)
                    return false;
                if (kind == Line.PassedOver)
                    continue;
                lines.Restate(cells);
            }
            FindAnswers();
            if (!AddRows(words, origin + (long)line, isRegular))
                return false;
            People.Settle(words);
            lastLength = isRegular ? lastLength : -1;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindAnswers()
    {
        NameTable table = names.Answers;
        byte* text = lines.Text;
        int* item = lines.Starts + file.Roles.At.Item, cell = lines.Starts + file.Roles.At.Response;
        int pitch = lines.Pitch;
        foreach (ref int answer in answers.AsSpan(0, lines.Count))
        {
            int length = cell[1] - cell[0] - 1;
            int tag = length < 4
                ? *(int*)(text + cell[0]) & (1 << 8 * length) - 1 | length << 24
                : ~LongCell(text + cell[0], length);
            answer = table.FindOrAdd(new Name(text + item[0], item[1] - item[0] - 1, tag));
            item += pitch;
            cell += pitch;
        }
    }

    /// <summary>False at trouble. A line that is not regular has been checked already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddRows(uint* words, long firstPlace, bool isRegular)
    {
        byte* text = lines.Text;
        int* row = lines.Starts;
        int person = file.Roles.At.Person, pitch = lines.Pitch;
        bool hasMore = stride > 1 || file.Roles.Facts.Length > 0;
        for (int at = 0; at < lines.Count; at++, row += pitch)
        {
            byte* id = text + row[person];
            int length = row[person + 1] - row[person] - 1, answer = answers[at], quote = *id == '"' ? 1 : 0;

            // The bytes of a plain id, less any quotes, are its text.
            bool isSame = isRegular && length == lastLength && AreSame(id, lastId, length);
            bool isPlain = isSame || isRegular && length > 2 * quote && IsVisible(*id) && IsVisible(id[length - 1]);
            Kind known = isPlain && answer < uses.Length ? uses[answer].Kind : Kind.Doubtful;
            if (known != Kind.Plain && (known != Kind.MaySum || !char.IsAsciiDigit((char)id[length - 1 - quote])))
            {
                Line kind = isRegular ? Check(text + *row, firstPlace + *row) : Line.Response;
                if (kind == Line.Trouble || answer >= MostAnswers)
                    return false;
                if (kind == Line.PassedOver)
                    continue;
                Meet(answer, firstPlace + *row);
            }

            if (!isSame)
            {
                if (isPlain)
                    People.Queue(new Name(id + quote, length - 2 * quote), used++);
                else
                    AddCheckedPerson(words);
                lastId = id;
                lastLength = length;
            }
            uses[answer].Rows++;
            words[used] = (uint)answer;
            if (hasMore)
                AddMore(text, row, words);
            used += stride;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddCheckedPerson(uint* words) =>
        words[used++] = Runs.Mark | (uint)People.Find(cells[file.Roles.At.Person], words);

    /// <summary>Judges a line as the general reader does, and leaves it in <see cref="cells"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Line Check(byte* line, long place)
    {
        int length = LengthOf(line);
        var bytes = new ReadOnlySpan<byte>(line, length > 0 && line[length - 1] == '\r' ? length - 1 : length);
        if (length > ReadLimits.CellLength || bytes.Contains((byte)'\r')
            || cells.Split(file.Table.Decoding.Encoding.GetString(bytes)).IsOpen)
        {
            return Line.Trouble;
        }
        if (!file.Roles.Header.Holds(cells, names.Places, place) || cells.IsEmptyFrom(0))
            return Line.PassedOver;
        LongColumns at = file.Roles.At;
        ReadOnlySpan<char> id = cells[at.Person], item = cells[at.Item];
        if (LongRoles.Aside(id, item, cells[at.Response], isFirst: true) is not { } note)
            return id.IsEmpty || item.IsEmpty ? Line.Trouble : Line.Response;
        if (!Notes.Exists(earlier => earlier.Note == note))
            Notes.Add(new PlacedNote(place, note));
        return note == LongRoles.UnitsRow && place != Places.OfOffset(file.Number, file.Start)
            ? Line.Trouble
            : Line.PassedOver;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int LongCell(byte* cell, int length) => names.Cells.FindOrAdd(new Name(cell, length));

    /// <summary>Takes the answer of the line last checked, unless it is known.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Meet(int number, long place)
    {
        if (number >= uses.Length)
            Array.Resize(ref uses, Math.Min(2 * number, MostAnswers));
        if (uses[number].Rows > 0)
            return;
        var answer = new Answer(
            number, cells[file.Roles.At.Item].ToString(), cells[file.Roles.At.Response].ToString(), place);
        Answers.Add(answer);
        uses[number].Kind = LongRoles.Aside("total", answer.Item, answer.Cell, isFirst: true) is null ? Kind.Plain
            : LongRoles.Aside("p1", answer.Item, answer.Cell, isFirst: true) is null ? Kind.MaySum
            : Kind.Doubtful;
    }

    /// <summary>Takes the row's time, and what it says of its person.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddMore(byte* text, int* row, uint* words)
    {
        Name Cell(int column, int tag) => new(text + row[column], row[column + 1] - row[column] - 1, tag);

        (int order, int[] facts) = (file.Roles.Order, file.Roles.Facts);
        if (stride > 1)
            Unsafe.WriteUnaligned(words + used + 1, order < 0 ? double.NaN : Time(Cell(order, 0).Bytes));
        for (int fact = 0; fact < facts.Length; fact++)
        {
            if (facts[fact] < 0)
                continue;
            Name cell = Cell(facts[fact], People.Settle(words));
            if (names.Facts[fact].Find(cell) >= 0)
                continue;
            names.Facts[fact].Add(cell, out bool isNew);
            if (isNew)
                People.AddFact(cell.Tag, fact, Decode(cell.Bytes));
        }
    }

    private double Time(ReadOnlySpan<byte> cell)
    {
        if (cell.Length is 0 or > 15 || cell.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            return ResponseOrder.Of(Decode(cell)) ?? double.NaN;
        long number = 0;
        foreach (byte digit in cell)
            number = 10 * number + digit - '0';
        return number;
    }

    private ReadOnlySpan<char> Decode(ReadOnlySpan<byte> cell)
    {
        Encoding encoding = file.Table.Decoding.Encoding;
        return LineCells.Unquote(
            cell.Length > decoded.Length
                ? encoding.GetString(cell)
                : decoded.AsSpan(0, encoding.GetChars(cell, decoded)));
    }

    private struct Use
    {
        public long Rows;
        public Kind Kind;
    }
}

/// <summary>An item and a response as some rows spell them, and the first of those rows that one thread met.</summary>
internal sealed record Answer(int Number, string Item, string Cell, long Place);

/// <summary>What the threads of one scan share.</summary>
/// <param name="Places">For messages.</param>
/// <param name="Facts">For each fact, its cells with the spellings of the people that they are about.</param>
internal sealed record LongNames(Places Places, NameTable[] Facts)
{
    /// <summary>The spellings of ids.</summary>
    public NameTable People { get; } = new();

    /// <summary>Each item with a response's bytes, or with its number among <see cref="Cells"/>.</summary>
    public NameTable Answers { get; } = new();

    /// <summary>The responses of four bytes or more.</summary>
    public NameTable Cells { get; } = new();
}
