namespace Cjmle.Fast.Native;

/// <summary>A verb's named arguments. Those that are nothing count as absent.</summary>
internal sealed unsafe class Arguments
{
    private const int MostThreads = 1024;

    private readonly Dictionary<string, Value> given = [];
    private readonly string verb;

    /// <summary>Refuses a name that is repeated, or is not among those that the verb takes.</summary>
    public Arguments(string verb, string[] takes, ReadOnlySpan<CValue> values)
    {
        this.verb = verb;
        for (int at = 0; at < values.Length; at++)
        {
            string name = Boundary.Text(values[at].Name, InvariantText.Of($"arguments[{at}].name"));
            if (values[at].Kind == ValueKind.Nothing)
                continue;
            if (!takes.Contains(name))
            {
                throw new InvalidInputException($"{name}= is not something that {verb} takes."
                    + (Spelling.Nearest(name, takes) is { } near ? $" Did you mean {near}=?" : ""));
            }
            if (!given.TryAdd(name, new Value(values[at], $"{name}=")))
                throw new InvalidInputException($"{name}= is given twice.");
        }
    }

    public Value? this[string name] => given.GetValueOrDefault(name);

    public bool Has(string name) => given.ContainsKey(name);

    public Value Required(string name) => this[name] ?? throw new InvalidInputException($"{verb} needs {name}=.");

    public string? Text(string name) => this[name]?.AsText();

    public double? Real(string name) => this[name]?.AsReal();

    public int? Integer(string name, int least, int most = int.MaxValue) => this[name]?.AsInteger(least, most);

    public long? Long(string name) => this[name]?.AsLong();

    public bool Flag(string name, bool otherwise = false) => this[name]?.AsFlag() ?? otherwise;

    /// <summary>The position of the choice that was made, in any letter case.</summary>
    public int? Choice(string name, string[] choices)
    {
        if (this[name] is not { } value)
            return null;
        string? text = value is { IsText: true, IsSingle: true } ? value.TextAt(0) : null;
        int position = Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
        return position >= 0 ? position : throw value.Refuse($"one of {string.Join(", ", choices)}");
    }

    /// <summary>Texts or numbers, as texts; none if the argument is absent.</summary>
    public string[] List(string name) => this[name]?.AsTexts() ?? [];

    public bool IsAuto(string name) =>
        this[name] is { IsText: true, IsSingle: true } value
            && "auto".Equals(value.TextAt(0), StringComparison.OrdinalIgnoreCase);

    public int? Threads() => Integer("threads", 1, MostThreads);

    /// <summary>Refuses an argument that would have no effect. A switch that is off asks for none.</summary>
    public void Needs(string name, bool met, string need)
    {
        bool isOff = this[name] is { Kind: ValueKind.Flag, IsSingle: true } flag && !flag.AsFlag();
        if (!met && Has(name) && !isOff)
            throw new InvalidInputException($"{name}= needs {need}.");
    }
}
