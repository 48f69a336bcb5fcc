using System.Runtime.InteropServices;

namespace Cjmle.Fast.Numerics;

/// <summary>
/// MKL or OpenBLAS through the names they share: CBLAS, and Fortran LAPACK with 32-bit integers. Each call runs
/// on one thread, so it neither fights the pool nor rounds differently on another machine's core count.
/// </summary>
internal sealed unsafe class NativeAlgebra : DenseAlgebra
{
    private const int RowMajor = 101, AsIs = 111, Transposed = 112;
    private static readonly Lock Gate = new();

    private readonly delegate* unmanaged<
        int, int, int, int, int, int, double, double*, int, double*, int, double, double*, int, void> multiply;
    private readonly delegate* unmanaged<
        byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void> eigen;
    private readonly delegate* unmanaged<int> getThreads;
    private readonly delegate* unmanaged<int, void> setThreads;

    private NativeAlgebra(nint library, nint dgemm, nint dsyevd)
    {
        multiply = (delegate* unmanaged<
            int, int, int, int, int, int, double, double*, int, double*, int, double, double*, int, void>)dgemm;
        eigen = (delegate* unmanaged<
            byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void>)dsyevd;
        bool isMkl = Find(library, "MKL_Set_Num_Threads") != 0;
        getThreads = (delegate* unmanaged<int>)Find(
            library, isMkl ? "MKL_Get_Max_Threads" : "openblas_get_num_threads");
        setThreads = (delegate* unmanaged<int, void>)Find(
            library, isMkl ? "MKL_Set_Num_Threads" : "openblas_set_num_threads");
        Name = isMkl ? "mkl" : setThreads is not null ? "openblas" : "lapack";
    }

    public override string Name { get; }

    /// <summary>
    /// For a program that owns its process, before the first use: OpenBLAS then starts no threads, which would
    /// spin against the pool for a tenth of a second. .NET's own setter does not reach native code on Unix.
    /// </summary>
    public static void ForbidThreads()
    {
        if (OperatingSystem.IsWindows())
        {
            Environment.SetEnvironmentVariable("OPENBLAS_NUM_THREADS", "1");
            return;
        }
        var setVariable = (delegate* unmanaged<byte*, byte*, int, int>)Find(
            NativeLibrary.GetMainProgramHandle(), "setenv");
        fixed (byte* name = "OPENBLAS_NUM_THREADS"u8, value = "1"u8)
            _ = setVariable is null ? 0 : setVariable(name, value, 1);
    }

    public static DenseAlgebra? FindMkl() =>
        Load("mkl_rt") ?? Load(OperatingSystem.IsWindows() ? "mkl_rt.2.dll" : "libmkl_rt.so.2");

    public static DenseAlgebra? FindOpenBlas() => Load("libopenblas.so.0") ?? Load("libopenblas");

    public static DenseAlgebra? Load(string name)
    {
        if (!NativeLibrary.TryLoad(name, typeof(NativeAlgebra).Assembly, null, out nint library))
            return null;
        nint dgemm = Find(library, "cblas_dgemm"), dsyevd = Find(library, "dsyevd_");
        dsyevd = dsyevd != 0 ? dsyevd : Find(library, "dsyevd");
        return dgemm != 0 && dsyevd != 0 ? new NativeAlgebra(library, dgemm, dsyevd) : null;
    }

    public override Matrix Multiply(Matrix left, Matrix right) => Product(left, right, AsIs, right.Columns);

    public override Matrix MultiplyTransposed(Matrix left, Matrix right) =>
        Product(left, right, Transposed, right.Rows);

    public override (double[] Values, Matrix Vectors) Eigen(Matrix symmetric)
    {
        int size = symmetric.Rows, workLength = 1 + 6 * size + 2 * size * size, indexLength = 3 + 5 * size, status;
        byte withVectors = (byte)'V', upper = (byte)'U';
        Matrix rising = symmetric.Copy(), falling = new(size, size);
        double[] values = new double[size];
        fixed (double* matrix = rising.Values, eigenvalues = values, work = new double[workLength])
        fixed (int* indexes = new int[indexLength])
        {
            using var single = new SingleThread(this);
            eigen(
                &withVectors, &upper, &size, matrix, &size, eigenvalues, work, &workLength, indexes, &indexLength,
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
    /// The thread count is the whole process's, and the host may use the library too, so it is put back.
    /// </summary>
    private readonly ref struct SingleThread
    {
        private readonly NativeAlgebra library;
        private readonly int before;

        public SingleThread(NativeAlgebra library)
        {
            Gate.Enter();
            this.library = library;
            before = library.getThreads is null || library.setThreads is null ? 1 : library.getThreads();
            if (before > 1)
                library.setThreads(1);
        }

        public void Dispose()
        {
            if (before > 1)
                library.setThreads(before);
            Gate.Exit();
        }
    }
}
