using System.Diagnostics;
using System.Globalization;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;

namespace Cjmle.Fast.Studies;

/// <summary>The marginal estimator beside R's mirt and TAM, which must be installed, on the same data.</summary>
internal static class MirtStudy
{
    private const int Repeats = 9, WarmUpSeconds = 2;
    private const string Bifactor = "SAT12, bifactor";

    public static IEnumerable<MarkdownTable> Run(
        StudySize size, string dataFolder, string rscript, CommandUnderTest command)
    {
        using var folder = new ScratchFolder();
        (string Name, string File, int Factors, ItemModel Model)[] cases =
        [
            ("PISA", Path.Combine(dataFolder, "pisa12-us-math.csv"), 1, ItemModel.Binary),
            ("TIMSS mixed", Path.Combine(dataFolder, "timss07-mixed.csv"), 1, ItemModel.PartialCredit),
            ("adaptive", folder["adaptive.csv"], 1, ItemModel.Binary),
            ("EPI", Path.Combine(dataFolder, "epi.csv"), 2, ItemModel.Binary),
            ("EPI", Path.Combine(dataFolder, "epi.csv"), 3, ItemModel.Binary),
            (Bifactor, Path.Combine(dataFolder, "sat12.csv"), 4, ItemModel.Binary),
        ];
        ResultFiles.WriteResponses(folder["adaptive.csv"], RealisticDesign.Named("adaptive").Simulate(1).Responses);
        var table = new MarkdownTable(
            $"Each peer ran once with its defaults. Our times are medians of {Repeats} runs on "
                + $"{Environment.ProcessorCount} threads, with no item prior; the fit's are warm.",
            "Data", "K", "Peer", "Its fit", "Our fit", "Times faster", "Our whole command", "Times faster",
            "Our log-likelihood less the peer's");
        foreach ((string name, string file, int factors, ItemModel model) in size.Quick ? cases[..1] : cases)
        {
            Console.Error.WriteLine($"{name}, K = {factors}");
            string[] pattern = name == Bifactor ? [Path.Combine(dataFolder, "sat12-bifactor.csv")] : [];
            (double ours, double logLikelihood) =
                Fit(ResponseFile.Read(file), factors, model, pattern.Select(ItemTable.ReadPattern).FirstOrDefault());
            (double whole, _, _) = command.Fit(
                file, factors, Repeats,
                [
                    "--estimator", "marginal", "--item-prior", "none", "--model", Names.Of(model),
                    .. pattern.Select(path => $"--pattern={path}"),
                ]);
            foreach (string peer in factors == 1 ? ["mirt", "TAM"] : (string[])["mirt"])
            {
                string script = Path.Combine(AppContext.BaseDirectory, "marginal_peer.R");
                string[] lines =
                    ChildProcess.Run(rscript, [script, peer, file, $"{factors}", .. pattern]).Output.Split('\n');
                double[] numbers = [.. lines[^2..].Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
                table.Add(
                    name, factors, $"{peer} {lines[^3]}", numbers[0].Duration(), ours.Duration(),
                    $"{numbers[0] / ours:N0}", whole.Duration(), $"{numbers[0] / whole:N0}",
                    $"{logLikelihood - numbers[1]:N2}");
            }
        }
        yield return table;
    }

    private static (double Seconds, double LogLikelihood) Fit(
        ResponseMatrix responses, int factors, ItemModel model, LoadingPattern? pattern)
    {
        var options = new FitOptions
        {
            Factors = factors,
            ItemModel = model,
            Pattern = pattern,
            Estimator = Estimator.Marginal,
            ItemPrior = ItemPrior.None,
        };
        double logLikelihood = double.NaN;
        double Time()
        {
            var clock = Stopwatch.StartNew();
            logLikelihood = ItemFactorAnalysis.Fit(responses, options).Marginal!.LogLikelihood;
            return clock.Elapsed.TotalSeconds;
        }

        for (double spent = 0; spent < WarmUpSeconds;)
            spent += Time();
        return (Enumerable.Range(0, Repeats).Select(_ => Time()).Median(), logLikelihood);
    }
}
