using System.Text;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.IO;

/// <summary>Along each factor: how precisely it is measured, and where the people and the items lie.</summary>
internal sealed class ScalePlots
{
    public const int MostFactors = 12;

    private const int Points = 40, Bins = 40, RowHeight = 180, MostNamed = 40;

    /// <summary>Larger standard errors leave the plot.</summary>
    private const double LargestError = 1.5;

    private readonly FactorModel model;
    private readonly Population population;
    private readonly int factors;

    /// <summary>For each factor, whole numbers about four standard deviations to each side.</summary>
    private readonly (double Low, double High)[] stretches;

    /// <summary>For each factor, the information at even steps along its stretch, and the people in each bin.</summary>
    private readonly double[][] informations, people;

    public ScalePlots(FactorModel model, TestInformation information, Matrix scores, WorkerPool pool)
    {
        (this.model, population, factors) = (model, information.Population, Math.Min(model.Factors, MostFactors));
        stretches = new (double, double)[factors];
        (informations, people) = (new double[factors][], new double[factors][]);
        pool.Run(factors, (factor, _) =>
        {
            double centre = Math.Round(population.Mean[factor]);
            double reach = 2 * Math.Max(2, Math.Ceiling(1.7 * Math.Sqrt(population.Covariance[factor, factor])));
            stretches[factor] = (centre - reach, centre + reach);
            double[] places = new double[Points + 1], counts = new double[Bins];
            for (int point = 0; point <= Points; point++)
                places[point] = centre - reach + 2 * reach * point / Points;
            for (int person = 0; person < scores.Rows; person++)
            {
                if (scores[person, factor] is double score and not double.NaN)
                    counts[BinOf(factor, score)]++;
            }
            (informations[factor], people[factor]) = (information.Along(factor, places), counts);
        });
    }

    public string Information()
    {
        int across = factors == 1 ? 1 : 2;
        double width = 480.0 / across;
        var svg = new Svg(960, (factors + across - 1) / across * RowHeight, "Test information and standard error");
        for (int factor = 0; factor < factors; factor++)
        {
            double[] along = informations[factor];
            var box = new Box(factor % across * 480 + 36, factor / across * RowHeight + 24, width - 52, RowHeight - 56);
            Curve(svg, box, factor, "information", along, Most(along), Svg.Blue);
            Curve(
                svg, box with { Left = box.Left + width }, factor, "standard error",
                Array.ConvertAll(along, value => 1 / Math.Sqrt(value)),
                Math.Max(LargestError, 2 / Math.Sqrt(Most(along) + 1e-6)),
                Svg.Orange);
        }

        return svg.ToString();
    }

    /// <summary>People above the axis, and below it the items whose main factor it is.</summary>
    public string Map(int[] mainFactor)
    {
        int across = Math.Min(factors, 2), height = RowHeight + 70;
        double width = 960.0 / across;
        var svg = new Svg(960, (factors + across - 1) / across * height, "People and item difficulties");
        for (int factor = 0; factor < factors; factor++)
        {
            var box = new Box(factor % across * width + 16, factor / across * height + 24, width - 32, 86);
            Box under = box with { Top = box.Bottom + 22, Height = height - 24 - 86 - 34 };
            double[] steps = new double[Bins];
            List<(string Name, double Place)> items = Difficulties(factor, mainFactor);
            items.ForEach(item => steps[BinOf(factor, item.Place)]++);
            svg.Text(
                box.Left, box.Top - 10, $"{Name(factor)}: people above, item difficulties below", "start", bold: true);
            Bars(svg, box, people[factor], Svg.Blue, isUp: true);
            Ticks(svg, box, factor);
            svg.Line(box.Left, box.Bottom, box.Right, box.Bottom, Svg.Muted);
            if (items.Count > MostNamed || !TryName(svg, under, factor, items))
                Bars(svg, under, steps, Svg.Orange, isUp: false);
        }

        return svg.ToString();
    }

    private static double Most(double[] values)
    {
        double most = 0;
        foreach (double value in values)
            most = value > most ? value : most;
        return most;
    }

