using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>The term −(θ − Mean)' Precision (θ − Mean) / 2 in a person's objective. A new one is 0.</summary>
internal sealed class NormalPrior(int factors)
{
    public float[] Mean { get; } = new float[factors];

    /// <summary>K × K, row by row.</summary>
    public float[] Precision { get; } = new float[factors * factors];

    /// <summary>−½ ln det(covariance), which matters only between people whose priors differ.</summary>
    public float LogScale { get; private set; }

    /// <summary>If not null, these take the place of this one, and a tile must be told its people.</summary>
    public PersonPriors? People { get; private init; }

    public static NormalPrior Of(PersonPriors people) => new(people.Model.Coefficients.Columns) { People = people };

    /// <summary>The prior under which these people were fitted.</summary>
    public static NormalPrior Of(Population population, PopulationModel? populations, ResponseMatrix responses) =>
        populations is null ? Of(population) : Of(new PersonPriors(populations, responses.Background!.People));

    public static NormalPrior Standard(int factors) => Of(Population.Centred(Matrix.Identity(factors)));

    public static NormalPrior Of(Population population)
    {
        var prior = new NormalPrior(population.Factors);
        Matrix precision = population.Covariance.Inverse()
            ?? throw new InvalidOperationException("The factors' covariance is singular.");
        for (int at = 0; at < precision.Values.Length; at++)
            prior.Precision[at] = (float)precision.Values[at];
        for (int factor = 0; factor < population.Factors; factor++)
            prior.Mean[factor] = (float)population.Mean[factor];
        Matrix root = population.Covariance.Copy();
        Cholesky.TryFactor(root.Values, root.Rows);
        for (int factor = 0; factor < root.Rows; factor++)
            prior.LogScale -= (float)Math.Log(root[factor, factor]);
        return prior;
    }
}
