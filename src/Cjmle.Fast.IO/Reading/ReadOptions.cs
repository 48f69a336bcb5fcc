using Cjmle.Fast.Data;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>How a table holds its responses.</summary>
public enum ResponseLayout
{
    /// <summary>Told from the file.</summary>
    Auto,

    /// <summary>One person a row and one item a column.</summary>
    Wide,

    /// <summary>One response a row: person, item and response.</summary>
    LongForm,

    /// <summary>One person a row, with the responses run together, one character each.</summary>
    Digits,
}

/// <summary>What to do when long-form data holds a person and an item together more than once.</summary>
public enum DuplicateRule
{
    /// <summary>Refuse the file and name the pair.</summary>
    Refuse,

    /// <summary>Keep the first response: by an attempt or time column if there is one, else by row.</summary>
    First,

    /// <summary>Keep the last response, in the same order.</summary>
    Last,
}

/// <summary>Settles what a file leaves open. An ordinary file needs none of these.</summary>
public sealed record ReadOptions
{
    /// <summary>The column of person ids.</summary>
    public string? IdColumn { get; init; }

    /// <summary>
    /// In strings of digits, how many characters at the start of each are the id; 0 for none. Implies
    /// <see cref="ResponseLayout.Digits"/>.
    /// </summary>
    public int? IdWidth { get; init; }

    /// <summary>
    /// The items to read: names, ranges such as <c>q1..q20</c>, or patterns with <c>*</c>. By default all that hold
    /// responses.
    /// </summary>
    public IReadOnlyList<string> Items { get; init; } = [];

    /// <summary>Columns to leave out, written as in <see cref="Items"/>.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Cells that mean no response, beyond the usual ones.</summary>
    public IReadOnlyList<string> MissingCodes { get; init; } = [];

    /// <summary>The correct answer by item name: a cell equal to it is 1, and any other answer is 0.</summary>
    public IReadOnlyDictionary<string, string>? Key { get; init; }

    /// <summary>
    /// The answers in rising order, such as <c>wrong, right</c> or <c>never, sometimes, often</c>. They become 0, 1, ….
    /// </summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>
    /// Rising cut points for sliders and other fine scales. A number becomes the count that it reaches.
    /// </summary>
    public IReadOnlyList<double> Cuts { get; init; } = [];

    /// <summary>The column of each person's group. In scoring, by default the one that the model names.</summary>
    public string? GroupColumn { get; init; }

    /// <summary>
    /// The columns of a latent regression. Numbers are numeric and text is categorical; <c>factor(name)</c> makes
    /// numbers categorical too. In scoring, the model names them.
    /// </summary>
    public IReadOnlyList<string> CovariateColumns { get; init; } = [];

    /// <summary>The column of survey weights.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>The column that says how many people each row stands for.</summary>
    public string? CountColumn { get; init; }

    /// <summary>A table with a row for each id, in which those four are looked for first.</summary>
    public string? PeopleFile { get; init; }

    /// <summary>Wide, long or strings of digits.</summary>
    public ResponseLayout Layout { get; init; }

    /// <summary>In long form, the column of item names.</summary>
    public string? ItemColumn { get; init; }

    /// <summary>In long form, the column of responses.</summary>
    public string? ResponseColumn { get; init; }

    /// <summary>For a person and an item that come together twice.</summary>
    public DuplicateRule Duplicates { get; init; }

    /// <summary>Whether the first row names the columns.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>
    /// The name of the text encoding, such as <c>shift_jis</c>, for a file without a byte-order mark.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of an Excel workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The model to be fitted. Binary refuses a third value; an ordinal model takes integers that might otherwise be
    /// stray codes.
    /// </summary>
    public ItemModel? ItemModel { get; init; }

    /// <summary>Items named in this model are read with the coding that it remembers.</summary>
    public FactorModel? Anchors { get; init; }

    /// <summary>By default one for each core. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Turns the byte scanner off, so that the two can be compared.</summary>
    internal bool UsesGeneralReader { get; init; }

    /// <summary>Divides the sizes of long-form ranges and batches, so that a small file can have many.</summary>
    internal int Shrinkage { get; init; } = 1;

    /// <summary>Read in place of the file.</summary>
    internal Stream? Stream { get; init; }

    /// <summary>Read in place of <see cref="PeopleFile"/>.</summary>
    internal TableSource? People { get; init; }

    internal TableSource? PeopleSource => People ?? (PeopleFile is { } path ? (TableSource)path : null);

    /// <summary>Set once, before the reading, so that the people's file is read only once.</summary>
    internal PersonColumns? PersonColumns { get; init; }

    internal int Scaled(int size) => Math.Max(1, size / Shrinkage);

    internal void Validate()
    {
        if (Cuts.Count > ResponseMatrix.MaxValue || Cuts.Count > 0 && (Categories.Count > 0 || !AreRising(Cuts)))
        {
            throw InvalidInputException.Of(
                $"{Setting.Cuts.AsSubject()} takes up to {ResponseMatrix.MaxValue} rising numbers, "
                + $"and does not go with {Setting.Categories.Named()}.");
        }
        if (Threads is < 1 or > 4096)
            throw InvalidInputException.Of($"The number of threads must be from 1 to 4096, not {Threads}.");
        if (IdWidth < 0
            || IdWidth is not null
                && (Layout is ResponseLayout.Wide or ResponseLayout.LongForm || ItemColumn is not null
                    || ResponseColumn is not null))
        {
            throw new InvalidInputException(
                $"{Setting.IdWidth.AsSubject()} takes 0 or more characters, and is for strings of digits only.");
        }
        if (Delimiter is { } delimiter && !TextHead.CanDelimit(delimiter))
        {
            throw new InvalidInputException(
                "The delimiter must be a tab, a space, or an ASCII punctuation mark other than a quote.");
        }
        if (Categories.Count > 0
            && (Categories.Count is 1 or > ResponseMatrix.MaxValue + 1 || !AreDifferent([.. Categories])))
        {
            throw InvalidInputException.Of(
                $"{Setting.Categories.AsSubject()} takes from 2 to {ResponseMatrix.MaxValue + 1} different "
                + $"answers, lowest first.");
        }
        if (Categories.Count > 2 && IsOrdinal == false)
        {
            throw new InvalidInputException(
                $"The binary model takes two categories; for more, use {Setting.Model.Named("graded")}.");
        }
    }

    private static bool AreRising(IReadOnlyList<double> cuts) =>
        cuts.All(double.IsFinite) && cuts.Zip(cuts.Skip(1)).All(pair => pair.First < pair.Second);

    private static bool AreDifferent(string[] answers) =>
        Enumerable.Range(0, answers.Length)
            .All(at => answers[at].Length > 0 && CellToken.Match(answers.AsSpan(0, at), answers[at]) < 0);

    /// <summary>Whether the model asked for takes rating scales; null if none was asked for.</summary>
    internal bool? IsOrdinal => ItemModel is { } model ? ItemFamily.IsOrdinalModel(model) : null;
}
