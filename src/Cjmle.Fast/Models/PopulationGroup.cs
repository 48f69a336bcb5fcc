using System.Collections.Immutable;
using Cjmle.Fast.Models;

namespace Cjmle.Fast;

/// <summary>A group of people, and the normal distribution of their scores where every covariate is 0.</summary>
public sealed class PopulationGroup
{
    internal PopulationGroup(string name, long people, Population population) =>
        (Name, People, Mean, Covariance) = (name, people, [.. population.Mean], population.Covariance);

    /// <summary>As in the data.</summary>
    public string Name { get; }

    /// <summary>Its people who gave a response in the fit.</summary>
    public long People { get; }

    /// <summary>K means.</summary>
    public ImmutableArray<double> Mean { get; }

    /// <summary>K × K.</summary>
    public Matrix Covariance { get; }
}
