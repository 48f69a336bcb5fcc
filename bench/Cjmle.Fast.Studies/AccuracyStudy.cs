using Cjmle.Fast.IO;

namespace Cjmle.Fast.Studies;

/// <summary>What the stop rule and the estimator do for accuracy.</summary>
internal static class AccuracyStudy
{
    private const int Runs = 3, LongRun = 300;

    public static IEnumerable<MarkdownTable> Run(StudySize size, string? dataFolder)
    {
        if (dataFolder is not null)
            yield return HeldOut(size, dataFolder);
        yield return StopRules(size);
    }

    private static MarkdownTable StopRules(StudySize size)
    {
        var table = new MarkdownTable(
            $"Mean squared loading error (and sweeps), the mean of {size.Replications(Runs)} data sets",
            "Data", $"Joint, tolerance 0, up to {LongRun} sweeps", "Joint, tolerance 0.02", "Joint", "Marginal",
            "Default");
        SimulationOptions[] designs =
        [
            Designs.Of(1000, 100, 3), Designs.Of(1000, 100, 10), Designs.Of(5000, 500, 10),
            Designs.Of(5000, 500, 3, 0.2), Designs.Of(5000, 500, 10, 0.2), Designs.Of(5000, 500, 3, 0.05),
        ];
        foreach (SimulationOptions design in size.Quick ? designs[..2] : designs)
        {
            SimulatedData[] sets = [.. size.DataSets(design, Runs)];
            string Cell(FitOptions options)
            {
                Outcome[] fits = [.. sets.Select(data => Outcome.Of(data, options))];
                string error = fits.Average(fit => fit.LoadingError).Rounded();
                bool isJoint = options.Estimator == Estimator.Joint;
                return !isJoint ? error : $"{error} ({fits.Average(fit => fit.Sweeps):F0})";
            }
            FitOptions plain = Designs.Unrotated(design.Factors, Estimator.Joint);
            table.Add(
                Designs.Describe(design), Cell(plain with { Tolerance = 0, MaxSweeps = LongRun }),
                Cell(plain with { Tolerance = 0.02 }), Cell(plain),
                Cell(plain with { Estimator = Estimator.Marginal }),
                Cell(plain with { Estimator = Estimator.Auto }));
        }
        return table;
    }

    private static MarkdownTable HeldOut(StudySize size, string folder)
    {
        var table = new MarkdownTable(
            "Mean of (y − p)² over a held-out tenth of the responses",
            "Data", "K", "Item means", "Joint", "Marginal", "Default");
        foreach ((string name, string file, int mostFactors) in
            ((string, string, int)[])[("EPI", "epi.csv", 5), ("PISA", "pisa12-us-math.csv", 2)])
        {
            var split = new HeldOutSplit(ResponseFile.Read(Path.Combine(folder, file)));
            for (int factors = 1; factors <= (size.Quick ? 1 : mostFactors); factors++)
            {
                string Error(Estimator estimator) => $"{split.Error(Designs.Unrotated(factors, estimator)):F4}";
                table.Add(
                    name, factors, $"{split.ErrorOfItemMeans():F4}", Error(Estimator.Joint), Error(Estimator.Marginal),
                    Error(Estimator.Auto));
            }
        }
        return table;
    }
}
