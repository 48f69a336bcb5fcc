using System.Runtime.InteropServices;
using System.Text;

namespace Cjmle.Fast.Native;

/// <summary>Checks what comes in from C, and turns exceptions into error codes on the way out.</summary>
internal static unsafe class Boundary
{
    public const int Ok = 0;
    private const int InputError = 1, IOError = 2, MemoryError = 3, InternalError = 4, CancelledError = 5;

    /// <summary>Pinned, and collected once it is replaced or its thread ends.</summary>
    [ThreadStatic]
    private static byte[]? lastError;

    [ThreadStatic]
    private static bool failed;

    public static byte* LastError =>
        lastError is not null ? Address(lastError) : Address(failed ? "There is not enough memory.\0"u8 : "\0"u8);

    public static int Fail(Exception exception)
    {
        (lastError, failed) = (null, true);
        try
        {
            lastError = Pin(exception.Message);
        }
        catch (OutOfMemoryException)
        {
            return MemoryError;
        }
        return exception switch
        {
            InvalidInputException => InputError,
            IOException or UnauthorizedAccessException => IOError,
            OutOfMemoryException => MemoryError,
            OperationCanceledException => CancelledError,
            _ => InternalError,
        };
    }

    /// <summary>The text as a C string that does not move.</summary>
    public static byte[] Pin(string text)
    {
        byte[] pinned = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, pinned);
        return pinned;
    }

    public static byte* Address(ReadOnlySpan<byte> unmoving)
    {
        fixed (byte* address = unmoving)
            return address;
    }

    public static void Require(void* pointer, string name)
    {
        if (pointer is null)
            throw new InvalidInputException($"The argument {name} is null.");
    }

    public static int Count(long count, string name) =>
        count is >= 0 and <= int.MaxValue
            ? (int)count
            : throw InvalidInputException.Of($"The size of {name} is {count}, outside 0 to {int.MaxValue}.");

    /// <summary>An array that must be there unless it is empty.</summary>
    public static Span<T> Values<T>(T* values, long count, string name)
        where T : unmanaged
    {
        if (Count(count, name) > 0)
            Require(values, name);
        return new Span<T>(values, (int)count);
    }

    /// <summary>An array that may be left out, and is then empty.</summary>
    public static Span<T> Optional<T>(T* values, long count, string name)
        where T : unmanaged => values is null ? default : Values(values, count, name);

    public static string Text(byte* text, string name)
    {
        Require(text, name);
        return Marshal.PtrToStringUTF8((nint)text)!;
    }

    public static string[]? Texts(byte** texts, int count, string name) =>
        texts is null ? null : [.. Enumerable.Range(0, count).Select(at => Text(texts[at], $"{name}[{at}]"))];
}
