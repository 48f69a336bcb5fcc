using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>Lines up rows of cells.</summary>
internal static class AlignedText
{
    /// <param name="alignment">For each column, l or r.</param>
    /// <param name="rows">The cells, the header first.</param>
    public static List<string> Lines(string alignment, List<string[]> rows)
    {
        int[] widths = new int[alignment.Length];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
                widths[column] = Math.Max(widths[column], SafeText.Of(row[column]).Length);
        }
        return rows.ConvertAll(row =>
        {
            var line = new StringBuilder();
            for (int column = 0; column < row.Length; column++)
            {
                string cell = SafeText.Of(row[column]);
                if (widths[column] > 0)
                {
                    line.Append("  ").Append(
                        alignment[column] == 'r' ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]));
                }
            }
            return line.ToString().TrimEnd();
        });
    }
}
