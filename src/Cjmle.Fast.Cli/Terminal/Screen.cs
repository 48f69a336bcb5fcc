using System.Text;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli;

/// <summary>
/// Results go to standard output; notes, errors and the progress line to standard error. No control code but a
/// terminal's carriage return is sent.
/// </summary>
internal static class Screen
{
    private static readonly Lock Turn = new();
    private static int statusWidth;

    public static void Result(IEnumerable<string> lines) =>
        Result(Encoding.UTF8.GetBytes(string.Concat(lines.Select(Line))));

    public static void Result(byte[] utf8)
    {
        lock (Turn)
            ClearStatus();
        Write(utf8, error: false);
    }

    public static void Note(string text)
    {
        lock (Turn)
        {
            ClearStatus();
            WriteError(Line(text));
        }
    }

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string message, string? details = null)
    {
        Note($"error: {message}");
        foreach (string line in details?.Split(Environment.NewLine) ?? [])
            Note(line);
    }

    /// <summary>Replaces the terminal's last line; empty text clears it.</summary>
    public static void Status(string text)
    {
        lock (Turn)
        {
            if (text.Length == 0)
            {
                ClearStatus();
                return;
            }
            WriteError("\r" + text.PadRight(statusWidth));
            statusWidth = text.Length;
        }
    }

    private static string Line(string text) => SafeText.Of(text) + Environment.NewLine;

    private static void ClearStatus()
    {
        if (statusWidth > 0)
            WriteError($"\r{new string(' ', statusWidth)}\r");
        statusWidth = 0;
    }

    private static void WriteError(string text)
    {
        try
        {
            Write(Encoding.UTF8.GetBytes(text), error: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A full or closed log must not end the run, and there is nowhere left to say so.
        }
    }

    private static void Write(byte[] utf8, bool error)
    {
        // A Windows console needs its own code page; everything else gets UTF-8, whatever the locale.
        if (OperatingSystem.IsWindows() && !(error ? Console.IsErrorRedirected : Console.IsOutputRedirected))
        {
            (error ? Console.Error : Console.Out).Write(Encoding.UTF8.GetString(utf8));
            return;
        }
        using Stream stream = error ? Console.OpenStandardError() : Console.OpenStandardOutput();
        stream.Write(utf8);
    }
}
