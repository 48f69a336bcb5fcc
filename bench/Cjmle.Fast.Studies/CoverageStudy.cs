using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>
/// How often estimate ± 1.96 standard errors holds the truth. Each item measures one factor, and with several
/// factors the fit is given that pattern, so that the estimates are in the truth's own coordinates.
/// </summary>
internal static class CoverageStudy
{
    private const int Runs = 50, People = 2000;

    public static IEnumerable<MarkdownTable> Run(StudySize size)
    {
        var table = new MarkdownTable(
            $"Coverage of 95% intervals: {People:N0} people, {size.Replications(Runs)} replications",
            "K", "Items", "Estimator", "Intercepts", "Loadings", "Scores");
        (int Factors, int Items)[] designs = size.Quick
            ? [(1, 20), (3, 60)]
            : [(1, 20), (1, 50), (1, 200), (1, 500), (3, 60), (3, 150), (3, 600)];
        foreach ((int factors, int items) in designs)
        {
            SimulatedData[] sets =
            [
                .. size.DataSets(Designs.Of(People, items, factors), Runs).Select(WithSimpleStructure),
            ];
            foreach (bool refine in (bool[])[false, true])
            {
                double[][] shares = [.. sets.Select(data => Coverage(data, refine))];
                table.Add(
                [
                    factors, items, refine ? "refined" : "joint",
                    .. Enumerable.Range(0, 3).Select(kind => $"{100 * shares.Average(share => share[kind]):F1}%"),
                ]);
            }
        }
        yield return table;
    }

    private static SimulatedData WithSimpleStructure(SimulatedData data, int index)
    {
        var random = new SeededRandom(index);
        var loadings = new Matrix(data.Loadings.Rows, data.Loadings.Columns);
        for (int item = 0; item < loadings.Rows; item++)
            loadings[item, item % loadings.Columns] = 0.5 + 2 * random.NextUniform();
        ResponseMatrix responses = Simulator.Draw(
            data.Intercepts, loadings, data.Scores, new SimulationOptions { Seed = index + 1 });
        return new SimulatedData(responses, data.Intercepts, loadings, data.Scores);
    }

    private static double[] Coverage(SimulatedData data, bool refine)
    {
        (int items, int factors) = (data.Loadings.Rows, data.Loadings.Columns);
        bool[,] free = new bool[items, factors];
        for (int item = 0; item < items; item++)
            free[item, item % factors] = true;
        LoadingPattern? pattern = factors == 1
            ? null
            : new LoadingPattern(data.Responses.ItemNames, new NumberedNames("F", factors), free);
        FitResult fit = ItemFactorAnalysis.Fit(
            data.Responses, new FitOptions { Factors = factors, Pattern = pattern, Refine = refine });
        FitDiagnostics errors = ItemFactorAnalysis.Diagnose(data.Responses, fit);
        return
        [
            Share([.. fit.Model.Items.Select(item => item.Intercepts[0])], errors.InterceptErrors, data.Intercepts),
            Share(Recovery.Loadings(fit.Model).Values, errors.LoadingErrors, data.Loadings),
            Share(fit.Scores.Values, errors.ScoreErrors, data.Scores),
        ];
    }

    /// <summary>
    /// Leaves out the loadings that the pattern fixes at 0. A missing standard error counts as a miss.
    /// </summary>
    private static double Share(double[] estimates, Matrix errors, Matrix truth) =>
        Enumerable.Range(0, estimates.Length).Where(at => truth.Values[at] != 0)
            .Average(at => Math.Abs(estimates[at] - truth.Values[at]) <= 1.96 * errors.Values[at] ? 1 : 0);
}
