using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>The kernels of one instruction set, and the registry of them.</summary>
internal abstract class KernelSet(string name)
{
    public const string Variable = "CJMLE_KERNEL";
    private static KernelSet? current;

    /// <summary>Those that this processor can run, fastest first.</summary>
    public static IReadOnlyList<KernelSet> Supported { get; } = FindSupported();

    public static KernelSet Current => current ??= Choose(Environment.GetEnvironmentVariable(Variable));

    public string Name => name;

    /// <summary>The lanes in a vector.</summary>
    public abstract int Width { get; }

    public static KernelSet Choose(string? requested)
    {
        // Processors that slow down under 512-bit code report it as not accelerated.
        if (string.IsNullOrEmpty(requested))
            return Supported[Avx512F.IsSupported && !Vector512.IsHardwareAccelerated ? 1 : 0];
        return Supported.FirstOrDefault(set => set.Name == requested)
            ?? throw new InvalidInputException(requested is "avx512" or "avx2"
                ? $"{Variable} asks for {requested}, which this processor lacks; "
                    + $"it has {string.Join(", ", Supported.Select(set => set.Name))}."
                : $"{Variable} is '{requested}', but the kernels are avx512, avx2 and portable.");
    }

    public abstract PersonWorker CreatePersonWorker(Layout layout, ItemShape shape);

    public abstract ItemWorker CreateItemWorker(Layout layout, ItemShape shape, float[]? weights);

    public abstract ProductWorker CreateProductWorker(Layout layout);

    public abstract PersonSolver CreateSolver(ItemShape shape);

    public abstract NodeWorker CreateNodeWorker(Layout layout, ItemShape shape);

    public abstract GridWorker CreateGridWorker(GridTable table, ItemShape shape);

    public abstract InformationWorker CreateInformationWorker(Layout layout, NodeTask task, InformationIndex index);

    public abstract CurveWorker CreateCurveWorker(Layout layout, NodeTask task);

    public abstract GeominKernel CreateGeomin(Matrix loadings);

    public override string ToString() => name;

    private static List<KernelSet> FindSupported()
    {
        List<KernelSet> sets = [];
        if (Avx512F.IsSupported)
            sets.Add(new Over<Avx512Lanes>("avx512"));
        if (Avx2.IsSupported && Fma.IsSupported)
            sets.Add(new Over<Avx2Lanes>("avx2"));
        sets.Add(new Over<PortableLanes>("portable"));
        return sets;
    }

    private sealed class Over<TLanes>(string name) : KernelSet(name)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        public override int Width => TLanes.Count;

        public override PersonWorker CreatePersonWorker(Layout layout, ItemShape shape) =>
            new PersonWorker<TLanes>(layout, shape);

        public override ItemWorker CreateItemWorker(Layout layout, ItemShape shape, float[]? weights) =>
            new ItemWorker<TLanes>(layout, shape, weights);

        public override ProductWorker CreateProductWorker(Layout layout) => new ProductWorker<TLanes>(layout);

        public override PersonSolver CreateSolver(ItemShape shape) => new PersonSolver<TLanes>(shape);

        public override NodeWorker CreateNodeWorker(Layout layout, ItemShape shape) =>
            new NodeWorker<TLanes>(layout, shape);

        public override GridWorker CreateGridWorker(GridTable table, ItemShape shape) =>
            new GridWorker<TLanes>(table, shape);

        public override CurveWorker CreateCurveWorker(Layout layout, NodeTask task) =>
            new CurveWorker<TLanes>(layout, task);

        public override GeominKernel CreateGeomin(Matrix loadings) => new GeominKernel<TLanes>(loadings);

        public override InformationWorker CreateInformationWorker(
            Layout layout, NodeTask task, InformationIndex index) => new InformationWorker<TLanes>(layout, task, index);
    }
}
