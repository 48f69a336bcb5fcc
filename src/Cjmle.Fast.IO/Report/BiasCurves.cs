using System.Text;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.IO;

/// <summary>The flagged items' expected scores, with a curve for each group.</summary>
internal static class BiasCurves
{
    public const int MostItems = 24;

    private const int Columns = 3, Points = 40, PanelWidth = 290, PanelHeight = 200, KeyHeight = 22;
    private const double Reach = 3;

    /// <summary>Okabe and Ito's hues, which stay apart under colour blindness.</summary>
    private static readonly string[] Colours = [Svg.Blue, Svg.Orange, "#009e73", "#cc79a7", "#56b4e9", "#e6b800"];

    public static string Draw(FactorModel model, DifResult dif)
    {
        int[] items = [.. PopulationTables.Ranked(dif).Where(item => dif.Items[item].Flagged).Take(MostItems)];
        int reference = model.Populations!.Reference;
        int[] order = [.. Enumerable.Range(0, dif.Groups.Length).OrderBy(group => group != reference)];
        bool isCrowded = order.Length > Colours.Length;
        (string Name, string Colour)[] key = isCrowded
            ? [(dif.Groups[reference].Name, Svg.Blue), ("the group that differs most", Svg.Orange),
                ("other groups", Svg.Rule)]
            : [.. order.Select((group, at) => (dif.Groups[group].Name, Colours[at]))];
        int columns = Math.Min(Columns, items.Length), top = (key.Length + columns - 1) / columns * KeyHeight;
        var svg = new Svg(
            columns * PanelWidth, top + (items.Length + Columns - 1) / Columns * PanelHeight, "Item curves by group");
        foreach ((int at, (string name, string colour)) in key.Index())
        {
            (double x, double y) = (at % columns * PanelWidth + 44, (at / columns + 0.5) * KeyHeight);
            svg.Line(x, y, x + 22, y, colour, 2);
            svg.Text(x + 28, y, Wording.Shorten(name, 30), "start");
        }

        foreach ((int at, int item) in items.Index())
        {
            DifItem test = dif.Items[item];
            string ColourOf(int group) => !isCrowded ? Colours[Array.IndexOf(order, group)]
                : group == reference ? Svg.Blue
                : dif.Groups[group].Name == test.Group ? Svg.Orange
                : Svg.Rule;
            Panel(
                svg, new Box(
                    at % Columns * PanelWidth + 44, top + at / Columns * PanelHeight + 28, PanelWidth - 64, 132),
                model, dif, item,
                [.. order.Select(group => (group, ColourOf(group))).OrderBy(one => one.Item2 != Svg.Rule)]);
        }
        return svg.ToString();
    }

    private static void Panel(Svg svg, Box box, FactorModel model, DifResult dif, int item, (int, string)[] curves)
    {
        (ItemParameters common, DifItem test) = (model.Items[item], dif.Items[item]);
        int factor = Enumerable.Range(0, model.Factors).MaxBy(at => Math.Abs(common.Loadings[at]));
        double[] scores = [.. dif.Groups.First(group => group.Name == test.Group).Mean];
        double centre = Math.Round(scores[factor]);
        var axis = new Axis(common.Categories[0], common.Categories[^1], ticks: 4);
        axis.DrawVertical(svg, box);
        string title =
            Wording.Shorten(test.Name, 18) + (dif.Groups.Length > 2 ? $" in {Wording.Shorten(test.Group!, 12)}" : "");
        svg.Text(box.Left, box.Top - 14, $"{title}: {Wording.Fixed(test.Effect)}", "start", bold: true);
        svg.Text(box.CentreX, box.Bottom + 27, Wording.Shorten(model.FactorNames[factor], 30), fill: Svg.Muted);
        for (double tick = -Reach; tick <= Reach; tick++)
        {
            svg.Text(box.CentreX + box.Width * tick / (2 * Reach), box.Bottom + 12, Wording.Grouped(centre + tick),
                fill: Svg.Muted);
        }

        foreach ((int group, string colour) in curves)
        {
            if (test.ByGroup[group] is not { } own)
                continue;
            var path = new StringBuilder();
            for (int point = 0; point <= Points; point++)
            {
                scores[factor] = centre + Reach * (2.0 * point / Points - 1);
                double expected = model.Family.Expectation(own, ItemFamily.Predictor(own, scores));
                path.Append(point == 0 ? 'M' : 'L')
                    .Append(Svg.Point(
                        box.Left + box.Width * point / Points, box.Bottom - box.Height * axis.Share(expected)));
            }
            svg.Path(path.ToString(), colour, colour == Svg.Rule ? 1 : 2);
        }
    }
}
