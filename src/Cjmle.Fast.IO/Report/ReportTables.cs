using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>The report's tables.</summary>
internal sealed class ReportTables(Html html, FitOutcome run, Findings findings)
{
    // These keep the page small and quick to sort; items.csv has everything.
    private const int MostRows = 2000, MostCells = 30_000, MostCards = 64;
    private const double Salient = 0.3;

    private readonly FitResult fit = run.Fit;
    private readonly FactorModel model = run.Fit.Model;
    private readonly bool hasTests = run.Diagnostics?.ItemSX2.Any(test => test.DegreesOfFreedom > 0) == true;

    private string[] CheckHeads =>
        [.. When(run.Diagnostics is not null, "Infit", "Outfit", "RMSD"), .. When(hasTests, "S-X2", "df", "p")];

    public void Factors()
    {
        int[] led = new int[model.Factors];
        foreach (int item in findings.ItemsByFactor)
            led[findings.MainFactor[item]]++;
        html.Table(
            ["Factor", "Strongest items", "Items", "Variance", .. When(run.Diagnostics is not null, "Reliability")],
            textColumns: 2);
        for (int factor = 0; factor < model.Factors; factor++)
        {
            int[] top = findings.TopItems[factor];
            string[] names = new string[Math.Min(3, top.Length)];
            for (int at = 0; at < names.Length; at++)
                names[at] = Shorten(run.ItemName(top[at]), 40);
            html.Row().Text(model.FactorNames[factor]).Text(string.Join(", ", names)).Cell(Grouped(led[factor]))
                .Cell(Percent(fit.VarianceExplained[factor]));
            if (run.Diagnostics is not null)
                html.Number(run.Diagnostics.Reliability[factor]);
        }
        html.EndTable();
    }

    public void TopItems()
    {
        html.Note(
            "The items with the largest standardised loadings on each factor. What they have in common is what the "
            + "factor measures." + (model.Factors > MostCards ? $" The first {MostCards} factors are shown." : ""))
            .Raw("<div class=\"cards\">");
        for (int factor = 0; factor < Math.Min(model.Factors, MostCards); factor++)
        {
            html.Raw("<div>").Element("h3", model.FactorNames[factor]).Raw("<table class=\"top\"><tbody>");
            foreach (int item in findings.TopItems[factor])
            {
                double loading = fit.StandardizedLoadings[item, factor];
                html.Row().Text(run.ItemName(item));
                if (run.Label(item).Length > 0)
                    html.Element("small", Shorten(run.Label(item), 240));
                html.Number(loading).Raw(
                    $"<td class=\"bar\"><i class=\"{(loading < 0 ? "down" : "up")}\" "
                    + $"style=\"width:{Percent(Math.Min(1, Math.Abs(loading)))}\"></i>");
            }
            html.Raw("</tbody></table></div>\n");
        }
        html.Raw("</div>");
    }

    public void Checks()
    {
        html.Note(
            "The worst cases come first, and those past a rule of thumb are marked. "
            + "Infit and outfit are about 1 where the model holds.").Raw("<div class=\"cards wide\">");
        Card(
            "Worst-fitting items",
            $"A communality below {Fixed(StatisticalConstants.Misfit.WeakBelow)} means that the factors barely "
            + "explain the item: consider dropping it. A high outfit alone can come from a few surprising answers. "
            + "RMSD is the gap between its curves and the data, marked from "
            + $"{Fixed(StatisticalConstants.Misfit.RmsdAbove)} beyond chance."
            + (hasTests ? " A small p of S-X2 means that people with the same total answer it otherwise than expected."
                : ""))
            .Table(["Item", "Communality", .. CheckHeads]);
        foreach (int item in findings.WorstItems)
        {
            html.Row().Text(run.ItemName(item));
            ItemChecks(item);
        }
        html.EndTable().Raw("</div>");

        if (run.Diagnostics is not null)
        {
            Card(
                "Worst-fitting people",
                $"With a misfit z above {Fixed(StatisticalConstants.Misfit.PersonAbove, 0)}, a person's responses are "
                    + $"noisier than the model expects. Look for careless or random answering.")
                .Table(["Id", "Misfit z", "Infit", "Outfit"]);
            foreach (PersonFit person in run.People.Worst)
            {
                html.Row().Text(person.Id).Number(person.Misfit, person.IsMarked).Number(person.Infit)
                    .Number(person.Outfit);
            }
            html.EndTable().Raw("</div>");
        }
        if (findings.WorstPairs.Length > 0)
        {
            Card(
                "Most dependent item pairs",
                $"Beyond {Fixed(StatisticalConstants.Misfit.DependentBeyond, 1)}, "
                    + $"two items share more than the factors. Look for near-duplicates.")
                .Table(["Item", "Item", "Residual correlation", "People"], textColumns: 2);
            foreach (ResidualPair pair in findings.WorstPairs)
            {
                html.Row().Text(run.ItemName(pair.First)).Text(run.ItemName(pair.Second))
                    .Number(pair.Correlation, Math.Abs(pair.Correlation) > StatisticalConstants.Misfit.DependentBeyond)
                    .Cell(Grouped(pair.People));
            }
            html.EndTable().Raw("</div>");
        }
        html.Raw("</div>");
    }

