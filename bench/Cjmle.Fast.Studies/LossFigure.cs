using System.Text;

namespace Cjmle.Fast.Studies;

/// <summary>
/// Both losses against the number of items, as SVG: a row of panels for each setting, medians with bars between the
/// quartiles.
/// </summary>
internal sealed class LossFigure
{
    private const int PanelWidth = 420, PanelHeight = 280, Left = 62, Right = 400, Top = 34, Bottom = 232,
        LegendHeight = 34;

    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#7a3e9d"],
        Dashes = ["none", "7 4", "2 3", "9 3 2 3"];

    private readonly List<Point> points = [];

    public void Add(string setting, string series, int items, Outcome[] fits) =>
        points.Add(new Point(setting, series, items, fits));

    public void Save(string path)
    {
        IGrouping<string, Point>[] settings = [.. points.GroupBy(point => point.Setting)];
        int height = settings.Length * PanelHeight + LegendHeight;
        var svg = new StringBuilder(
            $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * PanelWidth} {height}" """
            + $"""width="{2 * PanelWidth}" role="img" font-family="sans-serif" font-size="12" text-anchor="middle">""");
        List<string> parts =
        [
            "<title>Predictor and loading loss against the number of items</title>",
            """<rect width="100%" height="100%" fill="white"/>""",
        ];
        foreach ((int row, IGrouping<string, Point> setting) in settings.Index())
        {
            parts.AddRange(Panel(0, row, $"Predictor loss, {setting.Key}", [.. setting], fit => fit.PredictorError));
            parts.AddRange(Panel(1, row, $"Loading loss, {setting.Key}", [.. setting], fit => fit.LoadingError));
        }
        foreach ((int series, string name) in points.Select(point => point.Series).Distinct().Index())
        {
            parts.Add($"""<path d="M{Left + 190 * series} {height - 18}h36" {Stroke(series)}/>""");
            parts.Add($"""<text x="{Left + 190 * series + 42}" y="{height - 14}" text-anchor="start">{name}</text>""");
        }
        Tool.WriteFile(path, svg.Append('\n').AppendJoin('\n', parts).Append("\n</svg>\n").ToString());
    }

    private static IEnumerable<string> Panel(
        int column, int row, string title, Point[] shown, Func<Outcome, double> loss)
    {
        double Loss(Point point, double share) => point.Fits.Select(loss).Quantile(share);
        double[] ticks = LogTicks(shown.Min(point => Loss(point, 0.25)), shown.Max(point => Loss(point, 0.75)));
        int fewest = shown.Min(point => point.Items), most = shown.Max(point => point.Items);
        string X(int items) =>
            $"{double.Lerp(Left + 16, Right - 16, (double)(items - fewest) / Math.Max(1, most - fewest)):F1}";
        string Y(double value) =>
            $"{double.Lerp(Bottom, Top, Math.Log(value / ticks[0]) / Math.Log(ticks[^1] / ticks[0])):F1}";

        yield return $"""<g transform="translate({column * PanelWidth} {row * PanelHeight})">""";
        yield return $"""<text x="{(Left + Right) / 2}" y="20" font-weight="bold">{title}</text>"""
            + $"""<text x="{(Left + Right) / 2}" y="{Bottom + 36}">Items, J</text>""";
        foreach (double tick in ticks)
        {
            yield return $"""<path d="M{Left} {Y(tick)}H{Right}" stroke="#ddd"/>"""
                + $"""<text x="{Left - 6}" y="{Y(tick)}" dy="4" text-anchor="end">{tick:0.######}</text>""";
        }
        foreach (int items in shown.Select(point => point.Items).Distinct())
            yield return $"""<text x="{X(items)}" y="{Bottom + 18}">{items}</text>""";
        foreach ((int series, IGrouping<string, Point> line) in shown.GroupBy(point => point.Series).Index())
        {
            string corners = string.Join(' ', line.Select(point => $"{X(point.Items)},{Y(Loss(point, 0.5))}"));
            yield return $"""<polyline points="{corners}" {Stroke(series)}/>""";
            foreach (Point point in line)
            {
                yield return $"""<path d="M{X(point.Items)} {Y(Loss(point, 0.25))}m-4 0h8m-4 0"""
                    + $"""V{Y(Loss(point, 0.75))}m-4 0h8" """
                    + $"""stroke="{Colours[series]}"/>""";
            }
        }
        yield return "</g>";
    }

    /// <summary>The run of 1, 2, 5, 10, … that just encloses a range.</summary>
    private static double[] LogTicks(double low, double high)
    {
        double[] all =
        [
            .. from power in Enumerable.Range(-12, 24)
                from digit in (int[])[1, 2, 5]
                select digit * Math.Pow(10, power),
        ];
        return all[Array.FindLastIndex(all, tick => tick <= low)..(Array.FindIndex(all, tick => tick > high) + 1)];
    }

    private static string Stroke(int series) =>
        $"fill=\"none\" stroke=\"{Colours[series]}\" stroke-width=\"2\" stroke-dasharray=\"{Dashes[series]}\"";

    private sealed record Point(string Setting, string Series, int Items, Outcome[] Fits);
}
