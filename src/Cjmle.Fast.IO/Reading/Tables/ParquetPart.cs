namespace Cjmle.Fast.IO;

/// <summary>One file of a Parquet table.</summary>
/// <param name="Open">Opens it.</param>
/// <param name="Partitions">The columns that its folders' names give, as in country=DE.</param>
internal sealed record ParquetPart(Func<InputStream> Open, (string Name, string Value)[] Partitions)
{
    /// <summary>The part files under a folder. Names that start with _ or . are the writer's.</summary>
    public static List<ParquetPart> InFolder(string folder) =>
    [
        .. from path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
           let steps = Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar)
           where !steps.Any(step => step is ['_' or '.', ..]) && IsParquet(path)
           orderby NaturalOrder.Key(path)
           select new ParquetPart(() => TableFile.OpenInput(path, default), [.. steps[..^1].SelectMany(Partition)]),
    ];

    /// <summary>A damaged part is still a part, and must be refused.</summary>
    private static bool IsParquet(string path)
    {
        using InputStream input = TableFile.OpenInput(path, default);
        return path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase) || input.Peek(4).SequenceEqual("PAR1"u8);
    }

    private static (string, string)[] Partition(string step) => step.Split('=', 2) is [string name, string value]
        ? [(name, value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value))]
        : [];
}
