using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>Turns the tables of the command's CSV files into results.</summary>
internal static class TableResult
{
    /// <summary>Without ids, the first column is left out.</summary>
    public static Result Of(ResultTable table, bool hasIds = true) => Of([table], hasIds);

    /// <summary>The rows of one or more tables with the same columns.</summary>
    public static Result Of(IReadOnlyList<ResultTable> parts, bool hasIds)
    {
        var result = Result.Table();
        for (int at = hasIds ? 0 : 1; at < parts[0].Columns.Length; at++)
        {
            ResultColumns first = parts[0].Columns[at];
            if (first is NumberColumns)
            {
                foreach ((string name, double[] values) in first.Names.Zip(Numbers(parts, at)))
                    result.Add(name, values);
                continue;
            }
            result.Add(first.Names[0], first switch
            {
                TextColumn => (Result)Cells(parts, at, (TextColumn texts, int row) => texts[row]),
                FlagColumn => (Result)Cells(parts, at, (FlagColumn flags, int row) => flags[row]),
                _ => (Result)Cells(parts, at, (WholeColumn numbers, int row) => numbers[row]),
            });
        }
        return result;
    }

    /// <summary>Plausible values, with each one's row among the people.</summary>
    public static Result Draws(IReadOnlyList<ResultTable> parts, int draws, bool hasIds)
    {
        int[] rows = new int[Rows(parts)];
        for (int at = 0; at < rows.Length; at++)
            rows[at] = at / draws;
        return Of(parts, hasIds).Add("row", rows);
    }

    private static int Rows(IReadOnlyList<ResultTable> parts) =>
        Boundary.Count(parts.Sum(part => (long)part.Rows), "a table of results");

    private static double[][] Numbers(IReadOnlyList<ResultTable> parts, int at)
    {
        double[][] columns = [.. parts[0].Columns[at].Names.Select(_ => new double[Rows(parts)])];
        int next = 0;
        foreach (ResultTable part in parts)
        {
            var numbers = (NumberColumns)part.Columns[at];
            for (int row = 0; row < part.Rows; row++, next++)
            {
                for (int column = 0; column < columns.Length; column++)
                {
                    double number = numbers[row, column];
                    columns[column][next] = double.IsFinite(number) ? number : double.NaN;
                }
            }
        }
        return columns;
    }

    private static T[] Cells<TColumn, T>(IReadOnlyList<ResultTable> parts, int at, Func<TColumn, int, T> cell)
        where TColumn : ResultColumns
    {
        var cells = new T[Rows(parts)];
        int next = 0;
        foreach (ResultTable part in parts)
        {
            for (int row = 0; row < part.Rows; row++)
                cells[next++] = cell((TColumn)part.Columns[at], row);
        }
        return cells;
    }
}
