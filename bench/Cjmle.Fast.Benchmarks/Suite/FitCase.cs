using Cjmle.Fast.Models;

namespace Cjmle.Fast.Benchmarks;

/// <summary>The data of a whole fit.</summary>
public sealed record FitCase(
    int People, int Items, int Factors, double Observed = 1, ItemModel Model = ItemModel.Binary)
{
    internal static FitCase[] All { get; } =
    [
        new(1000, 100, 3), new(5000, 500, 10), new(5000, 500, 3, Observed: 0.2), new(500, 2000, 5),
        new(5000, 500, 10, Model: ItemModel.Graded), new(5000, 500, 10, Model: ItemModel.PartialCredit),
    ];

    public override string ToString() =>
        $"{People}x{Items} K={Factors} {(Observed < 1 ? "sparse" : "dense")} {Names.Of(Model)}";

    internal (ResponseMatrix Responses, FitOptions Options) Simulate() =>
        (Simulator.Simulate(new SimulationOptions
        {
            People = People,
            Items = Items,
            Factors = Factors,
            Observed = Observed,
            ItemModel = Model,
        }).Responses, new FitOptions { Factors = Factors, ItemModel = Model, Refine = false });
}
