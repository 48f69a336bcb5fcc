namespace Cjmle.Fast.Cli;

/// <summary>
/// The kernels cannot be precompiled, because they are made for the CPU at hand. While the main thread is still
/// parsing flags, a toy fit on a second core has the JIT compile them, which saves about an eighth of a short run.
/// </summary>
internal sealed class WarmUp : IDisposable
{
    /// <summary>Too many items for M2, which large fits do not need either.</summary>
    private const int People = 24, Items = 110;

    private readonly Thread thread = new(FitToy) { IsBackground = true, Name = "Cjmle warm-up" };

    private WarmUp() => thread.Start();

    public static WarmUp? For(string[] arguments)
    {
        int threads = Array.IndexOf(arguments, "--threads");
        bool alone = Environment.ProcessorCount == 1 || arguments.Contains(Job.MpiFlag)
            || (threads >= 0 && arguments.AsSpan(threads) is [_, "1", ..]);
        return arguments is ["fit" or "select" or "dif", _, _, ..] && !alone ? new WarmUp() : null;
    }

    /// <summary>The process must not exit while the thread is inside a native library.</summary>
    public void Dispose() => thread.Join();

    private static void FitToy()
    {
        sbyte[] cells = new sbyte[People * Items];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = (sbyte)(at % (Items + 1) == 0 ? -1 : at * at % 23 % 2);
        try
        {
            ResponseMatrix responses = ResponseMatrix.FromDense(cells, People, Items);
            FitResult fit = ItemFactorAnalysis.Fit(
                responses,
                new FitOptions { Factors = 2, MaxSweeps = 1, Threads = 1, Rotation = new() { RandomStarts = 0 } });
            ItemFactorAnalysis.Diagnose(responses, fit);
            fit.Model.Save(Stream.Null);
        }
        catch (Exception failure) when (failure is InvalidInputException or OutOfMemoryException)
        {
            // A bad CJMLE_KERNEL or a lack of memory is for the real run to report.
        }
    }
}
