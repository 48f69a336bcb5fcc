namespace Cjmle.Fast.IO;

/// <summary>One step of a <see cref="CommitJournal"/>. Names are relative to the folder.</summary>
/// <param name="Name">The file that changes.</param>
/// <param name="Staged">The hidden file that takes its place; null to remove it.</param>
internal sealed record FileMove(string Name, string? Staged)
{
    public string Backup(string root) =>
        Path.Combine(root, Path.GetDirectoryName(Name)!, $".{Path.GetFileName(Name)}.old");

    /// <summary>A file that is replaced is never absent, since a service may be watching it.</summary>
    public void Make(string root)
    {
        string path = Path.Combine(root, Name);
        File.Delete(Backup(root));
        if (Staged is null)
            File.Move(path, Backup(root));
        else if (File.Exists(path))
            File.Replace(Path.Combine(root, Staged), path, Backup(root));
        else
            File.Move(Path.Combine(root, Staged), path);
    }

    /// <summary>The new file is staged again, so that a kill meanwhile still leaves a set to complete.</summary>
    public void Undo(string root)
    {
        string path = Path.Combine(root, Name);
        if (Staged is null)
            File.Move(Backup(root), path);
        else if (File.Exists(Backup(root)))
            File.Replace(Backup(root), path, Path.Combine(root, Staged));
        else
            File.Move(path, Path.Combine(root, Staged));
    }
}
