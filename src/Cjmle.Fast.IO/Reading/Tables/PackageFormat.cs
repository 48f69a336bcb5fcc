namespace Cjmle.Fast.IO;

/// <summary>A statistics package's kind of file.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Parser">The end of the name of ReadStat's function for it.</param>
internal sealed record PackageFormat(string Name, string Parser)
{
    /// <summary>Null for any other file.</summary>
    public static PackageFormat? Of(InputStream input)
    {
        ReadOnlySpan<byte> head = input.Peek(256);
        return head switch
        {
            [(byte)'$', (byte)'F', (byte)'L', (byte)'2' or (byte)'3', ..] => new("SPSS", "sav"),
            _ when head.IndexOf("ASCII SPSS PORT FILE"u8) is >= 0 and <= 42 => new("SPSS portable", "por"),
            _ when head.StartsWith("<stata_dta>"u8) => new("Stata", "dta"),
            [>= 104 and <= 115, 1 or 2, 1, 0, ..] => new("Stata", "dta"),
            _ when head.Length > 16 && head[12..] is [0xC2, 0xEA, 0x81, 0x60, ..] => new("SAS", "sas7bdat"),
            _ when head.StartsWith("HEADER RECORD*******LIB"u8) => new("SAS transport", "xport"),
            _ => null,
        };
    }
}
