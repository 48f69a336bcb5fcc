using System.Runtime.CompilerServices;
using Cjmle.Fast.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// One independence Metropolis draw for a tile of people, proposed from the Laplace approximation of each posterior.
/// </summary>
internal sealed unsafe class PersonSampler<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // The acceptance step corrects for a rough centre, and the last round's mode is usually this close.
    private const float ModeTolerance = 0.3f;

    private readonly Scratch scratch = new();
    private readonly PersonTile<TLanes> tile;
    private readonly PersonNewton<TLanes> newton;
    private readonly TLanes* proposal, offset, uniform;

    public PersonSampler(PersonTile<TLanes> tile, PersonNewton<TLanes> newton)
    {
        (this.tile, this.newton) = (tile, newton);
        proposal = scratch.Take<TLanes>(tile.Factors + 1);
        offset = scratch.Take<TLanes>(tile.Factors);
        uniform = scratch.Take<TLanes>(1);
    }

    /// <summary>Takes one lane's random numbers for the next draw.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Seed(int lane, SeededRandom random)
    {
        for (int factor = 0; factor < tile.Factors; factor++)
            ((float*)(proposal + factor))[lane] = (float)random.NextNormal();
        ((float*)uniform)[lane] = (float)random.NextUniform();
    }

    /// <summary>
    /// Updates the modes and the draws. A first draw is always accepted: a chain could stick at a joint estimate far
    /// out in a tail.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Draw(TLanes* modes, TLanes* draws, NormalPrior prior, bool isFirst)
    {
        int factors = tile.Factors;
        newton.Maximise(modes, prior, ModeTolerance);
        TLanes noise = 0f;
        for (int factor = 0; factor < factors; factor++)
        {
            noise = TLanes.MultiplyAdd(proposal[factor], proposal[factor], noise);
            offset[factor] = draws[factor] - modes[factor];
        }
        newton.Factor.SolveUpper(proposal);
        for (int factor = 0; factor < factors; factor++)
            proposal[factor] += modes[factor];
        proposal[factors] = 1f;

        TLanes logRatio = isFirst
            ? 1f
            : tile.Evaluate(proposal, Detail.LogLikelihood, prior) - tile.Evaluate(draws, Detail.LogLikelihood, prior)
                + (noise - newton.Factor.QuadraticForm(offset)) * 0.5f;
        TLanes threshold = LaneMath<TLanes>.Log(*uniform);
        for (int factor = 0; factor < factors; factor++)
        {
            draws[factor] = TLanes.IfLess(threshold, logRatio, proposal[factor], draws[factor]);

            // A lane that gets no person next time must not build on this proposal.
            proposal[factor] = 0f;
        }
    }
}
