using static Cjmle.Fast.Cli.Wording;

namespace Cjmle.Fast.Cli;

/// <summary>The report's tables.</summary>
internal sealed class ReportTables(Html html, FitOutcome run, Findings findings)
{
    // These keep the page small and quick to sort; items.csv has everything.
    private const int MostRows = 2000, MostCells = 40_000, MostCards = 64;
    private const double Salient = 0.3;

    private readonly FitResult fit = run.Fit;
    private readonly FactorModel model = run.Fit.Model;

    public void Factors()
    {
        int[] led = new int[model.Factors];
        foreach (int item in findings.ItemsByFactor)
            led[findings.MainFactor[item]]++;
        html.Table(["Factor", "Strongest items", "Items", "Variance", .. When(run.Diagnostics is not null, "Reliability")], textColumns: 2);
        for (int factor = 0; factor < model.Factors; factor++)
        {
            int[] top = findings.TopItems[factor];
            string[] names = new string[Math.Min(3, top.Length)];
            for (int at = 0; at < names.Length; at++)
                names[at] = Shorten(run.ItemName(top[at]), 40);
            html.Row().Text(model.FactorNames[factor]).Text(string.Join(", ", names)).Cell(Grouped(led[factor])).Cell(Percent(fit.VarianceExplained[factor]));
            if (run.Diagnostics is not null)
                html.Number(run.Diagnostics.Reliability[factor]);
        }
        html.EndTable();
    }

    public void TopItems()
    {
        html.Note("The items with the largest standardised loadings on each factor. What they have in common is what the factor measures." +
            (model.Factors > MostCards ? $" The first {MostCards} factors are shown." : "")).Raw("<div class=\"cards\">");
        for (int factor = 0; factor < Math.Min(model.Factors, MostCards); factor++)
        {
            html.Raw("<div>").Element("h3", model.FactorNames[factor]).Raw("<table class=\"top\"><tbody>");
            foreach (int item in findings.TopItems[factor])
            {
                double loading = fit.StandardizedLoadings[item, factor];
                html.Row().Text(run.ItemName(item));
                if (run.Label(item).Length > 0)
                    html.Element("small", Shorten(run.Label(item), 240));
                html.Number(loading).Raw($"<td class=\"bar\"><i class=\"{(loading < 0 ? "down" : "up")}\" style=\"width:{Percent(Math.Min(1, Math.Abs(loading)))}\"></i>");
            }
            html.Raw("</tbody></table></div>\n");
        }
        html.Raw("</div>");
    }

    public void Checks()
    {
        html.Note("The worst cases come first, and those past a rule of thumb are marked. Infit and outfit are about 1 where the model holds.").Raw("<div class=\"cards wide\">");
        if (run.Diagnostics is { } diagnostics)
            Misfit("Worst-fitting items", "Item", findings.WorstItems, run.ItemName, diagnostics.ItemInfit.AsSpan(), diagnostics.ItemOutfit.AsSpan(), "Check the wording and the key.");

        Card("Weakest items", $"Below {Fixed(Findings.WeakBelow)}, the factors barely explain the item. Consider dropping it.").Table(["Item", "Communality"]);
        foreach (int item in findings.WeakestItems)
            html.Row().Text(run.ItemName(item)).Number(fit.Communalities[item], fit.Communalities[item] < Findings.WeakBelow);
        html.EndTable().Raw("</div>");

        if (run.Diagnostics is { } people)
            Misfit("Worst-fitting people", "Id", findings.WorstPeople, person => fit.PersonIds[person], people.PersonInfit.AsSpan(), people.PersonOutfit.AsSpan(), "Look for careless or random answering.");
        if (findings.WorstPairs.Length > 0)
        {
            Card("Most dependent item pairs", $"Beyond {Fixed(Findings.DependentBeyond, 1)}, two items share more than the factors. Look for near-duplicates.")
                .Table(["Item", "Item", "Residual correlation", "People"], textColumns: 2);
            foreach (ResidualPair pair in findings.WorstPairs)
            {
                html.Row().Text(run.ItemName(pair.First)).Text(run.ItemName(pair.Second))
                    .Number(pair.Correlation, Math.Abs(pair.Correlation) > Findings.DependentBeyond).Cell(Grouped(pair.People));
            }
            html.EndTable().Raw("</div>");
        }
        html.Raw("</div>");
    }

    public void Candidates(SelectionResult selection)
    {
        html.Table(["Factors", "Error", "Spread", "JIC"], textColumns: 0);
        foreach (SelectionCandidate candidate in selection.Candidates)
        {
            html.Row().Cell(Grouped(candidate.Factors)).Cell(Fixed(candidate.Error, 5), candidate.Factors == selection.Best ? "b" : null)
                .Cell(Fixed(candidate.Spread, 5)).Cell(candidate.Jic is { } jic ? Grouped(jic) : "", candidate.Factors == selection.BestByJic ? "b" : null);
        }
        html.EndTable();
    }

    public void AllItems()
    {
        int steps = 1;
        foreach (ItemParameters item in model.Items)
            steps = Math.Max(steps, item.Intercepts.Length);
        bool labelled = run.Labels.Count > 0;
        IReadOnlyList<string> intercepts = model.ItemModel == ItemModel.Binary ? ["Intercept"] : new NumberedNames("Intercept ", steps);
        string[] heads = ["Item", .. When(labelled, "Wording"), "Main factor", .. model.FactorNames, "Communality", .. intercepts, .. When(run.Diagnostics is not null, "Infit", "Outfit")];
        int rows = Math.Min(model.Items.Length, Math.Min(MostRows, MostCells / heads.Length));
        int[]? worst = rows < model.Items.Length && run.Diagnostics is not null ? Findings.Largest(findings.ItemMisfit, rows) : null;
        rows = worst?.Length ?? rows;

        html.Note($"Loadings are standardised, and bold from {Fixed(Salient, 1)}. Select a heading to sort by it." +
            (rows < model.Items.Length ? $" These are the {(worst is null ? "first" : "worst-fitting")} {Grouped(rows)} of {Count(model.Items.Length, "item")}; items.csv holds them all." : ""))
            .Table(heads, labelled ? 3 : 2, sortable: true);
        for (int row = 0; row < rows; row++)
            ItemRow(worst?[row] ?? row, labelled, steps);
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
        html.Number(fit.Communalities[item], fit.Communalities[item] < Findings.WeakBelow);
        ReadOnlySpan<double> intercepts = model.Items[item].Intercepts.AsSpan();
        for (int step = 0; step < steps; step++)
            html.Number(step < intercepts.Length ? intercepts[step] : double.NaN);
        if (run.Diagnostics is { } diagnostics)
            MeanSquares(diagnostics.ItemInfit[item], diagnostics.ItemOutfit[item]);
    }

    private void Misfit(string title, string head, int[] worst, Func<int, string> nameOf, ReadOnlySpan<double> infit, ReadOnlySpan<double> outfit, string advice)
    {
        Card(title, $"Above {Fixed(Findings.MisfitAbove, 1)}, responses are noisier than expected. {advice}").Table([head, "Infit", "Outfit"]);
        foreach (int at in worst)
        {
            html.Row().Text(nameOf(at));
            MeanSquares(infit[at], outfit[at]);
        }
        html.EndTable().Raw("</div>");
    }

    private void MeanSquares(double infit, double outfit) => html.Number(infit, infit > Findings.MisfitAbove).Number(outfit, outfit > Findings.MisfitAbove);

    private Html Card(string title, string note) => html.Raw("<div>").Element("h3", title).Note(note);

    private static string[] When(bool condition, params string[] heads) => condition ? heads : [];
}
