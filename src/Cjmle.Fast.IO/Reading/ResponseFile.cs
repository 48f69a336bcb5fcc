using System.Globalization;

namespace Cjmle.Fast.IO;

/// <summary>Reads tables of responses.</summary>
public static class ResponseFile
{
    /// <summary>Reads a whole file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file is missing, malformed or ambiguous.</exception>
    public static ResponseMatrix Read(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Load(path, options ?? new ReadOptions(), cancellation).Responses;

    internal static LoadedResponses Load(string path, ReadOptions options, CancellationToken cancellation = default)
    {
        if (!File.Exists(path))
            throw InvalidInputException.Of($"There is no file '{path}'.");
        using var reader = new StreamReader(path);
        string[] header = (reader.ReadLine() ?? throw InvalidInputException.Of($"'{path}' is empty.")).Split(',');
        int first = header[0] == (options.IdColumn ?? "id") ? 1 : 0, largest = 0;
        var builder = new ResponseMatrixBuilder(header[first..]);
        sbyte[] values = new sbyte[header.Length - first];
        for (int row = 2; reader.ReadLine()?.Split(',') is { } cells; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (cells.Length != header.Length)
                throw InvalidInputException.Of($"Row {row} has {cells.Length} cells, but the header has {header.Length}.");
            for (int column = first; column < cells.Length; column++)
            {
                largest = Math.Max(largest, values[column - first] = cells[column] switch
                {
                    "" => ResponseMatrix.Missing,
                    [>= '0' and <= '9' and char digit] => (sbyte)(digit - '0'),
                    _ => throw InvalidInputException.Of($"Row {row}, column '{header[column]}': '{cells[column]}' is not a response."),
                });
            }
            builder.AddRow(values, first == 1 ? cells[0] : null);
        }
        ResponseMatrix responses = builder.Build();
        return new(responses, string.Create(CultureInfo.InvariantCulture, $"Read {responses.People:N0} people × {responses.Items:N0} items."), [], largest > 1);
    }
}