    private static void Bars(Svg svg, Box box, double[] counts, string colour, bool isUp)
    {
        double most = Most(counts);
        for (int bin = 0; bin < Bins; bin++)
        {
            if (counts[bin] > 0 && Math.Max(0.6, box.Height * counts[bin] / most) is double bar)
            {
                svg.Rect(box.Left + box.Width * bin / Bins, isUp ? box.Bottom - bar : box.Top, box.Width / Bins - 1,
                    bar, colour);
            }
        }
    }

    /// <summary>Where each step is as likely as not, guessing apart, with the other factors at their means.</summary>
    private List<(string Name, double Place)> Difficulties(int factor, int[] mainFactor)
    {
        List<(string, double)> steps = [];
        double[] mean = population.Mean;
        for (int at = 0; at < mainFactor.Length; at++)
        {
            ItemParameters item = model.Items[at];
            if (mainFactor[at] != factor || item.Loadings[factor] == 0)
                continue;
            for (int step = 0; step < item.Intercepts.Length; step++)
            {
                string mark = item.Intercepts.Length > 1 ? $" ≥{item.Categories[step + 1]}" : "";
                double atMean = item.Intercepts[step] + ItemFamily.Predictor(item, mean);
                steps.Add((Wording.Shorten(item.Name, 12) + mark, mean[factor] - atMean / item.Loadings[factor]));
            }
        }

        return steps;
    }

    /// <summary>
    /// Puts each name on the first line that has room. False, with nothing drawn, if the lines run out.
    /// </summary>
    private bool TryName(Svg svg, Box box, int factor, List<(string Name, double Place)> items)
    {
        const int LineHeight = 13;
        double[] ends = new double[(int)box.Height / LineHeight];
        List<(double X, int Line, string Name, bool IsLeft)> placed = [];
        foreach ((string name, double place) in items.OrderBy(item => item.Place))
        {
            double x = box.Left + box.Width * Share(factor, place), width = Svg.WidthOf(name) + 12;
            bool isLeft = x + width > box.Right + 14;
            int line = Array.FindIndex(ends, end => end <= (isLeft ? x - width : x));
            if (line < 0)
                return false;
            ends[line] = isLeft ? x + 8 : x + width;
            placed.Add((x, line, name, isLeft));
        }

        foreach ((double x, int line, string name, bool isLeft) in placed)
        {
            svg.Circle(x, box.Top + (line + 0.5) * LineHeight, 3, Svg.Orange);
            svg.Text(x + (isLeft ? -5 : 5), box.Top + (line + 0.5) * LineHeight, name, isLeft ? "end" : "start");
        }

        return true;
    }

    private void Curve(Svg svg, Box box, int factor, string title, double[] values, double most, string colour)
    {
        var axis = new Axis(0, most, ticks: 3);
        axis.DrawVertical(svg, box);
        svg.Text(box.Left, box.Top - 13, $"{Name(factor)}: {title}", "start", bold: true);
        Ticks(svg, box, factor);
        var path = new StringBuilder();
        for (int point = 0; point <= Points; point++)
        {
            if (axis.Share(values[point]) <= 1)
            {
                path.Append(point > 0 && axis.Share(values[point - 1]) <= 1 ? 'L' : 'M')
                    .Append(Svg.Point(
                        box.Left + box.Width * point / Points, box.Bottom - box.Height * axis.Share(values[point])));
            }
        }

        svg.Path(path.ToString(), colour, 2);
    }

    private void Ticks(Svg svg, Box box, int factor)
    {
        (double low, double high) = stretches[factor];
        for (int tick = 0; tick <= 4; tick++)
        {
            svg.Text(
                box.Left + box.Width * tick / 4, box.Bottom + 11, Wording.Fixed(low + (high - low) * tick / 4, 0),
                fill: Svg.Muted);
        }
    }

    private double Share(int factor, double score)
    {
        (double low, double high) = stretches[factor];
        return Math.Clamp((score - low) / (high - low), 0, 1);
    }

    private int BinOf(int factor, double score) => Math.Min(Bins - 1, (int)(Bins * Share(factor, score)));

    private string Name(int factor) => Wording.Shorten(model.FactorNames[factor], 16);
}
