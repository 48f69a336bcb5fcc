namespace Cjmle.Fast.IO;

/// <summary>Sizes far above real use, beyond which a file is refused before it exhausts time or memory.</summary>
internal static class ReadLimits
{
    public const int Columns = 1_000_000;
    public const int LineBytes = 16_000_000;
    public const int CellLength = 1_000_000;

    /// <summary>
    /// A compressed file may unpack to this many bytes, or to <see cref="PackingRatio"/> times its size if that is
    /// more.
    /// </summary>
    public const long FreelyUnpackedBytes = 64_000_000;
    public const int PackingRatio = 500;

    public static void CheckColumns(int count)
    {
        if (count > Columns)
        {
            throw InvalidInputException.Of(
                $"The file has more than {Columns:N0} columns or items, which is the limit.");
        }
    }

    public static void CheckUnpacked(string name, long packed, double unpacked)
    {
        if (unpacked > FreelyUnpackedBytes && unpacked > (double)PackingRatio * packed)
        {
            throw InvalidInputException.Of(
                $"{name} unpacks to more than {PackingRatio} times its size, which is the limit; "
                + $"if it is genuine, save it as an uncompressed CSV file.");
        }
    }

    public static InvalidInputException LongCell(string place) =>
        InvalidInputException.Of($"{place} has a cell longer than the limit of {CellLength:N0} characters.");
}
