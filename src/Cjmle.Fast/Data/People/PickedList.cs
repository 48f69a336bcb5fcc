using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Cjmle.Fast.Data;

internal static class PickedList
{
    /// <summary>The values at these positions, without copying them.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static IReadOnlyList<T>? Of<T>(IReadOnlyList<T>? values, int[] rows) =>
        values is null ? null : new View<T>(values, rows);

    private sealed class View<T>(IReadOnlyList<T> values, int[] rows) : IReadOnlyList<T>
    {
        public int Count => rows.Length;

        public T this[int index] => values[rows[index]];

        public IEnumerator<T> GetEnumerator() => rows.Select(row => values[row]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
