using Cjmle.Fast.Data;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>Shows the reader an argument's cells where they lie.</summary>
internal static unsafe class TableArgument
{
    private static readonly string[]
        ColumnMembers = ["values", "missing", "levels", "first", "ordered", "value_labels", "labelled_values", "label"],
        SparseMembers = ["offsets", "positions", "values", "people", "items", "by"];

    /// <summary>A table about items or people: one text is a path, and a record an array with named columns.</summary>
    public static TableSource Source(Value value) => value switch
    {
        { IsText: true, IsSingle: true, Rank: < 2 } => value.AsText(),
        { Kind: ValueKind.Table } => Frame(value),
        { Kind: ValueKind.Record } => MemoryData.OfColumns(value.Label, Columns(value)),
        { IsArray: true } => Array(value, null),
        _ => throw value.Refuse("a path, a table or an array"),
    };

    public static MemoryData Frame(Value table) => MemoryData.OfFrame(table.Label, Columns(table));

    public static MemoryData Array(Value array, string[]? names) =>
        MemoryData.OfArray(array.Label, FirstColumn(array), array.Columns, array.ColumnStride, names);

    public static MemoryData Sparse(Value record, string[]? names)
    {
        CheckMembers(record, SparseMembers);
        Value by = Required(record, "by");
        var cells = new SparseCells(
            Numbers(Required(record, "offsets")), Numbers(Required(record, "positions")),
            Numbers(Required(record, "values")), Required(record, "people").AsInteger(0),
            Required(record, "items").AsInteger(0),
            by.AsText() switch { "person" => true, "item" => false, _ => throw by.Refuse("person or item") });
        return MemoryData.OfSparse(record.Label, cells, names);
    }

    public static MemoryColumn Column(Value column, string name)
    {
        if (column.Kind != ValueKind.Record)
            return new MemoryColumn(name, Cells(column));
        CheckMembers(column, ColumnMembers);
        string[]? levels = column.Member("levels")?.AsTexts();
        string[] labels = column.Member("value_labels")?.AsTexts() ?? [];
        string[] labelled = column.Member("labelled_values")?.AsTexts() ?? [];
        if (labels.Length != labelled.Length)
        {
            throw InvalidInputException.Of(
                $"{column.Label} has {labels.Length} value_labels for {labelled.Length} labelled_values.");
        }
        Value values = Required(column, "values");
        return new MemoryColumn(name, levels is null ? Cells(values) : Numbers(values))
        {
            Missing = column.Member("missing") is not { } missing ? null
                : missing.Kind == ValueKind.Flag ? Cells(missing)
                : throw missing.Refuse("flags"),
            Levels = levels,
            FirstLevel = column.Member("first")?.AsInteger(0) ?? 0,
            IsOrdered = column.Member("ordered")?.AsFlag() ?? false,
            Wording = column.Member("label") is not { } label ? ""
                : label.IsSingle ? label.TextAt(0) ?? ""
                : throw label.Refuse("one text"),
            ValueLabels =
            [
                .. labelled.Zip(labels, (cell, text) => new ValueLabel(cell, text))
                    .Where(one => one.Cell.Length > 0 && one.Label.Length > 0),
            ],
        };
    }

    private static MemoryColumn[] Columns(Value table) =>
        [.. table.Members.Select(member => Column(member, member.Name!))];

    private static Elements Cells(Value column) =>
        column.IsArray && column.Columns == 1 ? FirstColumn(column) : throw column.Refuse("one column of values");

    private static Elements Numbers(Value column) => column.IsNumeric ? Cells(column) : throw column.Refuse("numbers");

    /// <summary>The two enumerations list the elements in the same order.</summary>
    private static Elements FirstColumn(Value array) =>
        new((ElementType)(array.Kind - ValueKind.Text), (nint)array.Data, array.Rows, array.RowStride);

    private static Value Required(Value record, string name) =>
        record.Member(name) ?? throw new InvalidInputException($"{record.Label} needs the member '{name}'.");

    /// <summary>A misspelt member would be passed over, and the cells misread.</summary>
    private static void CheckMembers(Value record, string[] known)
    {
        if (record.Members.FirstOrDefault(member => !known.Contains(member.Name)) is { } stray)
        {
            throw new InvalidInputException(
                $"{record.Label} has the member '{stray.Name}', but takes only {string.Join(", ", known)}.");
        }
    }
}
