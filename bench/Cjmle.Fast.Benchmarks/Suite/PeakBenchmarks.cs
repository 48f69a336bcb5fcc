using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The most float32 arithmetic that one core can do: independent multiply-adds in registers.</summary>
public class PeakBenchmarks
{
    private const int Chains = 12;

    /// <summary>The floating-point operations in one call.</summary>
    internal const int Operations = 2 * Chains << 22;

    public static IEnumerable<string> Kernels => KernelSet.Supported.Select(kernels => kernels.Name);

    [ParamsSource(nameof(Kernels))]
    public string Kernel { get; set; } = "";

    [Benchmark]
    public float MultiplyAdd() => Kernel switch
    {
        "avx512" => Chain<Avx512Lanes>(1e-3f),
        "avx2" => Chain<Avx2Lanes>(1e-3f),
        _ => Chain<PortableLanes>(1e-3f),
    };

    internal static string NameFor(string kernel) => $"Peak.{nameof(MultiplyAdd)}({kernel})";

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static float Chain<TLanes>(float seed)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // Different starting values keep the compiler from merging the chains.
        TLanes x = seed, a = x + x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x,
            i = h + x, j = i + x, k = j + x, l = k + x;
        for (int step = Operations / (2 * Chains * TLanes.Count); step > 0; step--)
        {
            (a, b, c) = (TLanes.MultiplyAdd(x, x, a), TLanes.MultiplyAdd(x, x, b), TLanes.MultiplyAdd(x, x, c));
            (d, e, f) = (TLanes.MultiplyAdd(x, x, d), TLanes.MultiplyAdd(x, x, e), TLanes.MultiplyAdd(x, x, f));
            (g, h, i) = (TLanes.MultiplyAdd(x, x, g), TLanes.MultiplyAdd(x, x, h), TLanes.MultiplyAdd(x, x, i));
            (j, k, l) = (TLanes.MultiplyAdd(x, x, j), TLanes.MultiplyAdd(x, x, k), TLanes.MultiplyAdd(x, x, l));
        }
        return TLanes.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
