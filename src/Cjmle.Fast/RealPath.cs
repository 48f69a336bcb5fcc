namespace Cjmle.Fast;

/// <summary>Follows links as the system does. .NET takes .. as text, which is wrong after a link to a folder.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>The full path with no link in it. The file need not exist.</summary>
    public static string Of(string path)
    {
        int links = 0;
        return Follow(Environment.CurrentDirectory, path, ref links);
    }

    private static string Follow(string from, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "", reached = root.Length > 0 ? root : from;
        foreach (string step in path[root.Length..].Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar))
        {
            string next = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(reached, step)));
            reached = new FileInfo(next).LinkTarget is { } target && links++ < MostLinks
                ? Follow(reached, target, ref links) : next;
        }
        return reached;
    }
}
