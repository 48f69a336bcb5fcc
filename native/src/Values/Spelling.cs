namespace Cjmle.Fast.Native;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>Null if none is near enough to be likely.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string lower = name.ToLowerInvariant();
        return known.Select(other => (Name: other, Edits: Edits(lower, other)))
            .Where(other => other.Edits <= Math.Max(2, name.Length / 3) && other.Edits < name.Length)
            .OrderBy(other => other.Edits).Select(other => other.Name).FirstOrDefault();
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int at = 1; at < row.Length; at++)
            {
                int replaced = diagonal + (letter == to[at - 1] ? 0 : 1);
                (diagonal, row[at]) = (row[at], Math.Min(replaced, Math.Min(row[at], row[at - 1]) + 1));
            }
        }
        return row[^1];
    }
}
