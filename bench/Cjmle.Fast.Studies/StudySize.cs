namespace Cjmle.Fast.Studies;

/// <summary>How much of a study to run.</summary>
internal sealed record StudySize(bool Quick, int? Asked)
{
    public int Replications(int full) => Asked ?? (Quick ? 2 : full);

    /// <summary>The data sets of one cell, with the seeds 1, 2, ….</summary>
    public IEnumerable<SimulatedData> DataSets(SimulationOptions design, int full)
    {
        Console.Error.WriteLine(Designs.Describe(design));
        return Enumerable.Range(1, Replications(full)).Select(seed => Simulator.Simulate(design with { Seed = seed }));
    }
}
