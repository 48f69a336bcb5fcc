using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// A drawing that stands alone as a file and inline in the page. It uses attributes only, so that any editor opens it.
/// </summary>
internal sealed class Svg
{
    public const string Ink = "#1f2933";
    public const string Muted = "#5f6b7a";
    public const string Rule = "#d9dee5";
    public const string Blue = "#2166ac";
    public const string Orange = "#b35806";

    private readonly StringBuilder text = new();

    /// <summary>A part, to be placed in a drawing.</summary>
    public Svg() { }

    public Svg(double width, double height, string title, string generator = ResultFolder.FitMark)
    {
        text.Append(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" data-generator=\"{generator}\" width=\"{N(width)}\" "
            + $"height=\"{N(height)}\" ")
            .Append($"viewBox=\"0 0 {N(width)} {N(height)}\" role=\"img\" aria-label=\"{Markup.Escape(title)}\" ")
            .Append("font-family=\"Helvetica, Arial, sans-serif\" font-size=\"11\">\n");
        Rect(0, 0, width, height, "#fff");
    }

    public string Content => text.ToString();

    /// <summary>A generous guess at a label's width, since no font is at hand to measure.</summary>
    public static double WidthOf(string label)
    {
        double width = 0;
        foreach (char character in label)
            width += character >= '\u2e80' ? 11 : char.IsUpper(character) ? 8 : 6;
        return width;
    }

    public void Rect(double x, double y, double width, double height, string fill, string stroke = "none") =>
        text.Append(
            $"<rect x=\"{N(x)}\" y=\"{N(y)}\" width=\"{N(width)}\" height=\"{N(height)}\" fill=\"{fill}\" "
            + $"stroke=\"{stroke}\"/>\n");

    public void Line(double x1, double y1, double x2, double y2, string stroke, double width = 1) =>
        Path($"M{Point(x1, y1)}L{Point(x2, y2)}", stroke, width);

    public void Path(string steps, string stroke, double width) =>
        text.Append(
            $"<path d=\"{steps}\" fill=\"none\" stroke=\"{stroke}\" stroke-width=\"{N(width)}\" "
            + $"stroke-linejoin=\"round\"/>\n");

    /// <summary>Each step of no length becomes a dot.</summary>
    public void Dots(string steps, string colour, double size) =>
        text.Append($"<path d=\"{steps}\" stroke=\"{colour}\" stroke-width=\"{N(size)}\" stroke-linecap=\"round\"/>\n");

    public void Place(double x, double y, string content) =>
        text.Append($"<g transform=\"translate({Point(x, y)})\">").Append(content).Append("</g>\n");

    public void Circle(double x, double y, double radius, string fill, string stroke = "none") =>
        text.Append(
            $"<circle cx=\"{N(x)}\" cy=\"{N(y)}\" r=\"{N(radius)}\" fill=\"{fill}\" stroke=\"{stroke}\" "
            + $"stroke-width=\"2\"/>\n");

    /// <summary>Text centred vertically on <paramref name="y"/>.</summary>
    public void Text(
        double x, double y, string label, string anchor = "middle", string fill = Ink, bool bold = false, int turn = 0)
    {
        text.Append($"<text x=\"{N(x)}\" y=\"{N(y + 4)}\" text-anchor=\"{anchor}\" fill=\"{fill}\"");
        if (bold)
            text.Append(" font-weight=\"bold\"");
        if (turn != 0)
            text.Append($" transform=\"rotate({N(turn)} {Point(x, y)})\"");
        text.Append('>').Append(Markup.Escape(label)).Append("</text>\n");
    }

    /// <summary>
    /// A grid of coloured cells, as one path for each colour. <paramref name="levelOf"/> takes a row and a column; −1
    /// leaves the cell blank.
    /// </summary>
    public void Cells(Box box, int rows, int columns, Palette palette, Func<int, int, int> levelOf)
    {
        var paths = new StringBuilder?[palette.Levels];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0, run; column < columns; column += run)
            {
                int level = levelOf(row, column);
                for (run = 1; column + run < columns && levelOf(row, column + run) == level;)
                    run++;
                if (level >= 0)
                {
                    (paths[level] ??= new()).Append('M').Append(column).Append(' ').Append(row).Append('h').Append(run)
                        .Append("v1h-").Append(run).Append('z');
                }
            }
        }
        string scale = $"{Wording.Fixed(box.Width / columns, 4)} {Wording.Fixed(box.Height / rows, 4)}";
        text.Append(
            $"<g transform=\"translate({Point(box.Left, box.Top)}) scale({scale})\" shape-rendering=\"crispEdges\">");
        for (int level = 0; level < paths.Length; level++)
        {
            if (paths[level] is { } path)
                text.Append($"<path fill=\"{palette[level]}\" d=\"").Append(path).Append("\"/>");
        }
        text.Append("</g>\n");
    }

    public static string Point(double x, double y) => $"{N(x)} {N(y)}";

    public override string ToString() => text + "</svg>\n";

    private static string N(double value) => Wording.Fixed(value, value == Math.Round(value) ? 0 : 1);
}

/// <summary>A place in a drawing.</summary>
internal sealed record Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public double CentreX => Left + Width / 2;

    public double CentreY => Top + Height / 2;
}
