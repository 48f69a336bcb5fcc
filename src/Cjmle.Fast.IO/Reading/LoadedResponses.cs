namespace Cjmle.Fast.IO;

/// <summary>A file's responses, and how the file was understood.</summary>
/// <param name="Responses">The matrix.</param>
/// <param name="Description">One line: layout, people, items, share missing, coding and columns set aside.</param>
/// <param name="Notes">Its warnings as sentences, and any plain remarks.</param>
/// <param name="IsRatingScale">Whether some item has a value above 1.</param>
/// <param name="Shape">Where it had its people and items.</param>
internal sealed record LoadedResponses(
    ResponseMatrix Responses, string Description, IReadOnlyList<string> Notes, bool IsRatingScale, TableShape Shape)
{
    /// <summary>The items' wording by name, where the file has it.</summary>
    public IReadOnlyDictionary<string, string> Wording { get; init; } = new Dictionary<string, string>();
}
