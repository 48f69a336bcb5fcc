using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// The folder of one run's results. Files are first written under hidden names and moved into place only once
/// all are complete, so a failure or a kill leaves the earlier results whole.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    /// <summary>Stands near the top of a fit's optional files. A later run removes no file that lacks it.</summary>
    public const string FitMark = "cjmle fit";

    private const int MarkReach = 400;

    private static readonly List<ResultFolder> Unfinished = [];

    private readonly string root;
    private readonly IReadOnlyList<string> names;
    private readonly string?[] staged;
    private readonly List<string> createdFolders = [];

    private ResultFolder(string root, IReadOnlyList<string> names) =>
        (this.root, this.names, staged) = (root, names, new string?[names.Count]);

    /// <summary>Held while results move into place, which a forced exit must not cut short.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Removes half-written files before a forced exit.</summary>
    public static void DiscardAll()
    {
        using Lock.Scope whole = Gate.EnterScope();
        while (Unfinished is [.., ResultFolder last])
            last.Dispose();
    }

    /// <summary>Proves, before any work is done, that the files can be written and that none is an input.</summary>
    /// <param name="root">The folder, which need not exist.</param>
    /// <param name="written">The files that the run will write, in the order in which they appear.</param>
    /// <param name="outdated">Files that the run makes obsolete, if an earlier fit left them.</param>
    /// <param name="inputs">The files that the run reads.</param>
    public static ResultFolder Open(
        string root, IReadOnlyList<string> written, IReadOnlyList<string> outdated, IReadOnlyList<string> inputs)
    {
        if (root.Length == 0)
            throw new InvalidInputException($"{Setting.Out.AsSubject()} needs a name.");
        var folder = new ResultFolder(root, [.. written, .. outdated]);
        CommitJournal.Finish(root);
        InputGuard.Check(inputs, written.Select(folder.PathOf));
        lock (Gate)
            Unfinished.Add(folder);
        try
        {
            foreach (string path in written.Select(folder.PathOf))
            {
                if (Directory.Exists(path))
                    throw new IOException($"'{path}' is a folder.");
            }
            foreach (string parent in written
                .Select(name => Path.GetDirectoryName(Path.GetFullPath(folder.PathOf(name)))!).Distinct())
            {
                folder.Create(parent);
                File.OpenHandle(
                    Path.Combine(parent, $".{Path.GetRandomFileName()}.tmp"), FileMode.CreateNew, FileAccess.Write,
                    FileShare.None, FileOptions.DeleteOnClose).Dispose();
            }
            return folder;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            folder.Dispose();
            string cause = failure is UnauthorizedAccessException ? "permission is denied." : failure.Message;
            throw new InvalidInputException($"Cannot write to the folder '{root}': {cause}", failure);
        }
    }

    /// <summary>The folder of a run whose result is this one file.</summary>
    public static ResultFolder OpenFor(string file, IReadOnlyList<string> inputs)
    {
        string name = Path.GetFileName(file);
        if (name.Length == 0 || Directory.Exists(file))
            throw new InvalidInputException($"'{file}' is a folder, but {Setting.Out.Named()} takes a file here.");
        return Open(Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".", [name], [], inputs);
    }

    public string PathOf(string name) => Path.Combine(root, name);

    /// <summary>Writes one of the run's files out of sight. Different files may be staged at the same time.</summary>
    public void Stage(string name, Action<Stream> write)
    {
        int at = 0;
        while (names[at] != name)
            at++;
        try
        {
            AtomicFile.Stage(PathOf(name), stream =>
            {
                staged[at] = ((FileStream)stream).Name;
                write(stream);
            });
        }
        catch (IOException failure) when (staged[at] is { } hidden
            && failure.Message.Contains(hidden, StringComparison.Ordinal))
        {
            throw new IOException(
                $"Cannot write the results: {failure.Message.Replace(hidden, PathOf(name), StringComparison.Ordinal)}",
                failure);
        }
        catch (ArgumentOutOfRangeException failure)
            when (failure.ParamName == "value" && failure.Message.Contains("file length", StringComparison.Ordinal))
        {
            // This is how .NET reports a file that passes the file system's or the process's size limit.
            throw new IOException(
                $"Cannot write '{PathOf(name)}': the file is larger than the system allows.", failure);
        }
    }

    public void Stage(string name, byte[] content) => Stage(name, stream => stream.Write(content));

    public void Stage(string name, string content) => Stage(name, Encoding.UTF8.GetBytes(content));

    /// <summary>
    /// Moves the staged files into place, and removes what an earlier fit left that they do not replace.
    /// </summary>
    public void Commit(CancellationToken cancellation)
    {
        using Lock.Scope whole = Gate.EnterScope();
        cancellation.ThrowIfCancellationRequested();
        FileMove[] moves =
        [
            .. names.Select(
            (name, at) => new FileMove(name, staged[at] is { } file ? Path.GetRelativePath(root, file) : null))
                .Where(move => move.Staged is not null || IsFromFit(PathOf(move.Name))),
        ];
        CommitJournal.Commit(root, moves);
        foreach (FileMove move in moves)
        {
            if (Path.GetDirectoryName(move.Name) is { Length: > 0 } subfolder)
                DeleteIfEmpty(PathOf(subfolder));
        }
    }

    /// <summary>Discards whatever was not committed, and the folders that were made for it.</summary>
    public void Dispose()
    {
        using Lock.Scope whole = Gate.EnterScope();
        Unfinished.Remove(this);
        // If even undoing a commit failed, its journal needs the staged files.
        foreach (string? file in File.Exists(PathOf(CommitJournal.Name)) ? [] : staged)
        {
            if (File.Exists(file))
                File.Delete(file);
        }
        for (int at = createdFolders.Count - 1; at >= 0; at--)
            DeleteIfEmpty(createdFolders[at]);
    }

    private void Create(string folder)
    {
        if (Directory.Exists(folder))
            return;
        if (File.Exists(folder))
            throw new IOException($"'{folder}' is a file.");
        if (Path.GetDirectoryName(folder) is { } parent)
            Create(parent);
        Directory.CreateDirectory(folder);
        createdFolders.Add(folder);
    }

    private static void DeleteIfEmpty(string folder)
    {
        if (Directory.Exists(folder) && new DirectoryInfo(folder).LinkTarget is null
            && !Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    private static bool IsFromFit(string path)
    {
        if (!File.Exists(path))
            return false;
        using FileStream stream = File.OpenRead(path);
        byte[] top = new byte[MarkReach];
        int length = stream.ReadAtLeast(top, top.Length, throwOnEndOfStream: false);
        string text = Encoding.UTF8.GetString(top, 0, length);
        // A table has no room for the mark, and is known by its header.
        return text.Contains($"\"{FitMark}\"", StringComparison.Ordinal)
            || text.StartsWith("id,draw,", StringComparison.Ordinal)
            || text.StartsWith("item,statistic,df,p,effect,flagged,", StringComparison.Ordinal);
    }
}
