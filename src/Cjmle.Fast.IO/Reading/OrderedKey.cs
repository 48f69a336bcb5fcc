using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// A key that lists answers without item names, and so goes with a wide table's items in their order.
/// </summary>
internal sealed class OrderedKey(IReadOnlyList<string> answers)
    : Dictionary<string, string>(new NumberedNames("item", answers.Count).Zip(answers, KeyValuePair.Create))
{
    public ReadNote Bind(List<string> items, ColumnSet columns)
    {
        if (items.Count != answers.Count)
        {
            throw new InvalidInputException(
                $"The key has {Phrases.Count(answers.Count, "answer")} and no item names, but the {columns.Noun} has "
                + $"{Phrases.Count(items.Count, "column")} for them ({Phrases.List(items)}); "
                + $"add a column of item names to the key, or pick the items with {Setting.Items.Named()}.");
        }
        columns.SetKey(items.Zip(answers).DistinctBy(pair => pair.First).ToDictionary());
        return new(
            "key-by-order",
            $"The key has no item names, so it was matched by order, from {Phrases.Quote(items[0])} "
            + $"to {Phrases.Quote(items[^1])}.");
    }
}
