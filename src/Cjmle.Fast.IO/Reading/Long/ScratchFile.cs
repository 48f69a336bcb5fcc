namespace Cjmle.Fast.IO;

/// <summary>Room on disk for what would otherwise grow in memory.</summary>
internal static class ScratchFile
{
    /// <summary>
    /// The file loses its name at once, so nothing is left however the process ends. Without a temporary folder to
    /// write in, memory has to do.
    /// </summary>
    public static Stream Open()
    {
        try
        {
            string path = Path.GetTempFileName();
            var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 12);
            File.Delete(path);
            return file;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return new MemoryStream();
        }
    }
}
