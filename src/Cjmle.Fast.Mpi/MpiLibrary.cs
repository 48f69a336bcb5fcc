using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Mpi;

/// <summary>
/// The MPI routines that a fit needs, over all processes. They are the non-blocking ones, because the blocking ones
/// spin at full speed, which starves the rank being waited for wherever ranks share cores.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    private const string Advice =
        $"install MPICH or Open MPI, or set {MpiLaunch.Variable} to the path of its shared library.";
    private const int LongestVersion = 8192, ThreadFunneled = 1;
    private static readonly TimeSpan YieldFor = TimeSpan.FromMilliseconds(20);

    private readonly nint library;
    private readonly string path;
    private readonly MpiHandles handles;
    private readonly delegate* unmanaged<void*, void*, int, nint, nint, nint, nint*, int> allReduce;
    private readonly delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> allToAll, allGather;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> send, receive;
    private readonly delegate* unmanaged<void*, int, nint, int, nint, nint*, int> broadcast;
    private readonly delegate* unmanaged<nint*, int*, nint, int> test;

    private MpiLibrary(nint library, string path)
    {
        (this.library, this.path) = (library, path);
        byte* text = stackalloc byte[LongestVersion];
        int length;
        Check(((delegate* unmanaged<byte*, int*, int>)Export("MPI_Get_library_version"))(text, &length));
        string version = Marshal.PtrToStringUTF8((nint)text)!;
        Name = string.Join(' ', version.Split('\n', ',')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
            .Where(word => word != "Version:"));
        handles = (Environment.Is64BitProcess ? MpiHandles.Of(library, version) : null)
            ?? throw Unsupported($"it is {Name}");

        allReduce = (delegate* unmanaged<void*, void*, int, nint, nint, nint, nint*, int>)Export("MPI_Iallreduce");
        allToAll = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Export("MPI_Ialltoall");
        allGather = (delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Export("MPI_Iallgather");
        send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Isend");
        receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Irecv");
        broadcast = (delegate* unmanaged<void*, int, nint, int, nint, nint*, int>)Export("MPI_Ibcast");
        test = (delegate* unmanaged<nint*, int*, nint, int>)Export("MPI_Test");
    }

    /// <summary>Such as "MPICH 4.0.2".</summary>
    public string Name { get; }

    /// <summary>The first of the launch's libraries that is installed and supported.</summary>
    public static MpiLibrary Load(MpiLaunch launch)
    {
        InvalidInputException? refusal = null;
        foreach (string path in launch.Libraries)
        {
            try
            {
                if (NativeLibrary.TryLoad(path, out nint library))
                    return new MpiLibrary(library, path);
            }
            catch (InvalidInputException unsupported)
            {
                refusal ??= unsupported;
            }
        }
        throw refusal ?? new InvalidInputException(launch.NamedLibrary is { } name
            ? $"{MpiLaunch.Variable} is '{name}', which does not load; {Advice}"
            : $"Sharing a fit among ranks needs an MPI library, and none was found; {Advice}");
    }

    /// <summary>Joins the other processes. Only the calling thread may use MPI afterwards.</summary>
    public (int Rank, int Size) Start()
    {
        int provided, rank, size;
        Check(((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(
            null, null, ThreadFunneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(handles.World, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(handles.World, &size));
        return (rank, size);
    }

    public void End() => Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());

    public void Abort(int status) =>
        Check(((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(handles.World, status));

    /// <summary>The largest of each value over the ranks.</summary>
    public void Max(ReadOnlySpan<double> own, Span<double> largest)
    {
        nint request = 0;
        fixed (double* source = own, target = largest)
        {
            Await(
                allReduce(source, target, own.Length, handles.Double, handles.Max, handles.World, &request), &request);
        }
    }

    /// <summary>Sends slice r of <paramref name="own"/> to rank r, and receives one slice from each rank.</summary>
    public void AllToAll(double[] own, double[] received, int slice) => Exchange(allToAll, own, received, slice);

    /// <summary>
    /// Sends the first slice of <paramref name="own"/> to every rank, and receives one slice from each.
    /// </summary>
    public void AllGather(double[] own, double[] received, int slice) => Exchange(allGather, own, received, slice);

    public void Broadcast(Span<byte> bytes, int from)
    {
        nint request = 0;
        fixed (byte* start = bytes)
            Await(broadcast(start, bytes.Length, handles.Byte, from, handles.World, &request), &request);
    }

    public void Send(ReadOnlySpan<byte> bytes, int to) => Transfer(send, bytes, to);

    public void Receive(Span<byte> bytes, int from) => Transfer(receive, bytes, from);

    /// <summary>The receive is posted first, so that a ring of ranks cannot wait for itself.</summary>
    public void Pass(ReadOnlySpan<byte> sent, int to, Span<byte> received, int from)
    {
        nint request = 0;
        fixed (byte* target = received)
        {
            int started = receive(target, received.Length, handles.Byte, from, 0, handles.World, &request);
            Send(sent, to);
            Await(started, &request);
        }
    }

    private void Exchange(
        delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> routine, double[] own,
        double[] received, int slice)
    {
        nint request = 0;
        fixed (double* source = own, target = received)
        {
            Await(
                routine(source, slice, handles.Double, target, slice, handles.Double, handles.World, &request),
                &request);
        }
    }

    private void Transfer(
        delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> routine, ReadOnlySpan<byte> bytes, int other)
    {
        nint request = 0;
        fixed (byte* start = bytes)
            Await(routine(start, bytes.Length, handles.Byte, other, 0, handles.World, &request), &request);
    }

    private void Await(int started, nint* request)
    {
        Check(started);
        for (long began = Stopwatch.GetTimestamp(); ;)
        {
            // Each test moves a transfer on by a step, so a long one needs many between pauses.
            for (int poll = 0, done; poll < 32; poll++)
            {
                Check(test(request, &done, handles.NoStatus));
                if (done != 0)
                    return;
            }
            if (Stopwatch.GetElapsedTime(began) < YieldFor)
                Thread.Yield();
            else
                Thread.Sleep(1);
        }
    }

    private void Check(int code)
    {
        if (code != 0)
            throw new IOException($"A call to '{path}' failed with MPI error {code}.");
    }

    private nint Export(string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : throw Unsupported($"it has no {name}");

    private InvalidInputException Unsupported(string reason) =>
        new($"'{path}' is not a supported MPI library ({reason}); {Advice}");
}
