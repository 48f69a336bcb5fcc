namespace Cjmle.Fast.Data;

/// <summary>
/// Consecutive people's <see cref="Entry"/> values, each row sorted by item; row r ends at <c>Ends[r]</c>.
/// A matrix adopts pages without copying, so they can be filled in parallel and may total more than 2³¹ entries.
/// </summary>
internal readonly record struct RowPage(uint[] Entries, int[] Ends);
