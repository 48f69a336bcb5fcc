using Cjmle.Fast.IO;

namespace Cjmle.Fast.Cli.Tests;

/// <summary>Data for the command to read, and plain formulas to check what it writes.</summary>
internal static class Sample
{
    /// <summary>A folder that holds data.csv.</summary>
    public static Tool WithData(int people = 400, int items = 30, int factors = 2, ItemModel model = ItemModel.Binary)
    {
        var tool = new Tool();
        var options = new SimulationOptions
        {
            People = people,
            Items = items,
            Factors = factors,
            Observed = 0.9,
            ItemModel = model,
        };
        ResultFiles.WriteResponses(tool["data.csv"], Simulator.Simulate(options).Responses);
        return tool;
    }

    /// <summary>Changes cells of data.csv. Row 0 is the header and column 0 the id.</summary>
    public static void Edit(this Tool tool, Action<string[][]> change)
    {
        string[][] rows = [.. File.ReadLines(tool["data.csv"]).Select(line => line.Split(','))];
        change(rows);
        File.WriteAllLines(tool["data.csv"], rows.Select(row => string.Join(',', row)));
    }

    public static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    /// <summary>The log-likelihood of binary or graded responses, from items.csv and scores.csv alone.</summary>
    public static double LogLikelihood(string dataPath, string results, Func<double, double> link)
    {
        Csv data = new(dataPath), items = new(Path.Combine(results, "items.csv")),
            scores = new(Path.Combine(results, "scores.csv"));
        Assert.Equal(data.Header[1..], items.Texts("item"));
        Assert.Equal(data.Texts("id"), scores.Texts("id"));
        string[] factors = [.. scores.Header[1..].TakeWhile(name => name != "SE1")];
        double[][] loadings = [.. factors.Select(items.Numbers)], thetas = [.. factors.Select(scores.Numbers)];
        double[][] intercepts =
        [
            .. items.Header.Where(name => name.StartsWith("intercept", StringComparison.Ordinal)).Select(items.Numbers),
        ];
        double[]? lower = items.Header.Contains("lower") ? items.Numbers("lower") : null,
            upper = lower is null ? null : items.Numbers("upper");
        string[]? scales = items.Header.Contains("categories") ? items.Texts("categories") : null;

        double total = 0;
        for (int item = 0; item < items.Rows.Count; item++)
        {
            string[] categories = (scales?[item] ?? "0 1").Split(' ');
            double floor = lower?[item] ?? 0, ceiling = upper?[item] ?? 1;
            for (int person = 0; person < data.Rows.Count; person++)
            {
                string cell = data.Rows[person][item + 1];
                if (cell.Length == 0)
                    continue;
                double x = Enumerable.Range(0, factors.Length)
                    .Sum(factor => loadings[factor][item] * thetas[factor][person]);
                int category = Array.IndexOf(categories, cell);
                total += Math.Log(AtLeast(category) - AtLeast(category + 1));

                double AtLeast(int step) =>
                    step == 0 ? 1
                    : step == categories.Length ? 0
                    : floor + (ceiling - floor) * link(intercepts[step - 1][item] + x);
            }
        }
        return total;
    }

    public static void AssertFilesGiveTheLogLikelihood(
        string dataPath, string results, Func<double, double>? link = null)
    {
        double reported = Json.Load(Path.Combine(results, "summary.json")).Number("logLikelihood");
        Assert.Equal(reported, LogLikelihood(dataPath, results, link ?? Logistic), 1e-6 * Math.Abs(reported));
    }

    /// <summary>Over the rows where both have a value.</summary>
    public static double Correlation(double[] left, double[] right)
    {
        (double X, double Y)[] pairs = [.. left.Zip(right).Where(pair => !double.IsNaN(pair.First + pair.Second))];
        double meanX = pairs.Average(pair => pair.X), meanY = pairs.Average(pair => pair.Y);
        return pairs.Sum(pair => (pair.X - meanX) * (pair.Y - meanY)) / Math.Sqrt(
            pairs.Sum(pair => Math.Pow(pair.X - meanX, 2)) * pairs.Sum(pair => Math.Pow(pair.Y - meanY, 2)));
    }
}
