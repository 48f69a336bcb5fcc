using System.Collections;
using System.Globalization;

namespace Cjmle.Fast.Data;

/// <summary>Names made of a prefix and a running number, formatted only when asked for.</summary>
internal sealed class NumberedNames(string prefix, int count, long first = 1) : IReadOnlyList<string>
{
    public int Count => count;

    public string this[int index] => (uint)index < (uint)count
        ? prefix + (first + index).ToString(CultureInfo.InvariantCulture)
        : throw new ArgumentOutOfRangeException(nameof(index));

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
