using Cjmle.Fast.Models;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// How scoring's enumerations are spelt on the command line and in JSON, in the order of their values.
/// </summary>
internal static class ScoringNames
{
    public static string[] Methods { get; } = ["map", "ml", "eap", "wle"];

    public static string[] Statuses { get; } = ["scored", "no-response", "on-bound"];

    public static string Of(ScoringMethod method) => Methods[(int)method];

    public static string Of(ScoreStatus status) => Statuses[(int)status];

    public static ScoringMethod ParseMethod(string name) =>
        (ScoringMethod)Names.Find(Methods, name, "a scoring method");
}
