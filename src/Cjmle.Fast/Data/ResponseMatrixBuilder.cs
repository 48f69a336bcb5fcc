using System.Globalization;
using Cjmle.Fast.Data;

namespace Cjmle.Fast;

/// <summary>
/// Builds a <see cref="ResponseMatrix"/> one person at a time. A refused row leaves the builder unchanged.
/// </summary>
public sealed class ResponseMatrixBuilder
{
    private const int LargestPage = 1 << 22;

    private readonly IReadOnlyList<string> itemNames;
    private readonly List<RowPage> pages = [];
    private readonly List<int> ends = [];
    private List<string>? ids;
    private uint[] entries = new uint[1 << 10];
    private int used;
    private int people;

    /// <summary>Starts a matrix with these items and no people.</summary>
    /// <exception cref="InvalidInputException">Two items share a name.</exception>
    public ResponseMatrixBuilder(IReadOnlyList<string> itemNames)
    {
        ArgumentNullException.ThrowIfNull(itemNames);
        ResponseMatrix.CheckItemNames(itemNames);
        this.itemNames = [.. itemNames];
    }

    /// <summary>Adds a person from one cell for each item.</summary>
    /// <param name="cells">Values from 0 to 63, or <see cref="ResponseMatrix.Missing"/>.</param>
    /// <param name="id">By default the row's number, from 1.</param>
    /// <exception cref="InvalidInputException">The row has the wrong length or a value is out of range.</exception>
    public void AddRow(ReadOnlySpan<sbyte> cells, string? id = null)
    {
        if (cells.Length != itemNames.Count)
            throw InvalidInputException.Of($"Row {people + 1} has {cells.Length} cells for {itemNames.Count} items.");
        Span<uint> row = Reserve(cells.Length);
        int count = 0;
        for (int item = 0; item < cells.Length; item++)
        {
            if (cells[item] >= 0)
                row[count++] = Pack(item, cells[item]);
        }
        Commit(count, id);
    }

    /// <summary>Adds a person from the answered items alone.</summary>
    /// <param name="items">Zero-based item positions, in any order, each at most once.</param>
    /// <param name="responses">
    /// For each of those, a value from 0 to 63, or <see cref="ResponseMatrix.Missing"/>.
    /// </param>
    /// <param name="id">By default the row's number, from 1.</param>
    /// <exception cref="InvalidInputException">An item repeats, or an index or a value is out of range.</exception>
    public void AddRow(ReadOnlySpan<int> items, ReadOnlySpan<sbyte> responses, string? id = null)
    {
        if (items.Length != responses.Length)
        {
            throw InvalidInputException.Of(
                $"Row {people + 1} has {items.Length} items but {responses.Length} responses.");
        }
        Span<uint> row = Reserve(items.Length);
        int count = 0;
        for (int at = 0; at < items.Length; at++)
        {
            if ((uint)items[at] >= (uint)itemNames.Count)
            {
                throw InvalidInputException.Of(
                    $"Row {people + 1}: item index {items[at]} is outside 0 to {itemNames.Count - 1}.");
            }
            if (responses[at] >= 0)
                row[count++] = Pack(items[at], responses[at]);
        }
        row[..count].Sort();
        for (int at = 1; at < count; at++)
        {
            if (Entry.Index(row[at]) == Entry.Index(row[at - 1]))
            {
                throw InvalidInputException.Of(
                    $"Row {people + 1} answers item '{itemNames[Entry.Index(row[at])]}' twice.");
            }
        }
        Commit(count, id);
    }

    /// <summary>The matrix of the rows added so far.</summary>
    public ResponseMatrix Build() =>
        new([.. pages, new RowPage(entries, [.. ends])], itemNames, ids is null ? null : [.. ids]);

    private uint Pack(int item, sbyte value) =>
        value <= ResponseMatrix.MaxValue
            ? Entry.Pack(item, value)
            : throw InvalidInputException.Of(
                $"Row {people + 1}, item '{itemNames[item]}': "
                + $"{value} is not a response from 0 to {ResponseMatrix.MaxValue}.");

    private Span<uint> Reserve(int count)
    {
        if (count > entries.Length - used)
        {
            pages.Add(new RowPage(entries, [.. ends]));
            entries = GC.AllocateUninitializedArray<uint>(
                Math.Max(2 * count, Math.Min(2 * entries.Length, LargestPage)));
            ends.Clear();
            used = 0;
        }
        return entries.AsSpan(used, count);
    }

    private void Commit(int count, string? id)
    {
        if (id is not null)
            ids ??= [.. new NumberedNames("", people)];
        people++;
        ids?.Add(id ?? people.ToString(CultureInfo.InvariantCulture));
        ends.Add(used += count);
    }
}
