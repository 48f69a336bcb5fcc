using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>One result file: replaced in one step, unless it is a stream that cannot be replaced.</summary>
internal static class OutputFile
{
    public static void Write(string path, IReadOnlyList<string> inputs, Action<Stream> write)
    {
        using (Stream? stream = OpenStream(path))
        {
            if (stream is not null)
            {
                write(stream);
                return;
            }
        }
        using ResultFolder folder = ResultFolder.OpenFor(path, inputs);
        folder.Stage(Path.GetFileName(path), write);
        folder.Commit(Interruption.Token);
    }

    /// <summary>Standard output, a device or a pipe; null for an ordinary file.</summary>
    private static Stream? OpenStream(string path)
    {
        if (path is "-" or "/dev/stdout")
            return Console.OpenStandardOutput();
        bool isDevice = Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd";
        // A named pipe looks like an empty file until it is opened.
        if (new FileInfo(path) is not { Exists: true } file || (!isDevice && (file.Length > 0 || file.IsReadOnly)))
            return null;
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }
}
