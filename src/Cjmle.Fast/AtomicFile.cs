namespace Cjmle.Fast;

/// <summary>Replaces a file in one step, so that a crash or a full disk leaves the earlier one whole.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string staged = Stage(path, write);
        try
        {
            File.Move(staged, path, overwrite: true);
        }
        finally
        {
            File.Delete(staged);
        }
    }

    /// <summary>Whether a stream is one that <see cref="Stage"/> gives.</summary>
    public static bool IsStaged(Stream stream) =>
        stream is FileStream file && Path.GetFileName(file.Name.AsSpan()) is ['.', .., '.', 't', 'm', 'p'];

    /// <summary>Writes a hidden file beside <paramref name="path"/> for the caller to move into place.</summary>
    public static string Stage(string path, Action<Stream> write)
    {
        string full = Path.GetFullPath(path);
        string staged = Path.Combine(
            Path.GetDirectoryName(full)!, $".{Path.GetFileName(full)}.{Path.GetRandomFileName()}.tmp");
        var stream = new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            return staged;
        }
        catch
        {
            File.Delete(staged);
            throw;
        }
    }
}
