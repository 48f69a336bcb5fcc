using Cjmle.Fast.Data;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>The responses, how to read them, and what is known of the people.</summary>
internal sealed class DataArguments
{
    /// <summary>The data, and the arguments that say how to read them.</summary>
    public static readonly string[] ReadingNames =
    [
        "data", "item_names", "person_ids", "source", "id", "id_width", "items", "ignore", "missing", "key",
        "categories", "cuts", "layout", "item_column", "response_column", "duplicates", "header", "delimiter",
        "encoding", "sheet",
    ];

    private static readonly string[] YesOrNo = ["yes", "no"];

    private readonly Arguments arguments;
    private MemoryData? memory;

    public DataArguments(Arguments arguments)
    {
        this.arguments = arguments;
        Value data = arguments.Required("data");
        string[]? names = arguments["item_names"]?.AsTexts();
        memory = data switch
        {
            { Kind: ValueKind.Table } => TableArgument.Frame(data),
            { Kind: ValueKind.Record } => TableArgument.Sparse(data, names),
            { IsArray: true, Rank: 2 } => TableArgument.Array(data, names),
            { IsText: true, Rows: > 0 } or { Kind: ValueKind.List, Members: [{ IsText: true }, ..] } => null,
            _ => throw data.Refuse("a table, an array with a row for each person, sparse data, or paths"),
        };
        arguments.Needs("item_names", memory is { IsFrame: false }, "an array or sparse data; a table has its own");
        arguments.Needs("person_ids", memory is not null, "data in memory; a file has its own");
        if (arguments["person_ids"] is { } ids)
            memory = memory!.WithPersonIds(ids.Label, TableArgument.Column(ids, "id"));

        TableSource? key = Table("key"), people = Table("people");
        Options = ReadingOptions() with
        {
            Key = key is null ? null : ItemTable.ReadKey(key),
            GroupColumn = PersonColumn("group"),
            CovariateColumns = Covariates(),
            WeightColumn = PersonColumn("weights"),
            CountColumn = PersonColumn("counts"),
            People = people,
        };
        string[] files = memory is null ? data.AsTexts() : [];
        if (files.Contains(""))
            throw new InvalidInputException($"{data.Label} has an empty path.");
        Sources = memory is null ? [.. files] : [memory];
        SourceName = arguments.Text("source") ?? TableSource.Title(Sources);
        Paths = [.. files, .. new[] { key?.Path, people?.Path }.OfType<string>()];
    }

    /// <summary>The arguments of a fit that this class reads.</summary>
    public static string[] Names => [.. ReadingNames, "group", "covariates", "weights", "counts", "people"];

    /// <summary>The same for scoring. The model names its covariates, but an array needs their values.</summary>
    public static string[] ScoringNames => [.. ReadingNames, "group", "covariates", "people"];

    public IReadOnlyList<TableSource> Sources { get; }

    public ReadOptions Options { get; }

    /// <summary>What the report calls the data.</summary>
    public string SourceName { get; }

    /// <summary>Every file that these arguments name.</summary>
    public string[] Paths { get; }

    private TableSource? Table(string name) => arguments[name] is { } value ? TableArgument.Source(value) : null;

    private ReadOptions ReadingOptions() => new()
    {
        IdColumn = arguments.Text("id"),
        IdWidth = arguments.Integer("id_width", 0, ReadLimits.CellLength),
        Items = List("items"),
        Ignore = List("ignore"),
        MissingCodes = List("missing"),
        Categories = List("categories"),
        Cuts = Array.ConvertAll(arguments.List("cuts"), cut =>
            CellToken.TryNumber(cut, out double number) ? number : throw arguments["cuts"]!.Refuse("numbers")),
        Layout = (ResponseLayout)(arguments.Choice("layout", ReadChoices.Layouts) + 1 ?? 0),
        ItemColumn = arguments.Text("item_column"),
        ResponseColumn = arguments.Text("response_column"),
        Duplicates = (DuplicateRule)(arguments.Choice("duplicates", ReadChoices.Duplicates) + 1 ?? 0),
        HasHeader = arguments["header"] is not { } header ? null
            : header.IsText ? arguments.Choice("header", YesOrNo) == 0
            : header.AsFlag(),
        Delimiter = ReadChoices.Delimiter("delimiter=", arguments.Text("delimiter")),
        Encoding = arguments.Text("encoding"),
        Sheet = arguments.Text("sheet"),
    };

    private string[] List(string name) => Array.FindAll(arguments.List(name), text => text.Length > 0);

    /// <summary>The name of a column, which joins the data if its values were given.</summary>
    private string? PersonColumn(string name) => arguments[name] switch
    {
        null => null,
        { IsSingle: true } value when !IsOnlyPersonsValue(value) => value.AsText(),
        { Kind: ValueKind.Table, Members: [var only] } value =>
            Join(value, only, only.Name!.Length > 0 ? only.Name : name),
        { } value => Join(value, value, name),
    };

    /// <summary>R has no scalars, so with one row a column of values looks like a name.</summary>
    private bool IsOnlyPersonsValue(Value single) => memory is { Rows: 1 } && !arguments.Has("people")
        && !memory.Columns.Any(column => column.Name.Equals(single.TextAt(0), StringComparison.OrdinalIgnoreCase));

    private string[] Covariates() => arguments["covariates"] switch
    {
        { Kind: ValueKind.Table } table => Array.ConvertAll(table.Members, column => column.Name!.Length > 0
            ? Join(column, column, column.Name)
            : throw new InvalidInputException($"{table.Label} has a column without a name.")),
        { IsArray: true } values when values.Rank == 2 || values.Rows > 1 && values.Rows == memory?.Rows
            && !values.IsText => throw values.Refuse("the names of columns, or a table with named columns"),
        _ => List("covariates"),
    };

    private string Join(Value argument, Value column, string name)
    {
        memory = memory?.WithFact(argument.Label, TableArgument.Column(column, name))
            ?? throw new InvalidInputException(
                $"{argument.Label} holds values, but the data are in a file; name one of its columns, or give "
                + "people= a table with ids.");
        return name;
    }
}
