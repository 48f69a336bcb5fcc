using System.Globalization;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>In long form, the attempt or time column that says which of two responses came first.</summary>
internal static class ResponseOrder
{
    /// <summary>
    /// −1 if there is none. A column named 'time' counts only with dates, as it often holds a duration.
    /// </summary>
    public static int Find(TableHeader header, LongColumns at) => Enumerable.Range(0, header.Names.Count)
        .Where(column => column != at.Person && column != at.Item && column != at.Response
            && header.Sample.Exists(row => row[column].Length > 0)
            && header.Sample.TrueForAll(row => row[column].Length == 0 || Of(row[column]) is double moment
                && (ColumnNames.OrderRank(header.Names[column]) >= 0
                    || moment > 1e8 && header.Names[column].Contains("time", StringComparison.OrdinalIgnoreCase))))
        .OrderBy(column => (uint)ColumnNames.OrderRank(header.Names[column])).FirstOrDefault(-1);

    /// <summary>A number, or a date that starts with its year, since others are ambiguous. Else null.</summary>
    public static double? Of(ReadOnlySpan<char> cell) =>
        CellToken.TryNumber(cell, out double number) ? number
        : cell is [_, _, _, _, '-' or '/', ..]
            && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToUnixTimeMilliseconds()
            : null;
}
