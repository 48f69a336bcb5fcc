namespace Cjmle.Fast.IO;

/// <summary>
/// A stepped colour scale. Blue against orange stays apart under the common kinds of colour blindness.
/// </summary>
internal sealed class Palette
{
    private readonly string[] colours;

    private Palette(int levels, int[] stops)
    {
        colours = new string[levels];
        for (int level = 0; level < levels; level++)
        {
            double place = (double)level / (levels - 1) * (stops.Length - 1);
            int stop = Math.Min((int)place, stops.Length - 2);
            int colour = 0;
            for (int shift = 0; shift < 24; shift += 8)
            {
                int from = stops[stop] >> shift & 255, to = stops[stop + 1] >> shift & 255;
                colour |= (int)Math.Round(from + (to - from) * (place - stop)) << shift;
            }
            colours[level] = "#" + colour.ToString("x6");
        }
    }

    /// <summary>From −1 through white to 1.</summary>
    public static Palette Signed { get; } = new(
        41, [0x7f3b08, 0xb35806, 0xf1a340, 0xfee0b6, 0xfafafa, 0xd1e5f0, 0x7db8d8, 0x2166ac, 0x0b3a70]);

    /// <summary>From few to many.</summary>
    public static Palette Density { get; } = new(9, [0xdcebf5, 0x7db8d8, 0x2166ac, 0x0b2f5c]);

    private static Palette Steps { get; } = new(64, [0x7f3b08, 0xe08214, 0x8c8c8c, 0x4393c3, 0x0b3a70]);

    public int Levels => colours.Length;

    public string this[int level] => colours[level];

    /// <summary>For a scale's categories: from orange at the lowest, through grey, to blue.</summary>
    public static string Ordered(int category, int categories) =>
        Steps[(Steps.Levels - 1) * category / (categories - 1)];

    public static int SignedLevel(double value) =>
        double.IsNaN(value) ? -1 : (int)Math.Round((Math.Clamp(value, -1, 1) + 1) / 2 * (Signed.Levels - 1));

    public static string InkOn(double value) =>
        Math.Abs(value) >= 0.625 ? "#fff" : Math.Abs(value) < 0.2 ? Svg.Muted : Svg.Ink;

    public static void DrawSignedKey(Svg svg, double left, double top, string title)
    {
        var bar = new Box(left + 6, top, 164, 9);
        svg.Cells(bar, 1, Signed.Levels, Signed, (_, level) => level);
        svg.Text(bar.Left, bar.Bottom + 9, "−1", fill: Svg.Muted);
        svg.Text(bar.CentreX, bar.Bottom + 9, "0", fill: Svg.Muted);
        svg.Text(bar.Right, bar.Bottom + 9, "1", fill: Svg.Muted);
        svg.Text(bar.Right + 10, bar.CentreY, title, "start", Svg.Muted);
    }
}
