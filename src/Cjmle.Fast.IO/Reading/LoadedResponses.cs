namespace Cjmle.Fast.IO;

/// <summary>A file's responses, and how the file was understood.</summary>
/// <param name="Responses">The matrix.</param>
/// <param name="Description">One line: layout, people, items, share missing, coding and columns set aside.</param>
/// <param name="Notes">Further things that the user should know.</param>
/// <param name="IsRatingScale">Whether some item has a value above 1.</param>
internal sealed record LoadedResponses(
    ResponseMatrix Responses, string Description, IReadOnlyList<string> Notes, bool IsRatingScale);
