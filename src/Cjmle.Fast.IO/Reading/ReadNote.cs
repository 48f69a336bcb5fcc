using System.Collections.Immutable;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>Something that the reader dropped, kept or assumed on its own, or else a plain remark.</summary>
/// <param name="Code">The warning's stable name; empty for a remark, which bears on no result.</param>
/// <param name="Message">What was done.</param>
/// <param name="Advice">What to do if that was wrong.</param>
internal sealed record ReadNote(string Code, string Message, string Advice = "")
{
    public static ImmutableArray<FitWarning> Warnings(IEnumerable<ReadNote> notes) =>
    [
        .. notes.Where(note => note.Code.Length > 0)
            .Select(note => new FitWarning(note.Code, $"{note.Message}", note.Advice)),
    ];

    public static ReadNote OfSummaryRow(string name) =>
        new("skipped-rows", $"Passed over the row {Phrases.Quote(name)}, which sums up the others.");

    public static void Write(BinaryWriter writer, List<ReadNote> notes) =>
        writer.WriteStrings([.. notes.SelectMany(note => (string[])[note.Code, note.Message, note.Advice])]);

    public static ReadNote[] Read(BinaryReader reader) =>
        [.. reader.ReadStrings().Chunk(3).Select(note => new ReadNote(note[0], note[1], note[2]))];

    public override string ToString() => $"{Message} {Advice}".TrimEnd();
}

/// <summary>A note, and where in the input it arose.</summary>
internal sealed record PlacedNote(long Place, ReadNote Note);
