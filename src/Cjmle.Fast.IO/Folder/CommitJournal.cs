using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>
/// Replaces a set of files as one. The list of moves is on disk while they are made, so a failure can undo them, and
/// after a kill the next command that uses the folder completes them.
/// </summary>
internal static class CommitJournal
{
    public const string Name = ".cjmle-commit";
    private const int MostWaits = 100, WaitMilliseconds = 50;

    /// <summary>Hears of a repair. A front end sets this once, before any work.</summary>
    public static Action<string>? Warn { get; set; }

    /// <summary>Makes all the moves, or leaves the earlier files as they were.</summary>
    public static void Commit(string root, IReadOnlyList<FileMove> moves)
    {
        if (moves is [{ Staged: { } staged } only])
        {
            File.Move(Path.Combine(root, staged), Path.Combine(root, only.Name), overwrite: true);
            return;
        }
        using FileStream journal = Lock(root, FileMode.OpenOrCreate)!;
        Complete(root, journal);
        journal.SetLength(0);
        journal.Write(
            Encoding.UTF8.GetBytes(string.Concat(moves.Select(move => $"{move.Name}\t{move.Staged}\n")) + '\n'));
        journal.Flush(flushToDisk: true);
        int done = 0;
        try
        {
            for (; done < moves.Count; done++)
                moves[done].Make(root);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            foreach (FileMove move in moves.Take(done).Reverse())
                move.Undo(root);
            Close(root, journal, moves);
            throw new IOException(
                $"Cannot replace '{Path.Combine(root, moves[done].Name)}', which may be locked or open in another "
                + $"program; the earlier results are as they were.",
                failure);
        }
        Close(root, journal, moves);
    }

    /// <summary>Before a file is read, completes any set that a killed run left half replaced beside it.</summary>
    public static void FinishBeside(string path) => Finish(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);

    public static void Finish(string root)
    {
        if (!File.Exists(Path.Combine(root, Name)))
            return;
        try
        {
            using FileStream? journal = Lock(root, FileMode.Open);
            if (journal is not null)
                Close(root, journal, Complete(root, journal));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"A run was killed while it replaced the results in '{root}', which are now of two runs and cannot be "
                + $"completed: {failure.Message}",
                failure);
        }
    }

    /// <summary>Waits for a live run to finish its moves. Null if it then has removed the journal.</summary>
    private static FileStream? Lock(string root, FileMode mode)
    {
        for (int waits = 0; ; waits++)
        {
            try
            {
                // Windows lets an open file be deleted only if it is shared for that; elsewhere sharing weakens the
                // lock.
                FileShare share = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;
                return new FileStream(Path.Combine(root, Name), mode, FileAccess.ReadWrite, share, bufferSize: 0);
            }
            catch (FileNotFoundException)
            {
                return null;
            }
            catch (IOException) when (waits < MostWaits)
            {
                Thread.Sleep(WaitMilliseconds);
            }
        }
    }

    /// <summary>A list without its closing blank line was cut off before any move.</summary>
    private static FileMove[] Complete(string root, FileStream journal)
    {
        string text = new StreamReader(journal, leaveOpen: true).ReadToEnd();
        FileMove[] moves =
        [
            .. from line in text.EndsWith("\n\n", StringComparison.Ordinal) ? text.Split('\n') : []
               let names = line.Split('\t')
               where names.Length == 2
                   && !names.Any(name => Path.IsPathRooted(name) || name.Contains("..", StringComparison.Ordinal))
               select new FileMove(names[0], names[1].Length > 0 ? names[1] : null),
        ];
        foreach (FileMove move in moves.Where(move => File.Exists(Path.Combine(root, move.Staged ?? move.Name))))
            move.Make(root);
        if (moves.Length > 0)
            Warn?.Invoke($"A killed run had left '{root}' half replaced; its results are now complete.");
        return moves;
    }

    private static void Close(string root, FileStream journal, IEnumerable<FileMove> moves)
    {
        journal.SetLength(0);
        File.Delete(Path.Combine(root, Name));
        foreach (string backup in moves.Select(move => move.Backup(root)).Where(File.Exists))
            File.Delete(backup);
    }
}
