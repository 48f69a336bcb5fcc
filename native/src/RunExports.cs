using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>The general entry point in include/cjmle.h.</summary>
internal static unsafe class RunExports
{
    private const int MostBytesLeft = 64 << 20;

    /// <summary>Results are looked up, never followed, so a stray pointer is an error and not a crash.</summary>
    private static readonly ConcurrentDictionary<nint, NativeBlocks> Live = new();

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_run")]
    public static int Run(
        byte* verb, CValue* arguments, int count, delegate* unmanaged<CProgress*, void*, int> monitor, void* context,
        CValue** result)
    {
        long allocated = GC.GetTotalAllocatedBytes();
        try
        {
            Require(result, nameof(result));
            *result = null;
            SettingNames.Wording = AsArgument;
            *result = Perform(
                Text(verb, nameof(verb)), Values(arguments, count, nameof(arguments)), new(monitor, context));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
        finally
        {
            // The collector runs only when more is allocated, so the host would be left with the call's peak.
            if (GC.GetTotalAllocatedBytes() - allocated > MostBytesLeft)
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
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

    /// <summary>In a frame of its own, so that nothing of the call is reachable afterwards.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static CValue* Perform(string verb, ReadOnlySpan<CValue> arguments, CallMonitor monitor)
    {
        Verb found = Verbs.Find(verb);
        using var stop = new CancellationTokenSource();
        var call = new Call(new Arguments(verb, found.Takes, arguments), stop.Token);
        monitor.Watch(call, found.Run, stop);
        return Publish(call.Finish());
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
        : value is ['\'', .., '\''] ? value
        : !value.Split(',').All(part => double.TryParse(part, out _)) ? $"\"{value}\""
        : value.Contains(',') ? $"({value.Replace(",", ", ")})"
        : value);
}
