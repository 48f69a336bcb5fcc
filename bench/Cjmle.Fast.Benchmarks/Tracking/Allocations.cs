using System.Linq.Expressions;
using BenchmarkDotNet.Parameters;
using BenchmarkDotNet.Running;

namespace Cjmle.Fast.Benchmarks;

/// <summary>
/// The managed bytes that a benchmark allocates on all threads. In process, BenchmarkDotNet's own count includes
/// a few kilobytes of its own, and so cannot show that a sweep allocates nothing.
/// </summary>
internal static class Allocations
{
    private const int Calls = 3;

    public static long Of(BenchmarkCase benchmark)
    {
        Descriptor parts = benchmark.Descriptor;
        object instance = Activator.CreateInstance(parts.Type)!;
        foreach (ParameterInstance setting in benchmark.Parameters.Items)
            parts.Type.GetProperty(setting.Name)!.SetValue(instance, setting.Value);

        // Reflection would box the result.
        Action call = Expression.Lambda<Action>(Expression.Call(Expression.Constant(instance), parts.WorkloadMethod))
            .Compile();
        parts.GlobalSetupMethod?.Invoke(instance, null);
        long fewest = long.MaxValue;
        for (int repeat = 0; repeat < Calls; repeat++)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            call();
            fewest = Math.Min(fewest, GC.GetTotalAllocatedBytes(precise: true) - before);
        }
        parts.GlobalCleanupMethod?.Invoke(instance, null);
        return (fewest + parts.OperationsPerInvoke - 1) / parts.OperationsPerInvoke;
    }
}
