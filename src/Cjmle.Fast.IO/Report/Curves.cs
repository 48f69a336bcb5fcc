using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>The selection curve and the convergence trace.</summary>
internal static class Curves
{
    private const int MostPoints = 500, MostMarkers = 40;

    private static readonly Box Plot = new(104, 14, 420, 210);

    public static string Selection(SelectionResult selection, string generator)
    {
        int count = selection.Candidates.Length, first = selection.Candidates[0].Factors;
        double[] errors = new double[count], spreads = new double[count];
        for (int at = 0; at < count; at++)
            (errors[at], spreads[at]) = (selection.Candidates[at].Error, selection.Candidates[at].Spread);
        return Draw(
            Start("Selection curve", generator), errors, spreads, first, selection.Best - first, "Factors",
            "Cross-validation error");
    }

    public static string Convergence(FitResult fit)
    {
        if (fit.Marginal is { } marginal)
        {
            ReadOnlySpan<double> trace = marginal.Rounds > 0 ? marginal.Trace.AsSpan() : [marginal.LogLikelihood];
            return Draw(
                Start("Convergence", ResultFolder.FitMark), trace, new double[trace.Length],
                Math.Min(1, marginal.Rounds), -1, "Round", "Marginal log-likelihood");
        }

        string measure = fit.Options.L1 is > 0 ? "Penalised log-likelihood" : "Log-likelihood";
        return Draw(
            Start("Convergence", ResultFolder.FitMark), fit.Trace.AsSpan(), new double[fit.Trace.Length], 0, -1,
            "Sweep", measure);
    }

    private static Svg Start(string title, string generator) =>
        new(Plot.Right + 16, Plot.Bottom + 42, title, generator);

    private static string Draw(
        Svg svg, ReadOnlySpan<double> values, double[] spreads, int firstX, int chosen, string xTitle, string yTitle)
    {
        int count = values.Length;
        double least = double.MaxValue, most = double.MinValue;
        for (int at = 0; at < count; at++)
        {
            least = Math.Min(least, values[at] - spreads[at]);
            most = Math.Max(most, values[at] + spreads[at]);
        }
        var axis = new Axis(least, most);
        axis.DrawVertical(svg, Plot);
        svg.Text(9, Plot.CentreY, yTitle, turn: -90);
        svg.Text(Plot.CentreX, Plot.Bottom + 31, xTitle);
        for (int at = 0; at < count; at += TickStep(count))
            svg.Text(X(at), Plot.Bottom + 12, Wording.Grouped(firstX + at), fill: Svg.Muted);

        var line = new StringBuilder();
        for (int at = 0; at < count; at += 1 + count / MostPoints)
            line.Append(at == 0 ? 'M' : 'L').Append(Svg.Point(X(at), Y(values[at])));
        svg.Path(line.ToString(), Svg.Blue, 2);
        for (int at = 0; at < count && count <= MostMarkers; at++)
        {
            if (spreads[at] > 0)
                svg.Line(X(at), Y(values[at] - spreads[at]), X(at), Y(values[at] + spreads[at]), Svg.Blue, 1.2);
            svg.Circle(X(at), Y(values[at]), 3.5, Svg.Blue);
        }
        if (chosen >= 0)
            svg.Circle(X(chosen), Y(values[chosen]), 8, "none", Svg.Orange);
        return svg.ToString();

        double X(int at) => Plot.Left + Plot.Width * (at + 0.5) / count;
        double Y(double value) => Plot.Bottom - Plot.Height * axis.Share(value);
    }

    private static int TickStep(int count)
    {
        int step = 1;
        for (int turn = 0; count > 12L * step; turn++)
            step = turn % 3 == 1 ? step / 2 * 5 : step * 2;
        return step;
    }
}
