namespace Cjmle.Fast.IO;

/// <summary>The loadings and the factor correlations as coloured grids.</summary>
internal static class HeatMaps
{
    private const double PageWidth = 960, RowHeight = 17, KeyHeight = 44, KeyWidth = 310, PanelGap = 28;
    private const int MostNamedRows = 120, MostNumberedColumns = 16, MostRows = 600, MostCells = 20_000;

    /// <summary>Whether each item gets a row with its name. Longer tests are drawn as thin bands.</summary>
    public static bool NamesItems(Findings findings) => findings.ItemsByFactor.Length <= MostNamedRows;

    public static string Loadings(FitOutcome run, Findings findings) =>
        NamesItems(findings) ? NamedRows(run, findings) : Bands(run, findings);

    public static string Correlations(FactorModel model)
    {
        int factors = model.Factors;
        var columns = new Columns(model, Math.Min(64, 760.0 / factors));
        double height = Math.Min(30, columns.Width);
        var grid = new Box(columns.LongestName + 10, columns.HeadHeight, factors * columns.Width, factors * height);
        var svg = new Svg(
            Math.Max(grid.Right + columns.Overhang, grid.Left + 250), grid.Bottom + KeyHeight, "Factor correlations");
        columns.DrawHeads(svg, grid);
        DrawValues(svg, grid, factors, factors, (row, column) =>
            column <= row ? model.FactorCorrelations[row, column] : double.NaN);
        for (int factor = 0; factor < factors; factor += columns.NameStep)
            svg.Text(grid.Left - 6, grid.Top + (factor + 0.5) * height, columns.Names[factor], "end", bold: true);
        Palette.DrawSignedKey(svg, grid.Left, grid.Bottom + 14, "Correlation");
        return svg.ToString();
    }

    private static string NamedRows(FitOutcome run, Findings findings)
    {
        int[] order = findings.ItemsByFactor;
        int factors = run.Fit.Model.Factors;
        string[] names = new string[order.Length];
        double nameWidth = 0;
        for (int row = 0; row < order.Length; row++)
        {
            names[row] = Wording.Shorten(run.ItemName(order[row]), 32);
            nameWidth = Math.Max(nameWidth, Svg.WidthOf(names[row]) + 10);
        }

        int panels = Math.Max(1, Math.Min(
            (int)((PageWidth + PanelGap) / (nameWidth + factors * 42 + PanelGap)),
            order.Length <= 30 ? 1 : (order.Length + 19) / 20));
        var columns = new Columns(
            run.Fit.Model,
            Math.Min(76, Math.Floor((PageWidth + PanelGap - 2) / panels - PanelGap - nameWidth) / factors));
        double panelWidth = nameWidth + factors * columns.Width + PanelGap;
        int rowsPerPanel = (order.Length + panels - 1) / panels;
        double bottom = columns.HeadHeight + rowsPerPanel * RowHeight;
        var svg = new Svg(
            Math.Max(panels * panelWidth - PanelGap + columns.Overhang, nameWidth + KeyWidth), bottom + KeyHeight,
            "Standardised loadings");
        for (int panel = 0, first = 0; first < order.Length; panel++, first += rowsPerPanel)
        {
            int rows = Math.Min(rowsPerPanel, order.Length - first);
            var grid = new Box(
                panel * panelWidth + nameWidth, columns.HeadHeight, factors * columns.Width, rows * RowHeight);
            columns.DrawHeads(svg, grid);
            DrawValues(
                svg, grid, rows, factors, (row, factor) => run.Fit.StandardizedLoadings[order[first + row], factor]);
            for (int row = 0, at = first; row < rows; row++, at++)
            {
                double top = grid.Top + row * RowHeight;
                svg.Text(grid.Left - 6, top + RowHeight / 2, names[at], "end");
                if (row > 0 && findings.MainFactor[order[at]] != findings.MainFactor[order[at - 1]])
                    svg.Line(grid.Left, top, grid.Right, top, Svg.Ink);
            }
        }
        Palette.DrawSignedKey(svg, nameWidth, bottom + 14, "Standardised loading");
        return svg.ToString();
    }

