namespace Cjmle.Fast.Data;

/// <summary>Takes cells to tokens under a set of missing codes, for the file readers and the service alike.</summary>
internal sealed class CellTokenizer
{
    private readonly bool[] isMissing = new bool[CellToken.Other + 1];
    private readonly string[] missingCodes;

    public CellTokenizer(string[] missingCodes)
    {
        this.missingCodes = missingCodes;
        foreach (string code in missingCodes)
            isMissing[CellToken.Of(code)] = true;
        isMissing[CellToken.Other] = false;
    }

    public IReadOnlyList<string> MissingCodes => missingCodes;

    public bool HasMissingDigits => Array.IndexOf(isMissing, true, 0, 10) >= 0;

    public bool IsMissing(int token) => isMissing[token];

    /// <summary><paramref name="coder"/> is null where the item's coding is not yet known.</summary>
    public int Token(ReadOnlySpan<char> cell, ItemCoder? coder)
    {
        int token = CellToken.Of(cell);
        if (isMissing[token] || token == CellToken.Other && CellToken.Match(missingCodes, cell.Trim()) >= 0)
            return CellToken.Missing;
        token = token > ResponseMatrix.MaxValue && coder is not null ? coder.Recognise(cell.Trim(), token) : token;
        return token == CellToken.Other && coder is null or { IsFitted: false, Coding.Key: null }
            ? ScaleWords.Token(cell.Trim())
            : token;
    }
}
