namespace Cjmle.Fast.IO;

/// <summary>Compressed sparse rows or columns. Each line's entries may come in any order.</summary>
/// <param name="Offsets">Where each line's entries start, and the last ends.</param>
/// <param name="Positions">Each entry's place along its line, from 0.</param>
/// <param name="Values">Each entry's cell.</param>
/// <param name="People">The number of rows.</param>
/// <param name="Items">The number of columns.</param>
/// <param name="IsByPerson">Whether the lines are rows.</param>
internal sealed record SparseCells(
    Elements Offsets, Elements Positions, Elements Values, long People, long Items, bool IsByPerson)
{
    public int Lines => (int)(IsByPerson ? People : Items);

    public string LineName => IsByPerson ? "row" : "column";

    public void CheckOffsets(string name)
    {
        if (Offsets.Count != Lines + 1L)
        {
            throw InvalidInputException.Of(
                $"{name} has {Phrases.Count(Lines, LineName)} and so needs {Lines + 1L:N0} offsets, "
                + $"not {Offsets.Count:N0}.");
        }
        long stored = Math.Min(Positions.Count, Values.Count);
        for (long line = 0, last = 0; line <= Lines; last = Offsets.Integer(line++))
        {
            long offset = Offsets.Integer(line);
            if (offset < last || offset > (line == 0 ? 0 : stored))
            {
                throw InvalidInputException.Of(
                    $"The offsets of {name} must start at 0, never fall, and stay within its {Positions.Count:N0} "
                    + $"positions and {Values.Count:N0} values; at index {line} there is {Offsets.Number(line)}.");
            }
        }
    }
}
