using System.Diagnostics;
using System.Globalization;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Studies;

/// <summary>The authors' R package against this library, on the same data and all cores.</summary>
internal static class PeerStudy
{
    private const int Repeats = 7, MostSweeps = 200;

    public static IEnumerable<MarkdownTable> Run(StudySize size, CommandUnderTest command)
    {
        SimulationOptions design = size.Quick ? Designs.Of(500, 50, 3) : Designs.Of(5000, 500, 10);
        SimulatedData data = Simulator.Simulate(design);
        using var folder = new ScratchFolder();
        string csv = folder["responses.csv"];
        ResultFiles.WriteResponses(csv, data.Responses);

        PeerFit peer = RunPeer(csv, design);
        var table = new MarkdownTable(
            $"{Designs.Describe(design)}, {Environment.ProcessorCount} threads. "
                + $"mirtjml {peer.Version} ran once, with {peer.Blas}; our times are medians of {Repeats} runs.",
            "Run", "Time", "Times faster", "Peak memory", "Log-likelihood", "Loading error");
        string peerError = Recovery.LoadingError(data.Loadings, peer.Loadings).Rounded();
        table.Add(
            "mirtjml: start and sweeps", peer.SweepSeconds.Duration(), "", "", $"{peer.LogLikelihood:N0}", peerError);

        FitOptions unstopped =
            Designs.Unrotated(design.Factors, Estimator.Joint) with { Tolerance = 0, MaxSweeps = MostSweeps };
        FitResult longest = ItemFactorAnalysis.Fit(data.Responses, unstopped);
        int sweeps = longest.Trace.TakeWhile(value => value < peer.LogLikelihood).Count();
        if (sweeps > longest.Sweeps)
        {
            table.Add(
                $"Ours: did not reach that log-likelihood in {longest.Sweeps} sweeps", "", "", "",
                $"{longest.LogLikelihood:N0}", Recovery.LoadingError(data, longest).Rounded());
        }
        else
        {
            FitResult[] fits =
            [
                .. Enumerable.Range(0, Repeats)
                    .Select(_ => ItemFactorAnalysis.Fit(data.Responses, unstopped with { MaxSweeps = sweeps })),
            ];
            double toMatch = fits.Select(fit => (fit.Timings.Start + fit.Timings.Optimize).TotalSeconds).Median();
            table.Add(
                $"Ours: start and {sweeps} sweeps to that log-likelihood, warm", toMatch.Duration(),
                $"{peer.SweepSeconds / toMatch:F0}", "", $"{fits[0].LogLikelihood:N0}",
                Recovery.LoadingError(data, fits[0]).Rounded());

            string[] flags = ["--estimator", "joint", "--tolerance", "0", "--max-sweeps", $"{sweeps}"];
            CommandFit[] cold =
                [.. Enumerable.Range(0, Repeats).Select(_ => command.FitOnce(csv, design.Factors, flags))];
            double coldToMatch = cold.Select(fit => fit.Phases["start"] + fit.Phases["optimize"]).Median();
            table.Add(
                "Ours: the same in a fresh process of `cjmle fit`, compiling included", coldToMatch.Duration(),
                $"{peer.SweepSeconds / coldToMatch:F0}", "", $"{cold[0].LogLikelihood:N0}", "");
        }

        table.Add(
            "mirtjml: the whole fit, without starting R or reading", peer.Seconds.Duration(), "",
            peer.PeakBytes.Megabytes(), $"{peer.LogLikelihood:N0}", peerError);
        (double seconds, long peak, double logLikelihood) = command.Fit(csv, design.Factors, Repeats);
        double error = Outcome.Of(data, Designs.Unrotated(design.Factors, Estimator.Joint)).LoadingError;
        table.Add(
            "`cjmle fit`: the whole process, default options", seconds.Duration(), $"{peer.Seconds / seconds:F0}",
            peak.Megabytes(), $"{logLikelihood:N0}", error.Rounded());
        yield return table;
    }

    private static PeerFit RunPeer(string csv, SimulationOptions design)
    {
        string threads = $"{Environment.ProcessorCount}";
        var start = new ProcessStartInfo(
            "Rscript", [Path.Combine(AppContext.BaseDirectory, "peer.R"), csv, $"{design.Factors}", threads]);
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = threads;
        var process = ChildProcess.Run(start, watchMemory: true);
        string[] lines = process.Output.Split('\n', StringSplitOptions.TrimEntries);
        if (lines.Length != 5 + design.Items * design.Factors)
        {
            throw new MeasurementException(
                $"peer.R printed {lines.Length} lines, which is not a fit of {design.Items} items.");
        }
        double[] numbers = [.. lines[2..].Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        string blas = lines[1].Contains("openblas", StringComparison.OrdinalIgnoreCase)
            ? "OpenBLAS"
            : $"a BLAS other than OpenBLAS ({Path.GetFileName(lines[1])})";
        return new PeerFit(
            lines[0], blas, numbers[0], numbers[1], numbers[2], new Matrix(design.Items, design.Factors, numbers[3..]),
            process.PeakBytes);
    }

    private sealed record PeerFit(
        string Version, string Blas, double SweepSeconds, double Seconds, double LogLikelihood, Matrix Loadings,
        long PeakBytes);
}
