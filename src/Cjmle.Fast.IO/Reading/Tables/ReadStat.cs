using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>One file parsed by the ReadStat library, which is loaded when first needed.</summary>
internal sealed unsafe class ReadStat
{
    public const string Variable = "CJMLE_READSTAT";
    private const int Go = 0, Abort = 1;

    private static readonly string[] Libraries =
    [
        "libreadstat.so.1", "readstat", "libreadstat-1.dll", "/opt/homebrew/lib/libreadstat.dylib",
        Path.Combine(Environment.GetEnvironmentVariable("CONDA_PREFIX") ?? "/usr/local", "lib", "libreadstat.so.1"),
    ];

    /// <summary>The file being parsed, for the callbacks.</summary>
    [ThreadStatic]
    private static ReadStat? current;

    private readonly nint library;
    private readonly Stream stream;
    private readonly string name;
    private readonly CancellationToken cancellation;
    private readonly delegate* unmanaged<Value, nint, int> isMissing;
    private readonly delegate* unmanaged<Value, int> isNumber;
    private readonly delegate* unmanaged<Value, double> numberOf;
    private readonly delegate* unmanaged<Value, nint> textOf;
    private readonly Dictionary<nint, PackageColumn> columnOfVariable = [];
    private long cells;
    private ExceptionDispatchInfo? failure;

    public ReadStat(InputStream input, PackageFormat format, string? encoding, CancellationToken cancellation)
    {
        library = Find() ?? throw new InvalidInputException(
            $"{input.Name} is a file of {format.Name}, which needs the ReadStat library; install the package "
            + $"libreadstat1 (Debian, Ubuntu) or readstat (conda-forge, Homebrew), or set {Variable} to its path.");
        (stream, name, this.cancellation) = (input.ToSeekable(), input.Name, cancellation);
        isMissing = (delegate* unmanaged<Value, nint, int>)Export("value_is_missing");
        isNumber = (delegate* unmanaged<Value, int>)Export("value_type_class");
        numberOf = (delegate* unmanaged<Value, double>)Export("double_value");
        textOf = (delegate* unmanaged<Value, nint>)Export("string_value");
        int status = Parse(format, encoding);
        failure?.Throw();
        if (status != 0)
            throw new InvalidDataException(Text(((delegate* unmanaged<int, nint>)Export("error_message"))(status)));
    }

    public List<PackageColumn> Columns { get; } = [];

    public Dictionary<string, List<ValueLabel>> LabelSets { get; } = [];

    public static nint? Find()
    {
        string? named = Environment.GetEnvironmentVariable(Variable);
        foreach (string name in string.IsNullOrEmpty(named) ? Libraries : [named])
        {
            if (NativeLibrary.TryLoad(name, typeof(ReadStat).Assembly, null, out nint handle))
                return handle;
        }
        return null;
    }

    private static string Text(nint text) => Marshal.PtrToStringUTF8(text)?.Trim() ?? "";

    /// <summary>No exception may pass through the native frames, so it is kept for later.</summary>
    private static long Guard<T>(T arguments, long failed, Func<ReadStat, T, long> callback)
    {
        try
        {
            return callback(current!, arguments);
        }
        catch (Exception exception)
        {
            current!.failure ??= ExceptionDispatchInfo.Capture(exception);
            return failed;
        }
    }

    [UnmanagedCallersOnly]
    private static int Nothing() => 0;

    [UnmanagedCallersOnly]
    private static long OnSeek(long offset, SeekOrigin origin) =>
        Guard((offset, origin), -1, static (file, to) => file.stream.Seek(to.offset, to.origin));

    [UnmanagedCallersOnly]
    private static nint OnRead(nint buffer, nint count) => (nint)Guard((buffer, count), -1, static (file, into) =>
    {
        file.cancellation.ThrowIfCancellationRequested();
        var bytes = new Span<byte>((byte*)into.buffer, checked((int)into.count));
        return file.stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
    });

    [UnmanagedCallersOnly]
    private static int OnVariable(int index, nint variable, nint labelSet) => (int)Guard(0, Abort, (file, _) =>
    {
        string Field(string field) =>
            Text(((delegate* unmanaged<nint, nint>)file.Export($"variable_get_{field}"))(variable));
        ReadLimits.CheckColumns(index + 1);
        file.Columns.Add(file.columnOfVariable[variable] = new(Field("name"), Field("label"), Text(labelSet)));
        return Go;
    });

    [UnmanagedCallersOnly]
    private static int OnValue(int _, nint variable, Value value) =>
        (int)Guard((variable, value), Abort, static (file, cell) => file.Add(cell.variable, cell.value));

    [UnmanagedCallersOnly]
    private static int OnLabel(nint set, Value value, nint label) => (int)Guard(0, Abort, (file, _) =>
    {
        string cell = file.isNumber(value) == 0 ? Text(file.textOf(value)) : PackageColumn.Text(file.numberOf(value));
        file.LabelSets.TryAdd(Text(set), []);
        if (cell.Length > 0 && Text(label).Length > 0)
            file.LabelSets[Text(set)].Add(new ValueLabel(cell, Text(label)));
        return Go;
    });

    private int Add(nint variable, Value value)
    {
        if (++cells % (1 << 20) == 0)
            ReadLimits.CheckUnpacked(name, stream.Length, cells);
        bool isNone = isMissing(value, variable) != 0, isText = isNumber(value) == 0;
        columnOfVariable[variable].Add(
            isNone || isText ? double.NaN : numberOf(value), !isText ? null : isNone ? "" : Text(textOf(value)));
        return Go;
    }

    private nint Export(string function) => NativeLibrary.GetExport(library, $"readstat_{function}");

    /// <summary>The callbacks leave out the last arguments that they do not need, which the caller clears up.</summary>
    private int Parse(PackageFormat format, string? encoding)
    {
        nint parser = ((delegate* unmanaged<nint>)Export("parser_init"))();
        void Set(string what, void* value) =>
            _ = ((delegate* unmanaged<nint, void*, int>)Export($"set_{what}"))(parser, value);
        try
        {
            foreach (string idle in (string[])["open_handler", "close_handler", "update_handler"])
                Set(idle, (delegate* unmanaged<int>)&Nothing);
            Set("seek_handler", (delegate* unmanaged<long, SeekOrigin, long>)&OnSeek);
            Set("read_handler", (delegate* unmanaged<nint, nint, nint>)&OnRead);
            Set("variable_handler", (delegate* unmanaged<int, nint, nint, int>)&OnVariable);
            Set("value_handler", (delegate* unmanaged<int, nint, Value, int>)&OnValue);
            Set("value_label_handler", (delegate* unmanaged<nint, Value, nint, int>)&OnLabel);
            current = this;
            fixed (byte* path = "\0"u8, charset = encoding is null ? null : Encoding.UTF8.GetBytes(encoding + '\0'))
            {
                Set("file_character_encoding", charset);
                return ((delegate* unmanaged<nint, byte*, nint, int>)Export($"parse_{format.Parser}"))(parser, path, 0);
            }
        }
        finally
        {
            current = null;
            ((delegate* unmanaged<nint, void>)Export("parser_free"))(parser);
        }
    }

    /// <summary>A readstat_value_t, which only the library looks into.</summary>
    private readonly record struct Value(long Content, long Kind);
}
