namespace Cjmle.Fast;

/// <summary>Something that a user can set, and a message may therefore advise.</summary>
internal enum Setting
{
    Estimator,
    ItemPrior,
    Refine,
    Rasch,
    Lower,
    Pattern,
    Uncorrelated,
    Rotation,
    M2,
    Starts,
    Target,
    GeominDelta,
    Range,
    Folds,
    L1,
    Anchors,
    Checkpoint,
    Resume,
    Reference,
    Fdr,
    Out,
    Model,
    Layout,
    Header,
    Sheet,
    Encoding,
    Id,
    IdWidth,
    Items,
    Ignore,
    ItemColumn,
    ResponseColumn,
    Duplicates,
    Missing,
    Categories,
    Cuts,
    Key,
    Counts,
    Weights,
    Group,
    Covariates,
    People,
    Link,
    Correlations,
    Bound,
    Method,
    PlausibleValues,
    Seed,
    Design,
    Factors,
    Observed,
    Upper,
    Skewed,
    Booklets,
    CommonItems,
}

/// <summary>
/// How messages speak of a <see cref="Setting"/>: in plain words, unless the process's front end has its own.
/// </summary>
internal static class SettingNames
{
    [ThreadStatic]
    private static bool isPlainHere;

    /// <summary>
    /// From a setting, and a value for it or null, to words. A front end sets this once, before any work.
    /// </summary>
    public static Func<Setting, string?, string> Wording { get; set; } = InPlainWords;

    public static string Named(this Setting setting, string? value = null) =>
        isPlainHere ? InPlainWords(setting, value) : Wording(setting, value);

    /// <summary>Keeps this thread to plain words, for a second front end in the same process.</summary>
    public static void SpeakPlainlyHere(bool isPlain) => isPlainHere = isPlain;

    /// <summary>As <see cref="Named"/>, at the start of a sentence.</summary>
    public static string AsSubject(this Setting setting, string? value = null)
    {
        string words = setting.Named(value);
        return words.Contains('=') ? words : char.ToUpperInvariant(words[0]) + words[1..];
    }

    /// <summary>The refusal of a setting that would have no effect.</summary>
    public static InvalidInputException Needs(this Setting setting, string need) =>
        new($"{setting.AsSubject()} needs {need}.");

    /// <summary>The setting's name in lower case, with this between its words.</summary>
    public static string Spelt(this Setting setting, char separator) =>
        string.Concat(setting.ToString().Select((letter, at) =>
            at > 0 && char.IsUpper(letter) ? $"{separator}{letter}" : $"{letter}")).ToLowerInvariant();

    private static string InPlainWords(Setting setting, string? value)
    {
        string subject = setting switch
        {
            Setting.Refine => "refinement",
            Setting.Starts => "random starts",
            Setting.Rasch => "Rasch",
            Setting.Lower => "lower asymptote",
            Setting.M2 => "full diagnostics",
            Setting.Model => "item model",
            Setting.Id => "id column",
            Setting.Ignore => "ignored columns",
            Setting.Missing => "missing codes",
            Setting.Key => "answer key",
            _ => setting.Spelt(' '),
        };
        return value is null ? $"the {subject} setting" : $"the {subject} setting ({value})";
    }
}
