using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>A frame, an array or sparse data, read where they lie.</summary>
internal sealed record MemoryData : TableSource
{
    private MemoryData(string name, long rows, IReadOnlyList<MemoryColumn> columns) =>
        (Name, Rows, Columns) = (name, CheckRows(name, rows), columns);

    public override string Name { get; }

    public override bool IsInItemOrder => !IsFrame;

    public int Rows { get; }

    /// <summary>Those of sparse data have only their names.</summary>
    public IReadOnlyList<MemoryColumn> Columns { get; private init; }

    /// <summary>Only a frame may be in long form, or have ids among its columns, without the user's word.</summary>
    public bool IsFrame { get; private init; }

    /// <summary>False where the columns' names are made up.</summary>
    public bool IsNamed { get; private init; } = true;

    public SparseCells? Sparse { get; private init; }

    /// <summary>Columns about the people, which were given apart. They replace any of their names.</summary>
    public IReadOnlyList<MemoryColumn> Facts { get; private init; } = [];

    /// <summary>For a wide table that has no column of ids.</summary>
    public IReadOnlyList<string>? PersonIds { get; private init; }

    public static MemoryData OfFrame(string name, IReadOnlyList<MemoryColumn> columns)
    {
        CheckColumns(name, columns.Count, null);
        var frame = new MemoryData(name, columns[0].Values.Count, columns) { IsFrame = true };
        foreach (MemoryColumn column in columns)
            frame.CheckLength($"Column {Phrases.Quote(column.Name)}", column);
        return frame;
    }

    /// <summary>An array that is given as named columns.</summary>
    public static MemoryData OfColumns(string name, IReadOnlyList<MemoryColumn> columns) =>
        OfFrame(name, columns) with { IsFrame = false };

    /// <summary>An array whose further columns follow its first, each so many bytes on.</summary>
    public static MemoryData OfArray(
        string name, Elements first, long columns, long columnStride, IReadOnlyList<string>? names = null)
    {
        MemoryColumn Column(string own, int at) =>
            new(own, first with { Address = first.Address + (nint)(at * columnStride) });
        return new(name, first.Count, [.. CheckColumns(name, columns, names).Select(Column)])
        {
            IsNamed = names is not null,
        };
    }

    public static MemoryData OfSparse(string name, SparseCells cells, IReadOnlyList<string>? names = null)
    {
        MemoryColumn[] columns =
            [.. CheckColumns(name, cells.Items, names).Select(own => new MemoryColumn(own, new()))];
        var data = new MemoryData(name, cells.People, columns) { IsNamed = names is not null, Sparse = cells };
        cells.CheckOffsets(name);
        return data;
    }

    /// <summary><paramref name="subject"/> names the column in a message.</summary>
    public MemoryData WithFact(string subject, MemoryColumn column)
    {
        CheckLength(subject, column);
        return FactLike(column) is not null
            ? throw new InvalidInputException(
                $"{subject} and another column about the people are both named {Phrases.Quote(column.Name)}.")
            : this with { Facts = [.. Facts, column] };
    }

    /// <summary>The fact that takes this column's place, if one does.</summary>
    public MemoryColumn? FactLike(MemoryColumn column) =>
        Facts.FirstOrDefault(fact => fact.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase));

    public MemoryData WithPersonIds(string subject, MemoryColumn ids)
    {
        CheckLength(subject, ids);
        return this with { PersonIds = Array.AsReadOnly(ids.ToArray()) };
    }

    /// <summary>Columns without names are a model's items in their order.</summary>
    public MemoryData ToBeScoredBy(FactorModel model, ReadOptions options)
    {
        if (IsNamed)
            return this;
        if (Columns.Count == model.Items.Length)
        {
            return this with
            {
                Columns = [.. Columns.Select((column, at) => column with { Name = model.Items[at].Name })],
            };
        }
        // A fit of this same array may have left columns out, and then has the made-up names of the others.
        return options.Items.Count + options.Ignore.Count > 0
            ? this with { IsNamed = true }
            : throw new InvalidInputException(
                $"{Name} has {Phrases.Count(Columns.Count, "column")} and no names, but the model has "
                + $"{Phrases.Count(model.Items.Length, "item")}; give those in order, or name the columns, or if the "
                + $"fit left some out, give the same {Setting.Items.Named()} or {Setting.Ignore.Named()} again.");
    }

    public override Table Open(ReadOptions options, CancellationToken cancellation)
    {
        if (options.HasHeader == false && IsFrame || options.HasHeader == true && !IsNamed
            || options.Delimiter is not null || options.Sheet is not null)
        {
            throw new InvalidInputException(
                $"{Name} is in memory, where a table's names are its header and an array has none; "
                + "a header, a delimiter or a sheet can be chosen only for a file.");
        }
        if (Sparse is not null
            && (options.Layout is ResponseLayout.LongForm or ResponseLayout.Digits || options.IdWidth is not null
                || (options.IdColumn ?? options.ItemColumn ?? options.ResponseColumn) is not null
                || Columns.Any(own => FactLike(own) is not null || options.PersonColumns?.Holds(own.Name) == true)))
        {
            throw new InvalidInputException(
                $"{Name} is sparse, so it has a row for each person and a column for each item, and none of its "
                + "columns can hold ids or facts about the people.");
        }
        return new MemoryTable(this);
    }

    private static int CheckRows(string name, long rows) => rows >= 0 && rows < Array.MaxLength
        ? (int)rows
        : throw InvalidInputException.Of($"{name} has {rows:N0} rows; the limit is {Array.MaxLength - 1:N0}.");

    /// <summary>Returns the names, made up if there are none.</summary>
    private static IReadOnlyList<string> CheckColumns(string name, long count, IReadOnlyList<string>? names) =>
        count < 1 ? throw new InvalidInputException($"{name} has no columns.")
        : count > ReadLimits.Columns
            ? throw InvalidInputException.Of($"{name} has {count:N0} columns; the limit is {ReadLimits.Columns:N0}.")
        : names is null ? new NumberedNames("item", (int)count)
        : names.Count == count ? names
        : throw new InvalidInputException(
            $"{name} has {Phrases.Count(count, "column")}, but came with {Phrases.Count(names.Count, "item name")}.");

    private void CheckLength(string subject, MemoryColumn column)
    {
        long count = column.Values.Count == Rows ? column.Missing?.Count ?? Rows : column.Values.Count;
        if (count != Rows)
        {
            throw new InvalidInputException(
                $"{subject} has {Phrases.Count(count, "value")}, but {Name} has {Phrases.Count(Rows, "row")}.");
        }
    }
}
