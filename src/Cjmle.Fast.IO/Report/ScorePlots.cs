using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.IO;

/// <summary>
/// Histograms and pairwise density plots of the scores. Binning keeps their size independent of the number of people.
/// </summary>
internal sealed class ScorePlots
{
    public const int MostHistograms = 30, MostPairedFactors = 10;

    private const int Bins = 32, PeoplePerChunk = 4096;

    /// <summary>The bin of a person without scores.</summary>
    private const byte Unscored = Bins;

    private readonly FactorModel model;
    private readonly int factors, rows, people, reach;
    private readonly byte[] binOf;

    /// <summary>For each pair of factors, row by row of the lower triangle, the people in each cell.</summary>
    private readonly int[][] densities;

    public ScorePlots(FactorModel model, Matrix scores, WorkerPool pool)
    {
        this.model = model;
        (factors, rows) = (Math.Min(scores.Columns, MostHistograms), scores.Rows);
        int chunks = (rows + PeoplePerChunk - 1) / PeoplePerChunk;
        int[] scored = new int[chunks];
        double[] sums = new double[chunks];
        pool.Run(chunks, (chunk, _) => (scored[chunk], sums[chunk]) = SumSquares(scores, chunk));
        double squares = 0;
        for (int chunk = 0; chunk < chunks; chunk++)
            (people, squares) = (people + scored[chunk], squares + sums[chunk]);

        // Standardised scores get ±4; an anchored cohort may need more.
        reach = 2
            * (int)Math.Max(2, Math.Ceiling(1.7 * Math.Sqrt(squares / Math.Max(1.0, (double)people * scores.Columns))));
        binOf = new byte[factors * rows];
        pool.Run(chunks, (chunk, _) => Bin(scores, chunk));

        int side = Math.Min(factors, MostPairedFactors) - 1;
        densities = new int[side * (side + 1) / 2][];
        pool.Run(side * side, (cell, _) =>
        {
            (int row, int column) = (cell / side, cell % side);
            if (column <= row)
                densities[row * (row + 1) / 2 + column] = Count(column, row + 1);
        });
    }

    public string Histograms()
    {
        int across = factors <= 5 ? factors : factors is 6 or 9 ? 3 : factors <= 8 ? 4 : 5;
        double width = Math.Min(380, 960.0 / across), height = across <= 3 ? 190 : 150;
        int[] counts = new int[factors * Bins];
        int most = 1;
        for (int factor = 0; factor < factors; factor++)
        {
            foreach (byte bin in BinsOf(factor))
            {
                if (bin != Unscored)
                    most = Math.Max(most, ++counts[factor * Bins + bin]);
            }
        }

        var svg = new Svg(across * width, (factors + across - 1) / across * height, "Score histograms");
        var shares = new Axis(0, 100.0 * most / Math.Max(1, people), ticks: 3);
        for (int factor = 0; factor < factors; factor++)
        {
            var box = new Box(factor % across * width + 38, factor / across * height + 24, width - 52, height - 52);
            svg.Text(box.CentreX, box.Top - 13, Name(factor, 24), bold: true);
            shares.DrawVertical(svg, box, "%");
            for (int bin = 0; bin < Bins; bin++)
            {
                double bar = box.Height * shares.Share(100.0 * counts[factor * Bins + bin] / Math.Max(1, people));
                if (bar > 0)
                {
                    svg.Rect(
                        box.Left + box.Width * bin / Bins, box.Bottom - Math.Max(bar, 0.6), box.Width / Bins - 0.7,
                        Math.Max(bar, 0.6), Svg.Blue);
                }
            }
            for (int step = -2; step <= 2; step++)
            {
                svg.Text(
                    box.CentreX + step * box.Width / 4, box.Bottom + 11, Wording.Fixed(step * reach / 2, 0),
                    fill: Svg.Muted);
            }
        }
        return svg.ToString();
    }

    public string Pairs()
    {
        const double Left = 44, Gap = 6;
        int side = Math.Min(factors, MostPairedFactors) - 1;
        double size = Math.Min(side == 1 ? 300 : 200, 860.0 / side - Gap);
        int letters = (int)(size / 7);
        var svg = new Svg(Left + side * (size + Gap), side * (size + Gap) + 40, "Scores of each pair of factors");
        for (int row = 0; row < side; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                var box = new Box(Left + column * (size + Gap), 2 + row * (size + Gap), size, size);
                DrawDensity(svg, box, densities[row * (row + 1) / 2 + column]);
                for (int step = -1; step <= 1; step++)
                {
                    string tick = Wording.Fixed(step * reach / 2, 0);
                    if (column == 0)
                        svg.Text(box.Left - 5, box.CentreY - step * size / 4, tick, "end", Svg.Muted);
                    if (row == side - 1)
                        svg.Text(box.CentreX + step * size / 4, box.Bottom + 11, tick, fill: Svg.Muted);
                }
                if (column == 0)
                    svg.Text(10, box.CentreY, Name(row + 1, letters), bold: true, turn: -90);
                if (row == side - 1)
                    svg.Text(box.CentreX, box.Bottom + 29, Name(column, letters), bold: true);
            }
        }
        return svg.ToString();
    }

    private static void DrawDensity(Svg svg, Box box, int[] counts)
    {
        int most = 1;
        foreach (int count in counts)
            most = Math.Max(most, count);
        int[] levels = new int[counts.Length];
        for (int cell = 0; cell < counts.Length; cell++)
            levels[cell] = (int)Math.Ceiling(Math.Sqrt((double)counts[cell] / most) * Palette.Density.Levels) - 1;
        svg.Cells(box, Bins, Bins, Palette.Density, (row, column) => levels[row * Bins + column]);
        svg.Rect(box.Left, box.Top, box.Width, box.Height, "none", Svg.Rule);
    }

    private (int People, double Squares) SumSquares(Matrix scores, int chunk)
    {
        (int scored, double squares) = (0, 0);
        for (int person = chunk * PeoplePerChunk; person < Math.Min(rows, (chunk + 1) * PeoplePerChunk); person++)
        {
            ReadOnlySpan<double> row = scores.Row(person);
            if (!double.IsNaN(row[0]))
                (scored, squares) = (scored + 1, squares + MatrixMath.Dot(row, row));
        }
        return (scored, squares);
    }

    private void Bin(Matrix scores, int chunk)
    {
        for (int person = chunk * PeoplePerChunk; person < Math.Min(rows, (chunk + 1) * PeoplePerChunk); person++)
        {
            ReadOnlySpan<double> row = scores.Row(person);
            for (int factor = 0; factor < factors; factor++)
            {
                binOf[factor * rows + person] = double.IsNaN(row[0])
                    ? Unscored
                    : (byte)Math.Clamp((int)((row[factor] + reach) / (2 * reach) * Bins), 0, Bins - 1);
            }
        }
    }

    private int[] Count(int across, int up)
    {
        int[] counts = new int[Bins * Bins];
        ReadOnlySpan<byte> xs = BinsOf(across), ys = BinsOf(up);
        for (int person = 0; person < xs.Length; person++)
        {
            if (xs[person] != Unscored)
                counts[(Bins - 1 - ys[person]) * Bins + xs[person]]++;
        }
        return counts;
    }

    private ReadOnlySpan<byte> BinsOf(int factor) => binOf.AsSpan(factor * rows, rows);

    private string Name(int factor, int length) => Wording.Shorten(model.FactorNames[factor], length);
}
