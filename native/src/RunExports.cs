using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>The general entry point in include/cjmle.h.</summary>
internal static unsafe class RunExports
{
    /// <summary>Results are looked up, never followed, so a stray pointer is an error and not a crash.</summary>
    private static readonly ConcurrentDictionary<nint, NativeBlocks> Live = new();

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_run")]
    public static int Run(
        byte* verb, CValue* arguments, int count, delegate* unmanaged<CProgress*, void*, int> monitor, void* context,
        CValue** result)
    {
        try
        {
            Require(result, nameof(result));
            *result = null;
            SettingNames.Wording = AsArgument;
            string name = Text(verb, nameof(verb));
            Verb found = Verbs.Find(name);
            using var stop = new CancellationTokenSource();
            var given = new Arguments(name, found.Takes, Values(arguments, count, nameof(arguments)));
            var call = new Call(given, stop.Token);
            new CallMonitor(monitor, context).Watch(call, found.Run, stop);
            *result = Publish(call.Finish());
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_value_free")]
    public static int Free(CValue* result)
    {
        try
        {
            if (result is null)
                return Ok;
            if (!Live.TryRemove((nint)result, out NativeBlocks? memory))
                throw new InvalidInputException("The argument result is not a live result.");
            memory.Dispose();
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    private static CValue* Publish(Result result)
    {
        var memory = new NativeBlocks();
        try
        {
            CValue* root = memory.One(result.CopyTo(memory));
            Live[(nint)root] = memory;
            return root;
        }
        catch
        {
            memory.Dispose();
            throw;
        }
    }

    /// <summary>A setting as it is written in Python and R.</summary>
    private static string AsArgument(Setting setting, string? value) => $"{setting.Spelt('_')}=" + (
        value is null ? ""
        : !value.Split(',').All(part => double.TryParse(part, out _)) ? $"\"{value}\""
        : value.Contains(',') ? $"({value.Replace(",", ", ")})"
        : value);
}
