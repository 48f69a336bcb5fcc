namespace Cjmle.Fast.Data;

/// <summary>People's groups and covariates, as a <see cref="PersonCoding"/> numbers them.</summary>
/// <param name="Rows">The number of people.</param>
/// <param name="Groups">Null if there is one population.</param>
/// <param name="Covariates">Rows × covariates: the one term of each that is not 0.</param>
internal sealed record CodedPeople(int Rows, int[]? Groups, TermValue[] Covariates)
{
    private readonly int width = Covariates.Length / Math.Max(1, Rows);

    public int GroupOf(int person) => Groups?[person] ?? 0;

    public ReadOnlySpan<TermValue> TermsOf(int person) => Covariates.AsSpan(person * width, width);

    public CodedPeople Pick(int[] rows)
    {
        var picked = new TermValue[rows.Length * width];
        for (int at = 0; at < rows.Length; at++)
            TermsOf(rows[at]).CopyTo(picked.AsSpan(at * width));
        return new(rows.Length, Groups is null ? null : Array.ConvertAll(rows, GroupOf), picked);
    }
}

/// <summary>A person's value in one term of a regression. A first level has the value 0.</summary>
internal readonly record struct TermValue(int Term, double Value);
