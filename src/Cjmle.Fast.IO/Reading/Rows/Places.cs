namespace Cjmle.Fast.IO;

/// <summary>
/// A row's place among the input files as one number that rises through them. A file read in byte ranges has
/// no row numbers to hand, so its places are offsets, and lines are counted only when a message needs one.
/// </summary>
internal sealed class Places(IReadOnlyList<TableSource> sources, bool namesFile)
{
    private const int FileShift = 46;
    private const long IsOffset = 1L << (FileShift - 1);

    public static long OfRow(int file, long row) => (long)file << FileShift | row;

    public static long OfOffset(int file, long offset) => OfRow(file, IsOffset | offset);

    /// <summary>Some languages count rows from 0, so this says how it counts.</summary>
    public static string InMemory(long row) => $"Row {Phrases.Number(row)} (counted from 1)";

    /// <summary>Such as "Row 12", as an editor numbers it.</summary>
    public string Describe(long place)
    {
        TableSource source = sources[(int)(place >> FileShift)];
        long position = place & IsOffset - 1;
        if (source.Path is not { } path)
            return InMemory(position) + (namesFile ? " of " + source.Name : "");
        string row = "Row " + Phrases.Number((place & IsOffset) == 0 ? position : LineAt(path, position));
        return namesFile ? $"{row} of '{path}'" : row;
    }

    private static long LineAt(string path, long offset)
    {
        using var file = new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        byte[] block = new byte[1 << 16];
        long line = 1;
        for (int read; (read = file.Read(block, 0, (int)Math.Min(block.Length, offset))) > 0; offset -= read)
            line += block.AsSpan(0, read).Count((byte)'\n');
        return line;
    }
}
