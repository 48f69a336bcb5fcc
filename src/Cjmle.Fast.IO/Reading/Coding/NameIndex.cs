namespace Cjmle.Fast.IO;

/// <summary>Finds a name as it is spelt, or else in another letter case if that leaves no doubt.</summary>
internal sealed class NameIndex
{
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> caseless = [];

    public NameIndex(IReadOnlyList<string> names)
    {
        for (int at = 0; at < names.Count; at++)
        {
            exact.TryAdd(names[at], at);
            if (!caseless.TryAdd(Spelling.Caseless(names[at]), at))
                caseless[Spelling.Caseless(names[at])] = -1;
        }
    }

    /// <summary>The position, or −1.</summary>
    public int Find(string name) =>
        exact.TryGetValue(name, out int at) || caseless.TryGetValue(Spelling.Caseless(name), out at) ? at : -1;

    /// <summary>Keeps other spellings from standing for the names that these spell exactly.</summary>
    public void ReserveExact(List<string> names)
    {
        foreach (string name in names.FindAll(exact.ContainsKey))
            caseless.Remove(Spelling.Caseless(name));
    }
}
