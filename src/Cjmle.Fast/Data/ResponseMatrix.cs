using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;

namespace Cjmle.Fast;

/// <summary>
/// An immutable people × items table in compressed sparse rows: four bytes for each observed response and
/// nothing for a missing one. Responses are 0 or 1, or the points of a rating scale.
/// </summary>
public sealed class ResponseMatrix
{
    /// <summary>Marks a missing response in dense input. Any negative value does.</summary>
    public const sbyte Missing = -1;

    /// <summary>The largest response value.</summary>
    internal const int MaxValue = 63;

    private readonly long[] offsets;
    private readonly int[] pageOfPerson;
    private readonly uint[][] pages;
    private readonly long[] pageOffsets;

    /// <summary>Adopts the pages, which must not change afterwards. Null ids number the people from 1.</summary>
    internal ResponseMatrix(
        RowPage[] rows, IReadOnlyList<string> itemNames, IReadOnlyList<string>? personIds,
        ResponseCoding? coding = null)
    {
        CheckItemNames(itemNames);
        foreach (RowPage page in rows)
            People = checked(People + page.Ends.Length);
        if (personIds is not null && personIds.Count != People)
            throw InvalidInputException.Of($"There are {personIds.Count} ids for {People} people.");

        ItemNames = itemNames;
        PersonIds = personIds ?? new NumberedNames("", People);
        Coding = coding;
        offsets = new long[People + 1];
        pageOfPerson = new int[People];
        pages = new uint[rows.Length][];
        pageOffsets = new long[rows.Length];
        for (int page = 0, person = 0; page < rows.Length; page++)
        {
            pages[page] = rows[page].Entries;
            pageOffsets[page] = offsets[person];
            foreach (int end in rows[page].Ends)
            {
                pageOfPerson[person] = page;
                offsets[++person] = pageOffsets[page] + end;
            }
        }
    }

    /// <summary>The number of people, those with no response included.</summary>
    public int People { get; }

    /// <summary>The number of items, those with no response included.</summary>
    public int Items => ItemNames.Count;

    /// <summary>The number of observed responses.</summary>
    public long Responses => offsets[People];

    /// <summary>The items' names, all different.</summary>
    public IReadOnlyList<string> ItemNames { get; }

    /// <summary>The people's ids.</summary>
    public IReadOnlyList<string> PersonIds { get; }

    /// <summary>What a file's reader dropped, kept or assumed on its own. A fit passes these on.</summary>
    public ImmutableArray<FitWarning> Warnings { get; internal set; } = [];

    /// <summary>The people's groups, covariates, weights and counts; null if none were given.</summary>
    public PersonData? PersonData { get; private set; }

    internal ResponseCoding? Coding { get; }

    internal bool IsComplete => Responses == (long)People * Items;

    /// <summary>Shared by the copies that differ only in what is known of the people.</summary>
    internal DerivedForms Derived { get; } = new();

    /// <summary>Set once <see cref="PersonData"/> has been checked for a fit.</summary>
    internal Background? Background { get; private set; }

