using System.Globalization;
using Cjmle.Fast.Analysis;

namespace Cjmle.Fast.Studies;

/// <summary>The default fit, and the joint one beside it, on the designs that people really have.</summary>
internal static class DesignStudy
{
    private const int Runs = 5, BookletRuns = 8, MostFactors = 5;

    public static IEnumerable<MarkdownTable> Run(StudySize size, int firstSeed)
    {
        var table = new MarkdownTable(
            $"The mean (and range) over {size.Replications(Runs)} data sets, and {size.Replications(BookletRuns)} of "
                + "booklets",
            "Design", "Measure", "Default", "Joint");
        foreach (RealisticDesign design in RealisticDesign.All.Where(design => !size.Quick || design.People < 4000))
        {
            Console.Error.WriteLine(design.Name);
            int runs = size.Replications(design.Name == "booklets" ? BookletRuns : Runs);
            SimulatedData[] sets = [.. Enumerable.Range(firstSeed, runs).Select(seed => design.Simulate(seed))];
            var options = new FitOptions
            {
                Factors = design.Factors,
                ItemModel = design.ItemModel,
                Pattern = design.HasPattern ? design.Pattern() : null,
            };
            FitOptions[] estimators = [options, options with { Estimator = Estimator.Joint }];
            Trial[][] trials =
                [.. estimators.Select(one => Array.ConvertAll(sets, data => new Trial(design, data, one)))];
            foreach ((string name, string format, Func<Trial, double> measure) in Measures(design))
                table.Add([design.Name, name, .. trials.Select(own => Summary(own.Select(measure), format))]);
        }
        yield return table;
    }

    private static IEnumerable<(string, string, Func<Trial, double>)> Measures(RealisticDesign design)
    {
        if (design.Grades > 0)
            yield return ("share of the growth, with groups", "F2", trial => trial.Growth);
        yield return ("size", "F2", trial => trial.Recovery.Size);
        yield return ("slope error", "F2", trial => trial.Recovery.SlopeError);
        if (design.Name.EndsWith("adaptive", StringComparison.Ordinal))
            yield return ("r of the scores", "F3", trial => trial.Recovery.ScoreCorrelation);
        if (design.Factors > 1)
            yield return ($"correlations, truly {design.Correlation:F2}", "F2", trial => trial.Recovery.Correlation);
        if (design.Name == "inventory")
            yield return ("their error", "F3", trial => trial.Recovery.CorrelationError);
        if (design.HasPattern)
            yield return ("negative loadings", "0.#", trial => trial.Recovery.NegativeItems);
        if (design.Name == "abilities")
            yield return ($"K chosen from 1 to {MostFactors}", "0.#", trial => trial.ChooseFactors());
    }

    private static string Summary(IEnumerable<double> measured, string format)
    {
        double[] values = [.. measured];
        string Text(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        return Text(values.Min()) == Text(values.Max())
            ? Text(values[0])
            : $"{Text(values.Average())} ({Text(values.Min())} to {Text(values.Max())})";
    }

    private sealed class Trial(RealisticDesign design, SimulatedData data, FitOptions options)
    {
        // The joint estimator has no groups.
        private readonly FitResult fit = ItemFactorAnalysis.Fit(
            options.Estimator == Estimator.Joint ? data.Responses.With(null) : data.Responses, options);

        public DesignRecovery Recovery => DesignRecovery.Of(design, data, fit);

        public double Growth => DesignRecovery.Growth(design, fit);

        public int ChooseFactors() =>
            ItemFactorAnalysis.Select(data.Responses, new() { MaxFactors = MostFactors, Fit = options }).Best;
    }
}
