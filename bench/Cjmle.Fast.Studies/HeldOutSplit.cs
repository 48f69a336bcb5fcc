using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>
/// Binary responses split by a fixed rule that any other tool can repeat: with empty rows and columns dropped and
/// i and j from 0, those where (7i + 3j + (i div 10)(j + 1)) mod 10 = 0 are held out.
/// </summary>
internal sealed class HeldOutSplit
{
    private readonly (int Person, int Item, int Response)[] kept, heldOut;
    private readonly ResponseMatrix training;

    public HeldOutSplit(ResponseMatrix responses)
    {
        uint[][] rows =
        [
            .. Enumerable.Range(0, responses.People).Select(person => responses.Row(person).ToArray())
                .Where(row => row.Length > 0),
        ];
        int[] answered = [.. rows.SelectMany(row => row).Select(Entry.Index).Distinct().Order()];
        var parts = rows.SelectMany((row, person) =>
            row.Select(entry =>
                (Person: person, Item: Array.BinarySearch(answered, Entry.Index(entry)), Response: Entry.Value(entry))))
            .ToLookup(cell => (7L * cell.Person + 3L * cell.Item + cell.Person / 10 * (cell.Item + 1L)) % 10 == 0);
        (kept, heldOut) = ([.. parts[false]], [.. parts[true]]);
        training = ResponseMatrix.FromTriples(kept, rows.Length, answered.Length);
    }

    public double ErrorOfItemMeans()
    {
        Dictionary<int, double> means = kept.GroupBy(cell => cell.Item)
            .ToDictionary(item => item.Key, item => item.Average(cell => cell.Response));
        return heldOut.Average(cell => Math.Pow(cell.Response - means[cell.Item], 2));
    }

    public double Error(FitOptions options)
    {
        FitResult fit = ItemFactorAnalysis.Fit(training, options);
        return heldOut.Average(cell =>
        {
            // A person whose every response is held out counts as average.
            ItemParameters item = fit.Model.Items[cell.Item];
            double predictor = item.Intercepts[0]
                + (training.Count(cell.Person) == 0
                    ? 0
                    : MatrixMath.Dot(item.Loadings.AsSpan(), fit.Scores.Row(cell.Person)));
            return Math.Pow(cell.Response - 1 / (1 + Math.Exp(-predictor)), 2);
        });
    }
}
