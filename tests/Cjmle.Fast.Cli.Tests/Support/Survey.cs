using System.Globalization;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>
/// Twelve items, answered in the north and, 0.6 higher, in the south. Each year of age adds 0.05, and the first item
/// is easier in the south.
/// </summary>
internal static class Survey
{
    public const int People = 2400, Items = 12;

    /// <summary>A folder with the same survey as wide.csv, as long.csv, and as answers.csv with people.csv.</summary>
    public static Tool Write(double bias = 0)
    {
        var random = new Random(5);
        string items = string.Join(',', Enumerable.Range(1, Items).Select(item => $"q{item}"));
        List<string> wide = [$"id,region,age,w,n,{items}"], answers = [$"id,{items}"], people = [];
        List<string> tall = ["id,region,age,w,n,item,response"];
        for (int person = 1; person <= People; person++)
        {
            (bool isSouth, int age) = (person % 3 == 0, random.Next(20, 40));
            double level = (isSouth ? 0.6 : 0) + 0.05 * (age - 30)
                + Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
            int[] row =
            [
                .. Enumerable.Range(0, Items).Select(item => random.NextDouble()
                    < Sample.Logistic(1.3 * level + (item - 6) / 5.0 + (item == 0 && isSouth ? bias : 0)) ? 1 : 0),
            ];
            string about = string.Create(
                CultureInfo.InvariantCulture,
                $"p{person},{(isSouth ? "south" : "north")},{age},{0.5 + person % 4},{person % 5 % 3}");
            wide.Add($"{about},{string.Join(',', row)}");
            answers.Add($"p{person},{string.Join(',', row)}");
            people.Add(about);
            tall.AddRange(row.Select((answer, item) => $"{about},q{item + 1},{answer}"));
        }

        var tool = new Tool();
        File.WriteAllLines(tool["wide.csv"], wide);
        File.WriteAllLines(tool["answers.csv"], answers);
        File.WriteAllLines(tool["long.csv"], tall);
        File.WriteAllLines(tool["people.csv"], people.Append("id,region,age,w,n").Reverse());
        return tool;
    }
}
