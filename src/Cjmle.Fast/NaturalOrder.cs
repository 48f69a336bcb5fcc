namespace Cjmle.Fast;

/// <summary>Text in which runs of digits count as numbers, so that grade 9 comes before grade 10.</summary>
internal readonly record struct NaturalOrder(string Text) : IComparable<NaturalOrder>
{
    public static NaturalOrder Key(string text) => new(text);

    public int CompareTo(NaturalOrder other)
    {
        ReadOnlySpan<char> left = Text, right = other.Text;
        while (!left.IsEmpty && !right.IsEmpty)
        {
            bool areNumbers = char.IsAsciiDigit(left[0]) && char.IsAsciiDigit(right[0]);
            (int own, int theirs) = areNumbers ? (Digits(left), Digits(right)) : (1, 1);
            ReadOnlySpan<char> first = left[..own].TrimStart('0'), second = right[..theirs].TrimStart('0');
            int order = first.Length != second.Length
                ? first.Length - second.Length
                : first.CompareTo(second, StringComparison.OrdinalIgnoreCase);
            if (order != 0)
                return order;
            left = left[own..];
            right = right[theirs..];
        }
        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(Text, other.Text);
    }

    private static int Digits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;
}
