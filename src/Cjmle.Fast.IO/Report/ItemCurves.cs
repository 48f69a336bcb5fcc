using System.Text;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.IO;

/// <summary>A small panel for each item: its curves, with the observed proportions over them.</summary>
internal sealed class ItemCurves
{
    public const int MostItems = 500;

    /// <summary>Keeps the figure under a megabyte, whatever the categories.</summary>
    private const int MostCurves = 1500;

    private const int Columns = 5, PanelsPerPage = 30, PanelWidth = 190, PanelHeight = 138, Points = 20;
    private const double Reach = 3.5, LeastPeople = 5;

    private static readonly Box Plot = new(26, 22, 154, 92);
    private static readonly string Axes = DrawAxes();

    private readonly FitOutcome run;
    private readonly ObservedCurves curves;
    private readonly string[] panels;

    /// <summary>Where not all fit in, the worst-fitting are drawn, and come first.</summary>
    public ItemCurves(FitOutcome run, Findings findings, WorkerPool pool)
    {
        (this.run, curves) = (run, run.Diagnostics!.Curves);
        int[] items = findings.ItemsByConcern;
        int count = 0;
        for (int lines = 0; count < Math.Min(items.Length, MostItems) && lines < MostCurves; count++)
            lines += run.Fit.Model.Items[items[count]].Categories.Length;
        AreAll = count == items.Length;
        items = items[..count];
        if (AreAll)
            Array.Sort(items);
        panels = new string[count];
        pool.Run(count, (at, _) => panels[at] = Panel(items[at], findings.MainFactor[items[at]]));
    }

    public bool AreAll { get; }

    public int Count => panels.Length;

    /// <summary>In pieces that each fit a printed page.</summary>
    public IEnumerable<string> Pages => panels.Chunk(PanelsPerPage).Select(Sheet);

    public string Whole => Sheet(panels);

    private static string Sheet(string[] parts)
    {
        var svg = new Svg(
            Math.Min(Columns, parts.Length) * PanelWidth, (parts.Length + Columns - 1) / Columns * PanelHeight,
            "Item curves, with the observed proportions");
        for (int at = 0; at < parts.Length; at++)
            svg.Place(at % Columns * PanelWidth, at / Columns * PanelHeight, parts[at]);
        return svg.ToString();
    }

    private static string At(double place, double share) =>
        Svg.Point(Plot.CentreX + Plot.Width * place / (2 * Reach), Plot.Bottom - Plot.Height * share);

    private static string DrawAxes()
    {
        var svg = new Svg();
        svg.Path(
            $"M{At(-Reach, 1)}L{At(Reach, 1)}M{At(-Reach, 0.5)}L{At(Reach, 0.5)}M{At(0, 0)}L{At(0, 1)}", Svg.Rule, 1);
        svg.Line(Plot.Left, Plot.Bottom, Plot.Right, Plot.Bottom, Svg.Muted);
        svg.Text(Plot.Left - 4, Plot.Top, "1", "end", Svg.Muted);
        svg.Text(Plot.Left - 4, Plot.Bottom, "0", "end", Svg.Muted);
        svg.Text(Plot.CentreX - Plot.Width * 1.5 / Reach, Plot.Bottom + 10, "−3", fill: Svg.Muted);
        svg.Text(Plot.CentreX + Plot.Width * 1.5 / Reach, Plot.Bottom + 10, "3", fill: Svg.Muted);
        return svg.Content;
    }

    private string Panel(int item, int factor)
    {
        FactorModel model = run.Fit.Model;
        int categories = model.Items[item].Categories.Length;
        var svg = new Svg();
        svg.Text(Plot.Left, Plot.Top - 11, Wording.Shorten(run.ItemName(item), 17), "start", bold: true);
        svg.Text(
            Plot.Right, Plot.Top - 11, Wording.Fixed(curves.Rmsd[item], 3), "end",
            run.MissesCurves(item) ? Svg.Orange : Svg.Muted, bold: run.MissesCurves(item));
        svg.Text(Plot.CentreX, Plot.Bottom + 10, Wording.Shorten(model.FactorNames[factor], 14), fill: Svg.Muted);
        List<CurvePoint> observed = curves.Points(item).FindAll(point => point.People >= LeastPeople);
        for (int category = categories == 2 ? 1 : 0; category < categories; category++)
        {
            StringBuilder line = new(), dots = new();
            for (int point = 0; point <= Points; point++)
            {
                double place = Reach * (2.0 * point / Points - 1);
                line.Append(point == 0 ? 'M' : 'L').Append(At(place, curves.Probability(item, place, category)));
            }

            foreach (CurvePoint point in observed)
            {
                dots.Append('M').Append(At(Math.Clamp(point.Place, -Reach, Reach), point.Shares[category])).Append(
                    "h0");
            }

            string colour = Palette.Ordered(category, categories);
            svg.Path(line.ToString(), colour, 1.4);
            svg.Dots(dots.ToString(), categories == 2 ? Svg.Orange : colour, 4.5);
        }

        return Axes + svg.Content;
    }
}
