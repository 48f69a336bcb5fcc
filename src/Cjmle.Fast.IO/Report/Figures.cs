using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>The figures of a fit, each shown in the report and saved as an SVG file.</summary>
internal static class Figures
{
    public const string Loadings = "loadings";
    public const string Correlations = "correlations";
    public const string Histograms = "score-histograms";
    public const string Pairs = "score-pairs";
    public const string Selection = "selection";
    public const string Convergence = "convergence";
    public const string Bias = "item-bias";
    public const string ItemCurves = "item-curves";
    public const string Information = "information";
    public const string Map = "people-and-items";

    public static string[] Names =>
        [Loadings, Correlations, Histograms, Pairs, Selection, Convergence, Bias, ItemCurves, Information, Map];

    public static string FileName(string figure) => Path.Combine("figures", figure + ".svg");

    /// <summary>The figures that apply to this fit, by name, but for the item curves.</summary>
    public static Dictionary<string, string> Draw(FitOutcome run, Findings findings, WorkerPool pool)
    {
        Dictionary<string, Func<string>> plan = Plan(run, findings, pool);
        string[] names = [.. plan.Keys], drawings = new string[names.Length];
        pool.Run(names.Length, (at, _) => drawings[at] = plan[names[at]]());
        Dictionary<string, string> figures = [];
        for (int at = 0; at < names.Length; at++)
            figures[names[at]] = drawings[at];
        return figures;
    }

    private static Dictionary<string, Func<string>> Plan(FitOutcome run, Findings findings, WorkerPool pool)
    {
        var scores = new ScorePlots(run.Fit.Model, run.People.Plotted, pool);
        var figures = new Dictionary<string, Func<string>>
        {
            [Loadings] = () => HeatMaps.Loadings(run, findings),
            [Histograms] = scores.Histograms,
            [Convergence] = () => Curves.Convergence(run.Fit),
        };
        if (run.Fit.Model.Factors > 1)
        {
            figures[Correlations] = () => HeatMaps.Correlations(run.Fit.Model);
            figures[Pairs] = scores.Pairs;
        }
        if (run.Diagnostics is { } diagnostics)
        {
            var scales = new ScalePlots(run.Fit.Model, diagnostics.Information, run.People.Plotted, pool);
            figures[Information] = scales.Information;
            figures[Map] = () => scales.Map(findings.MainFactor);
        }

        if (run.Selection is not null)
            figures[Selection] = () => Curves.Selection(run.Selection, ResultFolder.FitMark);
        if (run.Dif?.Items.Any(item => item.Flagged) == true)
            figures[Bias] = () => BiasCurves.Draw(run.Fit.Model, run.Dif);
        return figures;
    }
}
