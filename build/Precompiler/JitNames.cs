using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Cjmle.Fast.Precompiler;

/// <summary>Finds the generic methods that the JIT's summary names, among some assemblies.</summary>
internal sealed partial class JitNames(IEnumerable<ModuleDefinition> modules)
{
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["bool"] = "Boolean",
        ["char"] = "Char",
        ["sbyte"] = "SByte",
        ["byte"] = "Byte",
        ["short"] = "Int16",
        ["ushort"] = "UInt16",
        ["int"] = "Int32",
        ["uint"] = "UInt32",
        ["long"] = "Int64",
        ["ulong"] = "UInt64",
        ["nint"] = "IntPtr",
        ["nuint"] = "UIntPtr",
        ["float"] = "Single",
        ["double"] = "Double",
    };

    private readonly ILookup<string, TypeDefinition> types =
        modules.SelectMany(module => module.GetTypes()).ToLookup(type => type.FullName.Replace('/', '+'));

    /// <summary>Every overload that the line may mean; none if it is not generic, or not understood.</summary>
    public IEnumerable<(MethodDefinition Method, TypeReference[] OfType, TypeReference[] OfMethod)> Find(string line)
    {
        GroupCollection parts = Line().Match(line).Groups;
        if (Arguments(parts["ofType"].Value) is not { } ofType || Arguments(parts["ofMethod"].Value) is not { } ofMethod
            || ofType.Length + ofMethod.Length == 0)
        {
            return [];
        }
        return types[parts["type"].Value].SelectMany(type => type.Methods)
            .Where(method => method.Name == parts["method"].Value && method.GenericParameters.Count == ofMethod.Length
                && method.Parameters.Count == Split(parts["parameters"].Value).Count)
            .Select(method => (method, ofType, ofMethod));
    }

    [GeneratedRegex(
        @"JIT compiled (?<type>[^:\[]+)(\[(?<ofType>[^:]+)\])?:(?<method>.+?)(\[(?<ofMethod>[^\]].*)\])?"
        + @"\((?<parameters>[^()]*)\) \[")]
    private static partial Regex Line();

    /// <summary>Splits at the commas that are outside brackets.</summary>
    private static List<string> Split(string list)
    {
        List<string> parts = [];
        for (int at = 0, start = 0, depth = 0; at < list.Length; at++)
        {
            depth += list[at] == '[' ? 1 : list[at] == ']' ? -1 : 0;
            if (at + 1 == list.Length || (depth == 0 && list[at + 1] == ','))
            {
                parts.Add(list[start..(at + 1)]);
                start = at + 2;
            }
        }
        return parts;
    }

    private TypeReference[]? Arguments(string list)
    {
        List<string> names = Split(list);
        TypeReference[] found = [.. names.Select(Type).OfType<TypeReference>()];
        return found.Length == names.Count ? found : null;
    }

    private TypeReference? Type(string name)
    {
        int open = name.IndexOf('[');
        if (open < 0)
            return types[Keywords.TryGetValue(name, out string? full) ? "System." + full : name].FirstOrDefault();
        return Type(name[..open]) is { } generic && Arguments(name[(open + 1)..^1]) is [_, ..] arguments
            ? Profile.Instance(generic, arguments)
            : null;
    }
}
