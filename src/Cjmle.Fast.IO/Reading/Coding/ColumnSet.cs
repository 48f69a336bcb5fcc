using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>
/// The columns that may be items, numbered as they turn up in any of the files, each with its coding if
/// that is known beforehand; and the names of those that are left out.
/// </summary>
internal sealed class ColumnSet
{
    public const int LeftOut = -1;

    private readonly Dictionary<string, int> columnOfName = [];
    private readonly List<ItemCoder?> coders = [];
    private readonly NameIndex? modelItems;
    private readonly ulong[] modelValues = [];
    private readonly NamePatterns chosen, ignored;
    private readonly ItemCoder? categories;
    private readonly CellTokenizer tokenizer;
    private readonly Dictionary<string, ItemCoder> orders = [];
    private ItemCoder? commonOrder;
    private NameIndex? keyItems;
    private string[] keys = [];

    /// <summary>With a model to score by, only its items are kept.</summary>
    public ColumnSet(ReadOptions options, FactorModel? scoringModel, bool isInMemory)
    {
        options.Validate();
        (Options, IsInMemory) = (options, isInMemory);
        IsScoring = scoringModel is not null;
        Model = scoringModel ?? options.Anchors;
        chosen = new NamePatterns(options.Items, Setting.Items);
        ignored = new NamePatterns(options.Ignore, Setting.Ignore);
        if (Model is not null)
            modelItems = new NameIndex([.. Model.Items.Select(item => item.Name)]);
        if (Model is not null)
            modelValues = IsScoring ? ScorableValues.Of(Model) : [.. Model.Items.Select(item => item.ValueBits)];
        if (options.Key is not (null or OrderedKey))
            SetKey(options.Key);
        if (options.Cuts.Count > 0)
            categories = ItemCoder.Binning(options.Cuts);
        if (options.Categories.Count > 0)
            categories = ItemCoder.Of([.. options.Categories]);

        List<string> codes = [.. options.MissingCodes];
        if (Model?.Coding is { } coding)
            codes.AddRange(coding.MissingCodes.Except(options.MissingCodes));
        tokenizer = new CellTokenizer([.. codes]);
        HasMissingDigits = tokenizer.HasMissingDigits;
    }

    public ReadOptions Options { get; }

    public bool IsInMemory { get; }

    /// <summary>What messages call the input.</summary>
    public string Noun => IsInMemory ? "table" : "file";

    /// <summary>The model to score by, or that of the anchors.</summary>
    public FactorModel? Model { get; }

    public bool IsScoring { get; }

    /// <summary>By item name; null too while a key without names waits for its items.</summary>
    public IReadOnlyDictionary<string, string>? Key { get; private set; }

    public IReadOnlyList<string> MissingCodes => tokenizer.MissingCodes;

    public bool HasMissingDigits { get; }

    /// <summary>The possible items' names; a model's spelling where only the letter case differs.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The columns left out without the user's asking.</summary>
    public List<string> SetAside { get; } = [];

    /// <summary>The columns left out as the user asked.</summary>
    public List<string> Unwanted { get; } = [];

    /// <summary>
    /// The columns that pass a test. Every read comes this way, and LINQ over numbers would have to be compiled first.
    /// </summary>
    public List<int> Where(Predicate<int> passes)
    {
        List<int> found = [];
        for (int column = 0; column < Names.Count; column++)
        {
            if (passes(column))
                found.Add(column);
        }
        return found;
    }

    /// <summary>The numbered families, such as q1, q2, …, that have enough members among these columns.</summary>
    public List<List<int>> Families(List<int> among, int fewest)
    {
        List<List<int>> families = [];
        Dictionary<string, List<int>> membersOfName = [];
        foreach (int column in among)
        {
            if (ColumnNames.Family(Names[column]) is not { } name)
                continue;
            if (!membersOfName.TryGetValue(name, out List<int>? members))
                families.Add(membersOfName[name] = members = []);
            members.Add(column);
        }
        return families.FindAll(members => members.Count >= fewest);
    }

    public ItemCoder? Coder(int column) => coders[column];

    public bool IsChosen(string name) => chosen.Matches(name);

    /// <summary>Whether a model, the key or the user names this as an item.</summary>
    public bool IsKnownItem(string name) =>
        modelItems?.Find(name) >= 0 || keyItems?.Find(name) >= 0 || chosen.Names(name);

    public bool IsUnwanted(string name) => IsIgnored(name) || !chosen.IsEmpty && !chosen.Matches(name);

