using System.Globalization;
using System.Runtime.CompilerServices;

namespace Cjmle.Fast;

/// <summary>An interpolated string, or several joined by +, whose numbers read the same in every locale.</summary>
[InterpolatedStringHandler]
internal ref struct InvariantText(int literalLength, int formattedCount)
{
    private DefaultInterpolatedStringHandler text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public static string Of(InvariantText text) => text.text.ToStringAndClear();

    public void AppendLiteral(string literal) => text.AppendLiteral(literal);

    public void AppendFormatted(object? value, string? format = null) => text.AppendFormatted(value, 0, format);
}
