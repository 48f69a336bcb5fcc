using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>What <see cref="MinusOneRule"/> needs to know of the <see cref="CellCodes"/> in an array.</summary>
internal sealed class CodesMet
{
    public bool HasMinusOne { get; private set; }

    public bool HasEmpty { get; set; }

    /// <summary>Of the others that are not declared missing; above <see cref="Highest"/> if there are none.</summary>
    public int Lowest { get; private set; } = int.MaxValue;

    public int Highest { get; private set; } = int.MinValue;

    public void Add(sbyte code, int token)
    {
        if (code == -1)
            HasMinusOne = true;
        else if (token != CellToken.Missing)
            (Lowest, Highest) = (Math.Min(Lowest, code), Math.Max(Highest, code));
    }

    public void Add(CodesMet part)
    {
        (HasMinusOne, HasEmpty) = (HasMinusOne || part.HasMinusOne, HasEmpty || part.HasEmpty);
        (Lowest, Highest) = (Math.Min(Lowest, part.Lowest), Math.Max(Highest, part.Highest));
    }
}