    /// <summary>A response by zero-based position, or null where it is missing.</summary>
    public int? this[int person, int item]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)person, (uint)People, nameof(person));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)item, (uint)Items, nameof(item));
            ReadOnlySpan<uint> row = Row(person);
            return Entry.Find(row, item) is >= 0 and int at ? Entry.Value(row[at]) : null;
        }
    }

    /// <summary>Builds a matrix from cells in row-major order.</summary>
    /// <param name="cells">People × items values from 0 to 63, or <see cref="Missing"/>.</param>
    /// <param name="people">The number of rows.</param>
    /// <param name="items">The number of columns.</param>
    /// <param name="itemNames">By default item1, item2, ….</param>
    /// <param name="personIds">By default 1, 2, ….</param>
    /// <exception cref="InvalidInputException">The sizes disagree or a value is out of range.</exception>
    public static ResponseMatrix FromDense(
        ReadOnlySpan<sbyte> cells, int people, int items, IReadOnlyList<string>? itemNames = null,
        IReadOnlyList<string>? personIds = null)
    {
        ResponseMatrixBuilder builder = StartBuilding(people, items, itemNames, personIds);
        if (cells.Length != (long)people * items)
        {
            throw InvalidInputException.Of(
                $"There are {cells.Length} cells, but {people} people × {items} items need {(long)people * items}.");
        }
        for (int person = 0; person < people; person++)
            builder.AddRow(cells.Slice(person * items, items), personIds?[person]);
        return builder.Build();
    }

    /// <summary>Builds a matrix from observed responses in any order.</summary>
    /// <param name="triples">Zero-based person and item, and a value from 0 to 63. No pair may repeat.</param>
    /// <param name="people">The number of rows.</param>
    /// <param name="items">The number of columns.</param>
    /// <param name="itemNames">By default item1, item2, ….</param>
    /// <param name="personIds">By default 1, 2, ….</param>
    /// <exception cref="InvalidInputException">A pair repeats, or an index or a value is out of range.</exception>
    public static ResponseMatrix FromTriples(
        ReadOnlySpan<(int Person, int Item, int Response)> triples, int people, int items,
        IReadOnlyList<string>? itemNames = null, IReadOnlyList<string>? personIds = null)
    {
        ResponseMatrixBuilder builder = StartBuilding(people, items, itemNames, personIds);
        int[] next = new int[people + 1];
        foreach ((int person, _, _) in triples)
        {
            if ((uint)person >= (uint)people)
                throw InvalidInputException.Of($"Person index {person} is outside 0 to {people - 1}.");
            next[person + 1]++;
        }
        for (int person = 0; person < people; person++)
            next[person + 1] += next[person];

        int[] sortedItems = new int[triples.Length];
        sbyte[] sortedValues = new sbyte[triples.Length];
        foreach ((int person, int item, int response) in triples)
        {
            if ((uint)response > MaxValue)
            {
                throw InvalidInputException.Of(
                    $"Person index {person}, item index {item}: {response} is not a response from 0 to {MaxValue}.");
            }
            sortedItems[next[person]] = item;
            sortedValues[next[person]++] = (sbyte)response;
        }
        for (int person = 0, start = 0; person < people; start = next[person++])
        {
            builder.AddRow(
                sortedItems.AsSpan(start..next[person]), sortedValues.AsSpan(start..next[person]), personIds?[person]);
        }
        return builder.Build();
    }

    /// <summary>
    /// The same responses, with these facts about their people. The lists must not change afterwards.
    /// </summary>
    /// <exception cref="InvalidInputException">A list does not have one value for each person.</exception>
    public ResponseMatrix With(PersonData? people)
    {
        people?.CheckRows(People);
        return WithPeople(people, null);
    }

    internal ResponseMatrix WithPeople(PersonData? people, Background? background)
    {
        var copy = (ResponseMatrix)MemberwiseClone();
        (copy.PersonData, copy.Background) = (people, background);
        return copy;
    }

    /// <summary>Starts a sentence about a person.</summary>
    internal string Who(int person) => $"Person '{PersonIds[person]}'";

    /// <summary>One person's <see cref="Entry"/> values, sorted by item.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<uint> Row(int person)
    {
        int page = pageOfPerson[person];
        return pages[page].AsSpan((int)(offsets[person] - pageOffsets[page]), Count(person));
    }

    internal int Count(int person) => (int)(offsets[person + 1] - offsets[person]);

    /// <summary>The number of responses before this person's.</summary>
    internal long Offset(int person) => offsets[person];

    private static ResponseMatrixBuilder StartBuilding(
        int people, int items, IReadOnlyList<string>? itemNames, IReadOnlyList<string>? personIds)
    {
        if (people < 0 || items < 0)
            throw InvalidInputException.Of($"{people} people × {items} items is not a size.");
        if (itemNames is not null && itemNames.Count != items)
            throw InvalidInputException.Of($"There are {itemNames.Count} names for {items} items.");
        if (personIds is not null && personIds.Count != people)
            throw InvalidInputException.Of($"There are {personIds.Count} ids for {people} people.");
        return new ResponseMatrixBuilder(itemNames ?? new NumberedNames("item", items));
    }

    internal static void CheckItemNames(IReadOnlyList<string> names)
    {
        if (names.Count > Entry.MaxIndex)
            throw InvalidInputException.Of($"There are {names.Count} items; the limit is {Entry.MaxIndex}.");
        var seen = new Dictionary<string, int>(names.Count, StringComparer.Ordinal);
        for (int item = 0; item < names.Count; item++)
        {
            string name = names[item] ?? throw InvalidInputException.Of($"Item {item + 1} has no name.");
            if (!seen.TryAdd(name, item))
                throw InvalidInputException.Of($"Items {seen[name] + 1} and {item + 1} are both named '{name}'.");
        }
    }
}