    public void SetKey(IReadOnlyDictionary<string, string> key) =>
        (Key, keyItems, keys) = (key, new NameIndex([.. key.Keys]), [.. key.Values]);

    /// <summary>The table's own coding of an item, or of all if null. The user's comes first.</summary>
    public void DeclareOrder(string? name, ItemCoder coder)
    {
        if (name is null)
            commonOrder = coder;
        else
            orders[name] = coder;
    }

    public bool IsDeclaredOrder(int column, ItemCoder coder) => ReferenceEquals(coder, Order(Names[column]));

    /// <summary>Gives a column another spelling of its name.</summary>
    public void Rename(int column, string name) => columnOfName[Names[column] = name] = column;

    public bool IsIgnored(string name) => ignored.Matches(name) || DescribesPeople(name);

    /// <summary>Whether the column holds groups, covariates, weights or counts.</summary>
    public bool DescribesPeople(string name) => Options.PersonColumns?.Holds(name) == true;

    public int ModelItem(int column) => modelItems!.Find(Names[column]);

    public bool IsMissing(int token) => tokenizer.IsMissing(token);

    /// <summary>Call with a wide table's names before placing them.</summary>
    public void Expect(List<string> header)
    {
        chosen.ResolveRanges(header);
        ignored.ResolveRanges(header);
        modelItems?.ReserveExact(header);
    }

    /// <summary>The number of the column with this name, or <see cref="LeftOut"/>.</summary>
    public int Place(string name, bool seemsNoItem = false)
    {
        if (columnOfName.TryGetValue(name, out int column))
            return column;
        if (DescribesPeople(name))
            return columnOfName[name] = LeftOut;
        int item = modelItems?.Find(name) ?? -1;
        if (IsUnwanted(name))
            Unwanted.Add(name);
        else if (IsScoring ? item < 0 : seemsNoItem && !IsKnownItem(name) && chosen.IsEmpty)
            SetAside.Add(name);
        else
            return columnOfName[name] = Keep(item < 0 ? name : Model!.Items[item].Name);
        return columnOfName[name] = LeftOut;
    }

    /// <summary>Numbers a column that is known to be wanted.</summary>
    public int Keep(string name)
    {
        if (columnOfName.TryGetValue(name, out int column) && column != LeftOut)
            return column;
        ReadLimits.CheckColumns(Names.Count + 1);
        Names.Add(name);
        coders.Add(KnownCoder(name));
        return columnOfName[name] = Names.Count - 1;
    }

    public int Token(ReadOnlySpan<char> cell) => tokenizer.Token(cell, categories);

    public int Token(int column, ReadOnlySpan<char> cell) => tokenizer.Token(cell, coders[column]);

    /// <exception cref="InvalidInputException">An option names what the file does not have.</exception>
    public void CheckNamesFound(IEnumerable<string> roles, List<ReadNote> notes)
    {
        if (!chosen.IsEmpty || !ignored.IsEmpty)
        {
            HashSet<string> present =
                [.. Names, .. SetAside, .. Unwanted, .. roles, .. Options.PersonColumns?.Names ?? []];
            chosen.CheckFound(present, Noun);
            ignored.CheckFound(present, Noun);
        }
        if (keyItems is null)
            return;
        List<string> keyless = Names.FindAll(name => keyItems.Find(name) < 0);
        if (keyless.Count == Names.Count)
        {
            throw new InvalidInputException(
                $"The key names none of the {Noun}'s items, which are {Phrases.List(Names)}.");
        }
        if (keyless.Count > 0)
        {
            notes.Add(new(
                "key-lacks-items", $"The key has no answer for {Phrases.List(keyless)}.",
                "Such a column is read as it stands if it holds scores, and is otherwise set aside."));
        }
    }

    private ItemCoder? KnownCoder(string name)
    {
        ItemCoder? asked = keyItems?.Find(name) is >= 0 and int key
            ? new ItemCoder(new ItemCoding([], keys[key].Trim()), ItemCoder.Binary)
            : categories;
        if (modelItems?.Find(name) is >= 0 and int item && (IsScoring || Model!.Items[item].IsEstimated))
            return ItemCoder.Fitted(modelValues[item], asked?.Coding ?? Model!.Coding?.Items[item] ?? ItemCoding.Plain);
        return asked ?? Order(name);
    }

    private ItemCoder? Order(string name) => orders.TryGetValue(name, out ItemCoder? own) ? own : commonOrder;
}
