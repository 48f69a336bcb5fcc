namespace Cjmle.Fast.IO;

/// <summary>Where a table of responses had its people and items.</summary>
/// <param name="IsLong">Whether it had one response a row.</param>
/// <param name="HasIds">False if the people are just the rows of a table in memory, all of them and in order.</param>
/// <param name="IdColumn">The column of ids, if there was one.</param>
/// <param name="ItemColumn">In long form, the column of item names.</param>
internal sealed record TableShape(bool IsLong, bool HasIds, string? IdColumn, string? ItemColumn);
