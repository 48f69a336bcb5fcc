using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Tests;

/// <summary>
/// The plain marginal log-likelihood around a model, as a function of its intercepts, its loadings that are not 0,
/// its groups' and covariates' parameters and, if asked, the correlation of its first two factors, which comes last.
/// </summary>
internal sealed class PlainSurface(FactorModel model, ResponseMatrix responses, int perFactor, bool correlated = false)
{
    private const double Step = 0.004;

    private readonly (int Item, int Parameter)[] free =
    [
        .. from item in Enumerable.Range(0, model.Items.Length)
           from value in model.Items[item].Loadings.Concat(model.Items[item].Intercepts).Index()
           where value.Item != 0
           select (item, value.Index),
    ];

    /// <summary>A group's mean (column −1) or covariance, or, for group −1, a coefficient.</summary>
    private readonly (int Group, int Row, int Column)[] ofPeople =
    [
        .. from place in Enumerable.Range(0, model.Groups.Length)
           where place != model.Populations!.Reference
           from row in Enumerable.Range(0, model.Factors)
           from column in Enumerable.Range(-1, row + 2)
           select (place, row, column),
        .. from term in Enumerable.Range(0, model.RegressionTerms.Length)
           from factor in Enumerable.Range(0, model.Factors)
           select (-1, term, factor),
    ];

    /// <summary>Adds each item's floor at the very end, and their stated prior.</summary>
    public bool FreesFloors { get; init; }

    public int Count => FirstFloor + (FreesFloors ? model.Items.Length : 0);

    private int FirstFloor => free.Length + ofPeople.Length + (correlated ? 1 : 0);

    /// <summary>What a Newton step along each parameter alone would gain.</summary>
    public IEnumerable<double> Gains()
    {
        double centre = Height();
        return from at in Enumerable.Range(0, Count)
               let above = Height((at, Step))
               let below = Height((at, -Step))
               select Math.Pow(above - below, 2) / 8 / Math.Abs(2 * centre - above - below);
    }

    /// <summary>From the Hessian by differences.</summary>
    public double[] StandardErrors()
    {
        double centre = Height();
        double Bend(params int[] along) => (2 * centre - Height([.. along.Select(at => (at, Step))])
            - Height([.. along.Select(at => (at, -Step))])) / (Step * Step);
        var information = new Matrix(Count, Count);
        for (int row = 0; row < Count; row++)
        {
            information[row, row] = Bend(row);
            for (int column = 0; column < row; column++)
            {
                information[row, column] = information[column, row] =
                    (Bend(row, column) - information[row, row] - information[column, column]) / 2;
            }
        }
        Matrix covariance = information.Inverse()!;
        return [.. Enumerable.Range(0, Count).Select(at => Math.Sqrt(covariance[at, at]))];
    }

    /// <summary>The library's errors, in the same order.</summary>
    public double[] ErrorsIn(FitDiagnostics found) =>
    [
        .. free.Select(place => place.Parameter < model.Factors
            ? found.LoadingErrors[place.Item, place.Parameter]
            : found.InterceptErrors[place.Item, place.Parameter - model.Factors]),
        .. ofPeople.Select(place => place.Group < 0 ? found.RegressionErrors[place.Row, place.Column]
            : place.Column < 0 ? found.GroupMeanErrors[place.Group, place.Row]
            : found.GroupCovarianceErrors[place.Group][place.Row, place.Column]),
        .. correlated ? [found.CorrelationErrors[1, 0]] : (double[])[],
        .. FreesFloors ? found.LowerAsymptoteErrors : [],
    ];

    private double Height(params (int At, double By)[] moves)
    {
        ItemParameters[] items = [.. model.Items];
        Matrix phi = model.FactorCorrelations.Copy();
        PopulationModel? people = model.Populations?.Mapped(AffineMap.Of(Matrix.Identity(model.Factors)))
            .WithReference(Population.Centred(phi));
        foreach ((int at, double by) in moves)
        {
            if (at >= FirstFloor)
            {
                ItemParameters own = items[at - FirstFloor];
                items[at - FirstFloor] =
                    own.With(own.Intercepts.AsSpan(), own.Loadings.AsSpan(), own.LowerAsymptote + by);
                continue;
            }

            if (at == free.Length + ofPeople.Length)
            {
                phi[0, 1] = phi[1, 0] += by;
                continue;
            }

            if (at >= free.Length)
            {
                (int group, int row, int column) = ofPeople[at - free.Length];
                if (group < 0)
                    people!.Coefficients[row, column] += by;
                else if (column < 0)
                    people!.Groups[group].Mean[row] += by;
                else
                    people!.Groups[group].Covariance[column, row] = people.Groups[group].Covariance[row, column] += by;
                continue;
            }
            ItemParameters item = items[free[at].Item];
            double[] values = [.. item.Loadings, .. item.Intercepts];
            values[free[at].Parameter] += by;
            items[free[at].Item] = item.With(values.AsSpan(model.Factors), values.AsSpan(0, model.Factors));
        }
        return PlainGrid.LogLikelihood(
            FactorModel.Create(items, model.Link, model.ItemModel, phi), people, responses, perFactor)
            + (FreesFloors ? LogPrior(items) : 0);
    }

    private static double LogPrior(ItemParameters[] items)
    {
        double[] logits =
            [.. items.Select(item => Math.Log(item.LowerAsymptote / (item.UpperAsymptote - item.LowerAsymptote)))];
        double usual = Math.Log(0.25), centre = (logits.Sum() / 0.16 + usual) / (logits.Length / 0.16 + 1);
        return -(logits.Sum(logit => Math.Pow(logit - centre, 2) / 0.16) + Math.Pow(centre - usual, 2)) / 2;
    }
}
