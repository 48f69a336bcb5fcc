using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// MKL or OpenBLAS through the names they share: CBLAS, and Fortran LAPACK. Integers are passed in 64 bits, whose
/// low half is the same number to a 32-bit interface. Each call runs on one thread, so it neither fights the pool nor
/// rounds differently on another machine's core count.
/// </summary>
internal sealed unsafe class NativeAlgebra : DenseAlgebra
{
    private const int RowMajor = 101, AsIs = 111, Transposed = 112;
    private static readonly Lock Gate = new();

    private readonly delegate* unmanaged<
        int, int, int, long, long, long, double, double*, long, double*, long, double, double*, long, void> multiply;
    private readonly delegate* unmanaged<
        byte*, byte*, long*, double*, long*, double*, double*, long*, long*, long*, long*, nint, nint, void> eigen;
    private readonly delegate* unmanaged<int> getThreads;
    private readonly delegate* unmanaged<int, void> setThreads;
    private readonly delegate* unmanaged<int, int> setOwnThreads;
    private readonly nint library;

    private NativeAlgebra(nint library, nint dgemm, nint dsyevd, string path)
    {
        (this.library, Location) = (library, path);
        multiply = (delegate* unmanaged<
            int, int, int, long, long, long, double, double*, long, double*, long, double, double*, long, void>)dgemm;
        eigen = (delegate* unmanaged<
            byte*, byte*, long*, double*, long*, double*, double*, long*, long*, long*, long*, nint, nint, void>)dsyevd;
        setOwnThreads = (delegate* unmanaged<int, int>)Find(library, "MKL_Set_Num_Threads_Local");
        getThreads = (delegate* unmanaged<int>)Find(library, "openblas_get_num_threads");
        setThreads = (delegate* unmanaged<int, void>)Find(library, "openblas_set_num_threads");
        Name = setOwnThreads is not null ? "mkl" : setThreads is not null ? "openblas" : "lapack";
    }

    public override string Location { get; }

    public override string? Version
    {
        get
        {
            const int Room = 200;
            byte* text = stackalloc byte[Room + 1];
            if (Find(library, "MKL_Get_Version_String") is not 0 and nint ofMkl)
            {
                ((delegate* unmanaged<byte*, int, void>)ofMkl)(text, Room);
            }
            else
            {
                text = Find(library, "openblas_get_config") is not 0 and nint own ? ((delegate* unmanaged<byte*>)own)()
                    : null;
            }

            return Marshal.PtrToStringUTF8((nint)text)?.Trim();
        }
    }

    public override string Name { get; }

    /// <summary>
    /// For a program that owns its process, before the first use. OpenBLAS then starts no threads, which would spin
    /// against the pool for a tenth of a second, and MKL needs no threading library.
    /// </summary>
    public static void ForbidThreads()
    {
        // .NET's own setter does not reach native code on Unix.
        var setVariable =
            (delegate* unmanaged<byte*, byte*, int, int>)Find(NativeLibrary.GetMainProgramHandle(), "setenv");
        foreach ((string name, string value) in ((string, string)[])[("OPENBLAS_NUM_THREADS", "1"),
            (MklInstall.ThreadingVariable, "SEQUENTIAL")])
        {
            Environment.SetEnvironmentVariable(name, value);
            fixed (byte* key = Encoding.ASCII.GetBytes(name + '\0'), text = Encoding.ASCII.GetBytes(value + '\0'))
                _ = setVariable is null ? 0 : setVariable(key, text, 1);
        }
    }

    public static DenseAlgebra? FindMkl(bool isAsked) =>
        MklInstall.Candidates().Select(name => Load(name, isAsked)).FirstOrDefault(found => found is not null);

    public static DenseAlgebra? FindOpenBlas() =>
        Load("libopenblas.so.0", isAsked: false) ?? Load("libopenblas", isAsked: false);

