using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Models;

/// <summary>θ ~ N(the group's mean + Σ term × its coefficients, the group's covariance).</summary>
/// <param name="Coding">The groups and the terms.</param>
/// <param name="Reference">The group that sets the scale, unless anchors do.</param>
/// <param name="Groups">Where every term is 0. Without groups there is one.</param>
/// <param name="Sizes">The people of each group in the fit.</param>
/// <param name="Coefficients">Terms × factors.</param>
internal sealed record PopulationModel(
    PersonCoding Coding, int Reference, Population[] Groups, long[] Sizes, Matrix Coefficients)
{
    /// <summary>The same people in other coordinates.</summary>
    public PopulationModel Mapped(AffineMap map) => this with
    {
        Groups = Array.ConvertAll(Groups, group => group.Mapped(map)),
        Coefficients = Coefficients.Times(map.Linear.Transposed()),
    };

    public PopulationModel WithReference(Population population) =>
        this with { Groups = [.. Groups.Select((group, at) => at == Reference ? population : group)] };
}
