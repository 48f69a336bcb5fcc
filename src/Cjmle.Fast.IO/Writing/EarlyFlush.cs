using System.Runtime.ExceptionServices;
using Microsoft.Win32.SafeHandles;

namespace Cjmle.Fast.IO;

/// <summary>
/// A staged file must reach the disk before it moves into place. This sends most of a large one there while the rest
/// is still being formatted. It does nothing for any other stream.
/// </summary>
internal sealed class EarlyFlush(Stream stream) : IDisposable
{
    private const int FewestBytes = 1 << 21;

    private Thread? thread;
    private ExceptionDispatchInfo? failure;
    private long flushed;

    /// <summary>Call between writes.</summary>
    public void Continue()
    {
        if (thread is not { IsAlive: true } && AtomicFile.IsStaged(stream) && stream.Position >= flushed + FewestBytes)
            Begin();
    }

    /// <summary>Call after the last write, to send the rest of a large file too.</summary>
    public void End()
    {
        if (thread is not null)
            Begin();
    }

    /// <summary>The system may report a failed write only once, so the last flush would not hear of it.</summary>
    public void Finish()
    {
        Dispose();
        failure?.Throw();
    }

    public void Dispose() => thread?.Join();

    private void Begin()
    {
        flushed = stream.Position;
        (SafeFileHandle file, Thread? earlier) = (((FileStream)stream).SafeFileHandle, thread);
        thread = new Thread(() =>
        {
            try
            {
                earlier?.Join();
                RandomAccess.FlushToDisk(file);
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                failure = ExceptionDispatchInfo.Capture(cause);
            }
        });
        thread.Start();
    }
}
