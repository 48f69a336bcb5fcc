using System.Runtime.InteropServices;

namespace Cjmle.Fast.Native.Tests;

/// <summary>Calls the export <c>cjmle_run</c> in this process. <see cref="Given"/> says what a value may be.</summary>
internal static unsafe class Native
{
    public const int InputError = 1, Cancelled = 5;

    /// <summary>Each monitor is called on the thread that started its run.</summary>
    [ThreadStatic]
    private static Func<Call.Standing, bool>? asksToStop;

    public static string LastError => Marshal.PtrToStringUTF8((nint)Boundary.LastError)!;

    public static Tree Run(string verb, params (string Name, object? Value)[] arguments)
    {
        (int code, string message, Tree? result) = Try(verb, null, arguments);
        Assert.True(code == 0, message);
        return result!;
    }

    /// <summary>The message of a run that must end in an input error.</summary>
    public static string Refusal(string verb, params (string Name, object? Value)[] arguments)
    {
        (int code, string message, _) = Try(verb, null, arguments);
        Assert.True(code == InputError, $"The code is {code}. {message}");
        return message;
    }

    /// <summary>The monitor returns true to stop the work.</summary>
    public static (int Code, string Message, Tree? Result) Try(
        string verb, Func<Call.Standing, bool>? monitor, params (string Name, object? Value)[] arguments)
    {
        delegate* unmanaged<byte*, CValue*, int, delegate* unmanaged<CProgress*, void*, int>, void*, CValue**, int>
            run = &RunExports.Run;
        using var memory = new NativeBlocks();
        CValue* values = memory.Copy([.. arguments.Select(given => Given.Write(given.Name, given.Value, memory))]);
        CValue* result;
        int code = run(memory.Text(verb), values, arguments.Length, Monitor(monitor), null, &result);
        if (code != 0)
            return (code, LastError, null);
        var tree = new Tree(*result);
        Assert.Equal(0, Free(result));
        return (code, "", tree);
    }

    public static int Free(CValue* result) => ((delegate* unmanaged<CValue*, int>)&RunExports.Free)(result);

    public static delegate* unmanaged<CProgress*, void*, int> Monitor(Func<Call.Standing, bool>? monitor)
    {
        asksToStop = monitor;
        return monitor is null ? null : &Ask;
    }

    [UnmanagedCallersOnly]
    private static int Ask(CProgress* progress, void* _) => asksToStop!(new(
        Marshal.PtrToStringUTF8((nint)progress->Phase)!, Marshal.PtrToStringUTF8((nint)progress->Text)!, progress->Step,
        progress->ExpectedSteps, progress->LogLikelihood)) ? 1 : 0;
}
