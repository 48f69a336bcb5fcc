namespace Cjmle.Fast.IO;

/// <summary>A range widened to round ticks.</summary>
internal sealed class Axis
{
    private readonly double low, step;
    private readonly int steps;

    public Axis(double least, double most, int ticks = 5)
    {
        double span = Math.Max(most - least, 1e-6 * Math.Max(1, Math.Abs(most)));
        double power = Math.Pow(10, Math.Floor(Math.Log10(span / ticks))), rough = span / ticks / power;
        step = power * (rough <= 1 ? 1 : rough <= 2 ? 2 : rough <= 5 ? 5 : 10);
        low = Math.Floor(least / step) * step;
        steps = Math.Max(1, (int)Math.Ceiling((most - low) / step));
    }

    /// <summary>Where a value lies, from 0 to 1.</summary>
    public double Share(double value) => (value - low) / (steps * step);

    /// <summary>Labels the ticks to the left of the box and rules a line across it at each.</summary>
    public void DrawVertical(Svg svg, Box box, string unit = "")
    {
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(step) - 1e-9));
        for (int tick = 0; tick <= steps; tick++)
        {
            double y = box.Bottom - box.Height * tick / steps;
            svg.Line(box.Left, y, box.Right, y, tick == 0 ? Svg.Muted : Svg.Rule);
            svg.Text(box.Left - 6, y, Wording.Grouped(low + tick * step, decimals) + unit, "end", Svg.Muted);
        }
    }
}