    public static DenseAlgebra? Load(string name, bool isAsked = true)
    {
        if (!NativeLibrary.TryLoad(name, typeof(NativeAlgebra).Assembly, null, out nint library))
            return null;
        nint dgemm = Find(library, "cblas_dgemm"), dsyevd = Find(library, "dsyevd_");
        dsyevd = dsyevd != 0 ? dsyevd : Find(library, "dsyevd");
        if (dgemm == 0 || dsyevd == 0)
            return null;
        string path = FileOf(dgemm) ?? name;
        bool isSafe = Find(library, "MKL_Set_Threading_Layer") == 0 || MklInstall.MakeSafe(library, path, isAsked);
        return isSafe ? new NativeAlgebra(library, dgemm, dsyevd, path) : null;
    }

    public override Matrix Multiply(Matrix left, Matrix right) => Product(left, right, AsIs, right.Columns);

    public override Matrix MultiplyTransposed(Matrix left, Matrix right) =>
        Product(left, right, Transposed, right.Rows);

    public override (double[] Values, Matrix Vectors) Eigen(Matrix symmetric)
    {
        int size = symmetric.Rows;
        long order = size, workLength = 1 + 6 * order + 2 * order * order, indexLength = 3 + 5 * order, status = 0;
        byte withVectors = (byte)'V', upper = (byte)'U';
        Matrix rising = symmetric.Copy(), falling = new(size, size);
        double[] values = new double[size];
        fixed (double* matrix = rising.Values, eigenvalues = values, work = new double[workLength])
        fixed (long* indexes = new long[indexLength])
        {
            using var single = new SingleThread(this);
            eigen(
                &withVectors, &upper, &order, matrix, &order, eigenvalues, work, &workLength, indexes, &indexLength,
                &status, 1, 1);
        }
        if (status != 0)
            return base.Eigen(symmetric);

        // Fortran's columns are our rows.
        Array.Reverse(values);
        for (int row = 0; row < size; row++)
            rising.Row(size - 1 - row).CopyTo(falling.WritableRow(row));
        return (values, falling);
    }

    private static nint Find(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;

    /// <summary>The loaded file that holds an address.</summary>
    private static string? FileOf(nint address)
    {
        nint* found = stackalloc nint[4];
        if (Find(NativeLibrary.GetMainProgramHandle(), "dladdr") is not 0 and nint describe)
        {
            return ((delegate* unmanaged<nint, nint*, int>)describe)(address, found) != 0
                ? Marshal.PtrToStringUTF8(found[0]) : null;
        }

        using var process = Process.GetCurrentProcess();
        return process.Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => (nuint)(address - module.BaseAddress) < (nuint)module.ModuleMemorySize)?.FileName;
    }

    private Matrix Product(Matrix left, Matrix right, int rightForm, int columns)
    {
        var product = new Matrix(left.Rows, columns);
        if (product.Values.Length == 0 || left.Columns == 0)
            return product;
        fixed (double* first = left.Values, second = right.Values, result = product.Values)
        {
            using var single = new SingleThread(this);
            multiply(
                RowMajor, AsIs, rightForm, left.Rows, columns, left.Columns, 1, first, left.Columns, second,
                right.Columns, 0, result, columns);
        }
        return product;
    }

    /// <summary>
    /// MKL has a count for each thread. OpenBLAS has one for the process, and the host may use it too, so it is put
    /// back.
    /// </summary>
    private readonly ref struct SingleThread
    {
        private readonly NativeAlgebra library;
        private readonly int before;

        public SingleThread(NativeAlgebra library)
        {
            Gate.Enter();
            this.library = library;
            before = library.setOwnThreads is not null ? library.setOwnThreads(1)
                : library.getThreads is null || library.setThreads is null ? 1
                : library.getThreads();
            if (library.setOwnThreads is null && before > 1)
                library.setThreads(1);
        }

        public void Dispose()
        {
            if (library.setOwnThreads is not null)
                _ = library.setOwnThreads(before);
            else if (before > 1)
                library.setThreads(before);
            Gate.Exit();
        }
    }
}
