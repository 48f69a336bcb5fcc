namespace Cjmle.Fast.Models;

/// <summary>How the enumerations are spelt on the command line and in files.</summary>
internal static class Names
{
    // In the order of each enumeration's values.
    public static string[] Links { get; } = ["logit", "probit", "cloglog"];

    public static string[] ItemModels { get; } = ["binary", "graded", "partial-credit"];

    public static string[] Rotations { get; } =
        ["geomin", "oblimin", "promax", "varimax", "target", "none", "bifactor"];

    public static string Of(Link link) => Links[(int)link];

    public static string Of(ItemModel model) => ItemModels[(int)model];

    public static string Of(RotationMethod rotation) => Rotations[(int)rotation];

    public static Link ParseLink(string name) => (Link)Find(Links, name, "a link");

    public static ItemModel ParseItemModel(string name) => (ItemModel)Find(ItemModels, name, "an item model");

    public static RotationMethod ParseRotation(string name) => (RotationMethod)Find(Rotations, name, "a rotation");

    public static int Find(string[] names, string name, string kind)
    {
        for (int at = 0; at < names.Length; at++)
        {
            if (names[at].Equals(name, StringComparison.OrdinalIgnoreCase))
                return at;
        }
        throw new InvalidInputException($"'{name}' is not {kind}; the choices are {string.Join(", ", names)}.");
    }
}
