using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>report.html: one page that needs no other file and no network.</summary>
internal sealed class ReportPage(
    FitOutcome run, Findings findings, Dictionary<string, string> figures, ItemCurves? itemCurves)
{
    private readonly Html html = new();
    private readonly FitResult fit = run.Fit;

    public static string Of(
        FitOutcome run, Findings findings, Dictionary<string, string> figures, ItemCurves? itemCurves) =>
        new ReportPage(run, findings, figures, itemCurves).Build();

    private string Build()
    {
        var tables = new ReportTables(html, run, findings);
        List<Section> sections =
        [
            new("Summary", () => Summary(tables)),
            new("Item bias", Bias, run.Dif is not null),
            new("Populations", Populations, fit.Model.Populations is not null),
            new("Loadings", Loadings),
            new("Top items", tables.TopItems),
            new("Factor correlations", Correlations, figures.ContainsKey(Figures.Correlations)),
            new("Scores", Scores),
            new("Precision", Precision, run.Diagnostics is not null),
            new(
                "Overall fit", () => FitTable.Write(html, fit, run.Diagnostics?.Overall),
                run.Diagnostics is not null || fit.Marginal is not null),
            new("Fit checks", tables.Checks),
            new("Item curves", ItemPanels, itemCurves is not null),
            new("Number of factors", () => Selection(tables), run.Selection is not null),
            new("Convergence", Convergence),
            new("All items", tables.AllItems),
        ];
        sections.RemoveAll(section => !section.Applies);

        html.Raw(
            $"<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"generator\" "
            + $"content=\"{ResultFolder.FitMark}\">\n")
            .Raw(
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
                + "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n")
            .Raw(
                "<meta name=\"viewport\" content=\"width=device-width, "
                + "initial-scale=1\"><link rel=\"icon\" href=\"data:,\">\n")
            .Element("title", $"{run.Source}: item factor analysis")
            .Raw($"\n<style>\n{Resource("report.css")}</style></head><body>\n<header>")
            .Element("p", "Item factor analysis", "kicker").Element("h1", run.Source).Raw("<nav>");
        foreach (Section section in sections)
            html.Raw($"<a href=\"#{section.Id}\">{section.Title}</a>");
        html.Raw("</nav></header>\n<main>\n");
        foreach (Section section in sections)
        {
            html.Raw($"<section id=\"{section.Id}\">").Element("h2", section.Title);
            section.Write();
            html.Raw("</section>\n");
        }
        return html.Raw("</main>\n").Element(
            "footer",
            $"Made by cjmle {Release}, by {Method(fit.Estimator)}."
                + (run.HasFiles ? " Each figure is also in the figures folder as an SVG file." : ""))
            .Raw($"\n<script>\n{Resource("report.js")}</script></body></html>\n").ToString();
    }

    private void Summary(ReportTables tables)
    {
        int items = fit.Model.Items.Length;
        string variance = Percent(TotalVariance(fit));
        html.Raw("<dl class=\"tiles\">");
        Tile("People", Grouped(fit.People));
        Tile("Items", Grouped(items));
        Tile("Answered", Percent(fit.Responses / ((double)fit.People * items)));
        Tile("Factors", Grouped(fit.Model.Factors));
        Tile("Variance explained", variance);
        html.Raw("</dl>\n").Element("p",
            $"{Count(fit.Model.Factors, "factor")} {(fit.Model.Factors == 1 ? "explains" : "explain")} {variance} of "
                + $"the variation behind "
                + $"{Count(fit.Responses, "response")} ({Model(fit)}). The fit {Stop(fit)}."
                + (run.Selection is null ? "" : " " + Choice(run.Selection))
                + (run.Warnings.Count == 0 ? " There are no warnings." : ""));
        html.Note($"{Why(fit.Estimator, fit.EstimatorReason)} {Borrowing(fit)}".TrimEnd());
        foreach (FitWarning warning in run.Warnings)
        {
            html.Raw("<div class=\"warning\">").Element("p", warning.Message);
            if (warning.Advice.Length > 0)
                html.Raw("<p><b>What to do:</b> ").Element("span", warning.Advice).Raw("</p>");
            html.Raw("</div>\n");
        }
        tables.Factors();
        html.Element("h3", "What was read").Element("p", run.Read);
        foreach (string note in run.ReadNotes.Except(run.Warnings.Select(warning => $"{warning}")))
            html.Note(note);

        void Tile(string name, string value) =>
            html.Raw("<div>").Element("dt", name).Element("dd", value).Raw("</div>");
    }

    private void Bias()
    {
        html.Note(
            $"{PopulationTables.DifTitle(run.Dif!)}. An item is biased if people of the same level answer it "
            + "differently in different groups. The clearest cases were taken out of the items that link the groups. "
            + PopulationTables.DifKey(run));
        if (figures.TryGetValue(Figures.Bias, out string? curves))
        {
            html.Note(
                "The flagged items' expected scores by group, along each one's main factor. The gap between the curves "
                + "is the bias." + (run.Dif!.Items.Count(item => item.Flagged) > BiasCurves.MostItems
                    ? $" The {BiasCurves.MostItems} clearest are shown."
                    : "")).Figure(curves);
        }
        html.Table(PopulationTables.Dif(run.Dif!), textColumns: 2);
    }

    private void Populations()
    {
        if (!fit.Model.Groups.IsEmpty)
            html.Note($"{PopulationTables.GroupsTitle(run)}.").Table(PopulationTables.Groups(run), textColumns: 1);
        if (!fit.Model.RegressionTerms.IsEmpty)
        {
            html.Note($"{PopulationTables.RegressionTitle(run)}.")
                .Table(PopulationTables.Regression(run), textColumns: 1);
        }

        html.Note(
            "These come from the responses directly. Scores are drawn towards their population's mean, so for further "
            + "comparisons use plausible values.");
    }

    private void Loadings() => html.Note(
        "How strongly each item goes with each factor, on the scale of a correlation. "
        + "Items are grouped by their main factor, strongest first. "
        + "Blue: higher scores raise the response. Orange: they lower it."
        + (HeatMaps.NamesItems(findings) ? "" : " Each thin row is one item; a very long test shows an even sample."))
        .Figure(figures[Figures.Loadings]);

    private void Correlations() => html
        .Note("Factors that correlate beyond about 0.8 in size are hard to tell apart: try one factor fewer.")
        .Figure(figures[Figures.Correlations]);

    private void Scores()
    {
        html.Note(
            "Where people lie on each factor. The outermost bars include everyone beyond them."
            + FirstOnly(ScorePlots.MostHistograms)
            + (run.People.Plotted.Rows < fit.People ? $" The plots show {People(run.People.Plotted.Rows)}." : ""))
            .Figure(figures[Figures.Histograms]);
        if (figures.TryGetValue(Figures.Pairs, out string? pairs))
        {
            html.Note("Each pair of factors. Darker cells hold more people." + FirstOnly(ScorePlots.MostPairedFactors))
                .Figure(pairs);
        }

    }

    private void Precision() => html.Note(
            "What the usual person's items tell about each factor, and the standard error that follows: one over "
            + "its root. Scores are most precise where the information peaks."
            + (fit.Model.Factors > 1 ? " The other factors are taken as known, and at their means." : "")
            + FirstOnly(ScalePlots.MostFactors))
        .Figure(figures[Figures.Information])
        .Note(
            "People and items on one axis. An item's difficulty is the score at which its higher answer takes "
            + "over. People far from every item are measured poorly. Whatever lies beyond the axis is drawn at its "
            + "end.")
        .Figure(figures[Figures.Map]);

    private void ItemPanels()
    {
        html.Note(
            (fit.Model.Family.IsOrdinal
                ? "Lines: each category's chance, from the lowest in orange to the highest in blue. "
                : "Lines: the chance of the higher answer. ")
            + "Dots: the observed proportions, which should follow them. The number is their gap, RMSD. The axis is in "
            + "standard deviations"
            + (fit.Model.Factors > 1 ? " of the item's own blend of factors, named by the main one." : ".")
            + (itemCurves!.AreAll ? "" : $" These are the worst-fitting {itemCurves.Count} items, the worst first."))
            .Raw("<div class=\"scroll tall\">");
        foreach (string page in itemCurves.Pages)
            html.Figure(page);
        html.Raw("</div>");
    }

    private string FirstOnly(int most) => fit.Model.Factors > most ? $" The first {most} factors are shown." : "";

    private void Selection(ReportTables tables)
    {
        html.Note(
            $"{Choice(run.Selection!)} The error is the mean squared error on held-out responses; bars show its "
            + $"standard deviation over folds.").Raw("<div class=\"beside\">").Figure(figures[Figures.Selection]);
        tables.Candidates(run.Selection!);
        html.Raw("</div>");
    }

    private void Convergence()
    {
        html.Note(fit.Marginal is null
                ? "Sweeps stop once they gain little, because running on to the exact maximum over-fits."
                : "Rounds run until hardly anything is left to gain. The curve may step where the integrals get finer, "
                    + "or where the item prior is fitted.")
            .Raw("<div class=\"beside\">").Figure(figures[Figures.Convergence]).Raw("<ul>");
        string?[] facts =
        [
            .. fit.Marginal is { } marginal
                ? (string[])[Likelihood(marginal), Criteria(marginal), $"It {Stop(fit)}, by {marginal.Integration}"]
                :
                [
                    $"Log-likelihood {Grouped(fit.LogLikelihood, 1)}",
                    $"The fit {Stop(fit)}, at a tolerance of {fit.Tolerance:G3}",
                    $"{OnBound(fit)} of {Fixed(fit.Model.Bound)}",
                ],
            Starts(fit),
            $"Seed {fit.Options.Seed}",
        ];
        foreach (string? fact in facts)
        {
            if (fact is not null)
                html.Element("li", fact);
        }
        html.Raw("</ul></div>");
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private sealed record Section(string Title, Action Write, bool Applies = true)
    {
        public string Id => Title.ToLowerInvariant().Replace(' ', '-');
    }
}
