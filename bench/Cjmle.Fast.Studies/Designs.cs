using Cjmle.Fast.IO;

namespace Cjmle.Fast.Studies;

/// <summary>Shorthand for what is simulated and how it is fitted.</summary>
internal static class Designs
{
    public static SimulationOptions Of(int people, int items, int factors, double observed = 1) =>
        new() { People = people, Items = items, Factors = factors, Observed = observed };

    public static string Describe(SimulationOptions design) =>
        $"{design.People:N0} × {design.Items:N0}, "
        + $"K = {design.Factors}{(design.Observed < 1 ? $", {100 * design.Observed:G3}% observed" : "")}";

    /// <summary>Simulates the responses into a folder, and returns the file's path.</summary>
    public static string WriteCsv(SimulationOptions design, ScratchFolder folder)
    {
        Console.Error.WriteLine(Describe(design));
        ResultFiles.WriteResponses(folder["responses.csv"], Simulator.Simulate(design).Responses);
        return folder["responses.csv"];
    }

    /// <summary>Neither loss depends on the rotation, so studies of accuracy skip it.</summary>
    public static FitOptions Unrotated(int factors, Estimator estimator) =>
        new() { Factors = factors, Estimator = estimator, Rotation = new() { Method = RotationMethod.None } };

    public static string Megabytes(this long bytes) => $"{bytes / 1e6:N0} MB";
}
