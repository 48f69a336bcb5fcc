using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;
using static Cjmle.Fast.Numerics.MatrixMath;

namespace Cjmle.Fast.PostFit;

/// <summary>
/// Warm's estimate for one person: the root of the likelihood's gradient plus the term that cancels its first-order
/// bias. For logits that maximises the likelihood times the root of the information's determinant.
/// </summary>
internal readonly ref struct WeightedLikelihoodSolver
{
    private const int MaxSteps = 200;
    private const double StepTolerance = 1e-6, LongestStep = 1;

    /// <summary>A prior this weak only holds the directions that no response speaks of at the mean.</summary>
    private const double Ridge = 1e-8;

    private readonly ScoringProblem problem;
    private readonly ReadOnlySpan<uint> row;
    private readonly int size;
    private readonly Span<double> factor, z, step, lastStep, work, skews;

    public WeightedLikelihoodSolver(ScoringProblem problem, ReadOnlySpan<uint> row, ScoringWorkspace workspace)
    {
        this.problem = problem;
        this.row = row;
        size = problem.Model.Factors;
        Span<double> free = workspace.Numbers(size * size + 4 * size + row.Length);
        z = free[..size];
        step = free.Slice(size, size);
        lastStep = free.Slice(2 * size, size);
        work = free.Slice(3 * size, size);
        factor = free.Slice(4 * size, size * size);
        skews = free[(4 * size + size * size)..];
    }

    /// <summary>Goes on from the scores given, by Fisher scoring.</summary>
    public void Solve(Span<double> scores, Span<double> standardErrors)
    {
        problem.FromScores.Apply(scores, z);
        lastStep.Clear();
        double share = 1;
        for (int count = 0; count < MaxSteps && TrySetStep(); count++)
        {
            // With few responses the information understates the curvature, and whole steps would swing to and fro.
            double length = Math.Sqrt(Dot(step, step)), last = Dot(lastStep, lastStep);
            double kept = last > 0 ? Dot(step, lastStep) / last : 0;
            share = Math.Min(kept < 1 ? share / (1 - kept) : share, Math.Min(1, LongestStep / length));
            AddScaled(z, share, step);
            step.CopyTo(lastStep);
            if (length < StepTolerance)
                break;
        }

        problem.ToScores.Apply(z, scores);
        for (int at = 0; at < standardErrors.Length; at++)
        {
            double variance = Variance(problem.ToScores.Linear.Row(at));
            bool isDetermined = Ridge * Dot(work, work) < 1e-3 * variance;
            standardErrors[at] = isDetermined ? Math.Sqrt(variance) : double.PositiveInfinity;
        }
    }

    private bool TrySetStep()
    {
        factor.Clear();
        step.Clear();
        for (int at = 0; at < row.Length; at++)
        {
            int item = Entry.Index(row[at]);
            ItemParameters parameters = problem.Model.Items[item];
            ReadOnlySpan<double> loadings = problem.Loadings.Row(item);
            double information = skews[at] = 0, predictor = problem.Predictor(item, z);
            for (int category = 0; category <= parameters.Intercepts.Length; category++)
            {
                // Σ P′² / P, and Σ P′ P″ / P.
                ResponseTerms terms = problem.Model.Family.Observed(parameters, predictor, category);
                double rise = Math.Exp(terms.LogProbability) * terms.Slope;
                information += rise * terms.Slope;
                skews[at] += rise == 0 ? 0 : rise * (terms.Slope * terms.Slope - terms.Information);
                if (category == Entry.Value(row[at]))
                    AddScaled(step, terms.Slope, loadings);
            }

            for (int line = 0; line < size; line++)
                AddScaled(factor.Slice(line * size, line + 1), information * loadings[line], loadings);
        }

        for (int line = 0; line < size; line++)
            factor[line * size + line] = factor[line * size + line] * (1 + 1e-13) + Ridge;
        if (!Cholesky.TryFactor(factor, size))
            return false;
        for (int at = 0; at < row.Length; at++)
        {
            ReadOnlySpan<double> loadings = problem.Loadings.Row(Entry.Index(row[at]));
            AddScaled(step, 0.5 * skews[at] * Variance(loadings), loadings);
        }

        AddScaled(step, -Ridge, z);
        Cholesky.Solve(factor, step);
        return double.IsFinite(Dot(step, step));
    }

    /// <summary>v' I⁻¹ v; leaves I⁻¹ v in the work vector.</summary>
    private double Variance(ReadOnlySpan<double> vector)
    {
        vector.CopyTo(work);
        Cholesky.Solve(factor, work);
        return Dot(vector, work);
    }
}