    public void Candidates(SelectionResult selection)
    {
        bool hasBic = selection.NoFactorBic is not null;
        int? second = hasBic ? selection.BestByBic : selection.BestByJic;
        html.Table(["Factors", "Error", "Spread", hasBic ? "BIC" : "JIC"], textColumns: 0);
        Row(0, selection.NoFactorError, double.NaN, selection.NoFactorBic);
        foreach (SelectionCandidate candidate in selection.Candidates)
            Row(candidate.Factors, candidate.Error, candidate.Spread, hasBic ? candidate.Bic : candidate.Jic);
        html.EndTable();

        void Row(int factors, double error, double spread, double? criterion) => html.Row().Cell(Grouped(factors))
            .Cell(Fixed(error, 5), factors == selection.Best ? "b" : null).Cell(Fixed(spread, 5))
            .Cell(criterion is double value ? Grouped(value) : "", factors == second ? "b" : null);
    }

    public void AllItems()
    {
        int steps = 1;
        foreach (ItemParameters item in model.Items)
            steps = Math.Max(steps, item.Intercepts.Length);
        bool labelled = run.Labels.Count > 0;
        IReadOnlyList<string> intercepts = !ItemFamily.IsOrdinalModel(model.ItemModel)
            ? ["Intercept"]
            : new NumberedNames("Intercept ", steps);
        string[] heads =
        [
            "Item", .. When(labelled, "Wording"), "Main factor", .. model.FactorNames, .. intercepts,
            .. model.Factors > 1 ? [] : (string[])["a", .. intercepts.Select(name => name.Replace("Intercept", "b"))],
            .. When(fit.Options.EstimatesLowerAsymptotes, "Floor"), "Communality",
            .. CheckHeads,
        ];
        int rows = Math.Min(model.Items.Length, Math.Min(MostRows, MostCells / heads.Length));
        bool all = rows == model.Items.Length;
        rows = all ? rows : Math.Min(rows, findings.ItemsByConcern.Length);

        html.Note(
            $"Loadings are standardised, and bold from {Fixed(Salient, 1)}. Select a heading to sort by it."
            + (model.Factors == 1 ? " The discrimination a and the difficulty b give the predictor as a (θ − b)." : "")
            + (all
                ? ""
                : $" These are the worst-fitting {Grouped(rows)} of {Count(model.Items.Length, "item")}; "
                    + $"{run.Place(FitFiles.Items)} holds them all.")).Table(heads, labelled ? 3 : 2, sortable: true);
        for (int row = 0; row < rows; row++)
            ItemRow(all ? row : findings.ItemsByConcern[row], labelled, steps);
        html.EndTable();
    }

    private void ItemRow(int item, bool labelled, int steps)
    {
        html.Row().Text(run.ItemName(item));
        if (labelled)
            html.Text(run.Label(item));
        html.Text(findings.MainFactor[item] < 0 ? "" : Shorten(model.FactorNames[findings.MainFactor[item]], 24));
        foreach (double loading in fit.StandardizedLoadings.Row(item))
            html.Cell(Fixed(loading), Math.Abs(loading) >= Salient ? "b" : null);
        ReadOnlySpan<double> intercepts = model.Items[item].Intercepts.AsSpan();
        for (int step = 0; step < steps; step++)
            html.Number(step < intercepts.Length ? intercepts[step] : double.NaN);
        ItemParameters own = model.Items[item];
        ReadOnlySpan<double> textbook = model.Factors == 1 ? [.. own.Loadings, .. own.Difficulties] : [];
        for (int at = 0; model.Factors == 1 && at <= steps; at++)
            html.Number(at < textbook.Length ? textbook[at] : double.NaN);
        if (fit.Options.EstimatesLowerAsymptotes)
            html.Number(own.IsEstimated ? own.LowerAsymptote : double.NaN);
        ItemChecks(item);
    }

    private void ItemChecks(int item)
    {
        html.Number(fit.Communalities[item], fit.Communalities[item] < StatisticalConstants.Misfit.WeakBelow);
        if (run.Diagnostics is not { } diagnostics)
            return;
        MeanSquares(diagnostics.ItemInfit[item], diagnostics.ItemOutfit[item]);
        html.Cell(Fixed(diagnostics.ItemRmsd[item], 3), run.MissesCurves(item) ? "flag" : null);
        if (hasTests && diagnostics.ItemSX2[item] is var test)
        {
            html.Cell(Fixed(test.Statistic, 1)).Cell(test.DegreesOfFreedom > 0 ? Fixed(test.DegreesOfFreedom, 0) : "")
                .Cell(Fixed(test.P, 3));
        }
    }

    private void MeanSquares(double infit, double outfit) =>
        html.Number(infit, infit > StatisticalConstants.Misfit.ItemAbove)
            .Number(outfit, outfit > StatisticalConstants.Misfit.ItemAbove);

    private Html Card(string title, string note) => html.Raw("<div>").Element("h3", title).Note(note);

    private static string[] When(bool condition, params string[] heads) => condition ? heads : [];
}
