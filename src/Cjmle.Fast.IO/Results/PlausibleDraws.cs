using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>
/// The plausible values of this rank's people, made a part at a time so that they need little memory.
/// </summary>
internal sealed class PlausibleDraws(FitResult fit, ResponseMatrix responses, int count, CancellationToken cancellation)
{
    private const int ValuesPerPart = 1 << 20;

    private readonly long peopleBefore = fit.Options.Ranks.PeopleBefore(responses.People);

    public int Count => count;

    public static void WriteHeader(Stream stream, FactorModel model) =>
        ResultTables.PlausibleValues([], model.FactorNames, new Matrix(0, model.Factors)).WriteHeader(stream);

    public IEnumerable<ResultTable> Parts()
    {
        Scorer scorer = fit.Model.CreateScorer();
        foreach (int[] rows in Enumerable.Range(0, responses.People)
            .Chunk(1 + ValuesPerPart / count / fit.Model.Factors))
        {
            ResponseMatrix part = RowRewriter.Pick(responses, rows);
            yield return ResultTables.PlausibleValues(
                part.PersonIds, fit.Model.FactorNames,
                scorer.PlausibleValuesAfter(
                    peopleBefore + rows[0], part, count, fit.Options.Seed, fit.Options.Threads, cancellation));
        }
    }
}
