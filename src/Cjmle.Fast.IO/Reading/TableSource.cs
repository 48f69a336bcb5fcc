namespace Cjmle.Fast.IO;

/// <summary>Where a table is: in a file, or in memory as <see cref="MemoryData"/>.</summary>
internal abstract record TableSource
{
    /// <summary>Null for a table in memory.</summary>
    public virtual string? Path => null;

    /// <summary>As messages name it.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it is an array, which as a table about items has a row for each in their order.</summary>
    public virtual bool IsInItemOrder => false;

    public static implicit operator TableSource(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new FileSource(path);
    }

    /// <summary>What a report calls responses that come from these.</summary>
    public static string Title(IReadOnlyList<TableSource> sources) => sources[0].Path switch
    {
        null => "Responses",
        TableFile.StandardInput => "Standard input",
        string path => System.IO.Path.GetFileName(path),
    } + (sources.Count > 1 ? $" and {Phrases.Count(sources.Count - 1, "more file")}" : "");

    public abstract Table Open(ReadOptions options, CancellationToken cancellation);

    private sealed record FileSource(string File) : TableSource
    {
        public override string Path => File;

        public override string Name => Phrases.File(File);

        public override Table Open(ReadOptions options, CancellationToken cancellation) =>
            TableFile.Open(File, options, cancellation);
    }
}