    private static string Bands(FitOutcome run, Findings findings)
    {
        int[] order = findings.ItemsByFactor;
        int factors = run.Fit.Model.Factors;
        int rows = Math.Min(order.Length, Math.Min(MostRows, MostCells / factors));
        var columns = new Columns(run.Fit.Model, Math.Min(110, 780.0 / factors));
        var grid = new Box(
            columns.LongestName + 100, columns.HeadHeight, factors * columns.Width,
            rows * Math.Floor((double)MostRows / rows));
        var svg = new Svg(
            Math.Max(grid.Right + columns.Overhang, grid.Left + KeyWidth), grid.Bottom + KeyHeight,
            "Standardised loadings");
        columns.DrawHeads(svg, grid);
        // Items are sampled, not averaged: a mean would cancel reverse-keyed items.
        svg.Cells(grid, rows, factors, Palette.Signed, (row, factor) =>
            Palette.SignedLevel(run.Fit.StandardizedLoadings[order[(long)row * order.Length / rows], factor]));
        for (int first = 0, end; first < order.Length; first = end)
        {
            int factor = findings.MainFactor[order[first]];
            for (end = first; end < order.Length && findings.MainFactor[order[end]] == factor;)
                end++;
            double top = grid.Top + grid.Height * first / order.Length,
                height = grid.Height * (end - first) / order.Length;
            if (height < 11)
                continue;
            svg.Line(grid.Left - 6, top, grid.Right, top, Svg.Ink, 0.7);
            svg.Text(
                grid.Left - 8, top + height / 2, $"{columns.Names[factor]}: {Wording.Count(end - first, "item")}",
                "end");
        }
        Palette.DrawSignedKey(svg, grid.Left, grid.Bottom + 14, "Standardised loading");
        return svg.ToString();
    }

    private static void DrawValues(Svg svg, Box grid, int rows, int columns, Func<int, int, double> valueOf)
    {
        svg.Cells(grid, rows, columns, Palette.Signed, (row, column) => Palette.SignedLevel(valueOf(row, column)));
        for (int row = 0; row < rows && columns <= MostNumberedColumns; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                double value = valueOf(row, column);
                if (!double.IsNaN(value))
                {
                    svg.Text(
                        grid.Left + (column + 0.5) * grid.Width / columns, grid.Top + (row + 0.5) * grid.Height / rows,
                        Wording.Fixed(value), fill: Palette.InkOn(value));
                }
            }
        }
    }

    /// <summary>
    /// The factors' names above a grid: slanted where they do not fit, and thinned out where the columns are narrow.
    /// </summary>
    private sealed class Columns
    {
        public Columns(FactorModel model, double width)
        {
            Width = width;
            Names = [.. model.FactorNames.Select(name => Wording.Shorten(name, 20))];
            foreach (string name in Names)
                LongestName = Math.Max(LongestName, 1.1 * Svg.WidthOf(name));
        }

        public string[] Names { get; }

        public double Width { get; }

        public double LongestName { get; }

        public int NameStep => (int)Math.Ceiling(16 / Width);

        public double HeadHeight => Slanted ? 0.71 * LongestName + 16 : 20;

        public double Overhang => Slanted ? 0.71 * LongestName : 2;

        private bool Slanted => LongestName > Width - 2;

        public void DrawHeads(Svg svg, Box grid)
        {
            for (int factor = 0; factor < Names.Length; factor += NameStep)
            {
                svg.Text(
                    grid.Left + (factor + 0.5) * Width, grid.Top - 9, Names[factor], Slanted ? "start" : "middle",
                    bold: true, turn: Slanted ? -45 : 0);
            }
        }
    }
}
