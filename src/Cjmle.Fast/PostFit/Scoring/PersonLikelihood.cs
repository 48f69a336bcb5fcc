using System.Numerics;
using System.Runtime.CompilerServices;
using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static Cjmle.Fast.Numerics.LongVectors;
using static Cjmle.Fast.Numerics.MatrixMath;

namespace Cjmle.Fast.PostFit;

internal enum Curvature
{
    Observed,
    ObservedWherePositive,
    Reported,
}

/// <summary>
/// One person's log-likelihood and its derivatives in double precision. Each list has a value for each response, and
/// then zeros up to whole vectors.
/// </summary>
internal readonly unsafe ref struct PersonLikelihood
{
    /// <summary>Columns are multiplied this many at a time, so there is spare room after the last.</summary>
    private const int Together = 4, Lists = 8;

    private readonly ScoringProblem problem;
    private readonly ReadOnlySpan<uint> row;
    private readonly Span<double> offsets, norms, predictors, rates, trial, slopes, weights;

    /// <summary>In the logit model, 1 for a response of 1 and −1 for a 0.</summary>
    private readonly Span<double> signs;

    /// <summary>K lists of loadings.</summary>
    private readonly Span<double> columns;

    /// <summary>The row holds an <see cref="Entry"/> of item and category for each response.</summary>
    public PersonLikelihood(
        ScoringProblem problem, ReadOnlySpan<uint> row, ReadOnlySpan<double> shift, Span<double> room)
    {
        this.problem = problem;
        this.row = row;
        int length = Padded(row.Length);
        room.Clear();
        offsets = room[..length];
        norms = room.Slice(length, length);
        predictors = room.Slice(2 * length, length);
        rates = room.Slice(3 * length, length);
        trial = room.Slice(4 * length, length);
        slopes = room.Slice(5 * length, length);
        weights = room.Slice(6 * length, length);
        signs = room.Slice(7 * length, length);
        columns = room[(Lists * length)..];
        for (int at = 0; at < row.Length; at++)
        {
            int index = Entry.Index(row[at]);
            ItemParameters item = problem.Model.Items[index];
            offsets[at] = problem.Offsets[index] + (problem.IsLogit ? item.Intercepts[0] : 0)
                + (shift.IsEmpty ? 0 : Dot(shift, item.Loadings.AsSpan()));
            (norms[at], signs[at]) = (problem.SquaredNorms[index], 2 * Entry.Value(row[at]) - 1);
            ReadOnlySpan<double> loadings = problem.Loadings.Row(index);
            for (int line = 0; line < loadings.Length; line++)
                columns[line * length + at] = loadings[line];
        }
    }

    /// <summary>The numbers that it takes.</summary>
    public static int Room(int responses, int factors) => checked((Lists + factors + Together) * Padded(responses));

    /// <summary>
    /// Fills the gradient and the information's lower triangle at z, and returns the log-likelihood and the size of
    /// their terms.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public (double LogLikelihood, double Scale) Accumulate(
        ReadOnlySpan<double> z, Curvature curvature, Span<double> gradient, Span<double> information)
    {
        Project(z, predictors);
        AddScaled(predictors, 1, offsets);
        double logLikelihood = Evaluate(predictors, curvature);
        double ofSlopes = curvature == Curvature.Reported ? 0 : 1e-3;
        Vector<double> scale = default;
        for (int at = 0; at < norms.Length; at += Vector<double>.Count)
            scale += (Vector.Abs(At(weights, at)) + ofSlopes * Vector.Abs(At(slopes, at))) * At(norms, at);

        DotColumns(slopes, gradient);
        for (int line = 0; line < z.Length; line++)
        {
            Multiply(weights, columns.Slice(line * trial.Length, trial.Length), trial);
            DotColumns(trial, information.Slice(line * z.Length, line + 1));
        }
        return (logLikelihood, Vector.Sum(scale));
    }

    /// <summary>Sets the direction of <see cref="OnLine"/>, which leaves from the last point accumulated.</summary>
    public void Aim(ReadOnlySpan<double> step) => Project(step, rates);

    /// <summary>The log-likelihood this many steps along, and its derivative in that number.</summary>
    public (double Value, double Slope) OnLine(double length)
    {
        predictors.CopyTo(trial);
        AddScaled(trial, length, rates);
        return (Evaluate(trial, Curvature.Observed), LongDot(slopes, rates));
    }

    private static int Padded(int count) =>
        (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    private static ref Vector<double> At(Span<double> list, int at) =>
        ref Unsafe.As<double, Vector<double>>(ref list[at]);

    /// <summary>Fills the slopes and the weights at these predictors.</summary>
    private double Evaluate(Span<double> points, Curvature curvature)
    {
        if (problem.IsLogit)
            return EvaluateLogit(points);
        ItemFamily family = problem.Model.Family;
        double logLikelihood = 0;
        for (int at = 0; at < row.Length; at++)
        {
            (ItemParameters item, int category) = (problem.Model.Items[Entry.Index(row[at])], Entry.Value(row[at]));
            ResponseTerms terms = curvature == Curvature.Reported
                ? family.Evaluate(item, points[at], category)
                : family.Observed(item, points[at], category);
            logLikelihood += terms.LogProbability;
            slopes[at] = terms.Slope;
            weights[at] = curvature == Curvature.Observed ? terms.Information : Math.Max(terms.Information, 0);
        }
        return logLikelihood;
    }

    /// <summary>Π (1 + odds) is kept less 1, so that a nearly certain pattern keeps its digits.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double EvaluateLogit(Span<double> points)
    {
        const int ResponsesPerLogarithm = 512;
        for (int at = 0; at < points.Length; at += Vector<double>.Count)
            At(weights, at) = Vector.Exp(-Vector.Abs(At(points, at))) * Vector.Abs(At(signs, at));

        double logLikelihood = 0;
        for (int at = 0; at < points.Length;)
        {
            Vector<double> total = default, products = default, one = Vector<double>.One;
            for (int end = Math.Min(points.Length, at + ResponsesPerLogarithm); at < end; at += Vector<double>.Count)
            {
                Vector<double> sign = At(signs, at), towards = sign * At(points, at), odds = At(weights, at);
                Vector<double> large = one / (one + odds), small = odds * large;
                Vector<double> isUnlikely = Vector.IsNegative(towards);
                total += towards & isUnlikely;
                products = Vector.MultiplyAddEstimate(products, one + odds, odds);
                At(slopes, at) = sign * Vector.ConditionalSelect(isUnlikely, large, small);
                At(weights, at) = small * large;
            }

            double product = 0;
            for (int lane = 0; lane < Vector<double>.Count; lane++)
                product = product * (1 + products[lane]) + products[lane];
            logLikelihood += Vector.Sum(total) - LinkPoint.LogOnePlus(product);
        }
        return logLikelihood;
    }

    /// <summary>Each response's loadings times a vector.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Project(ReadOnlySpan<double> vector, Span<double> products)
    {
        products.Clear();
        nint one = products.Length;
        fixed (double* first = columns, sums = products)
        {
            for (int line = 0; line < vector.Length; line += 2)
            {
                Vector<double> a = new(vector[line]), b = new(line + 1 < vector.Length ? vector[line + 1] : 0);
                for (double* cell = first + line * one, sum = sums; sum < sums + one;
                    cell += Vector<double>.Count, sum += Vector<double>.Count)
                {
                    Vector.MultiplyAddEstimate(
                        b, Vector.Load(cell + one), Vector.MultiplyAddEstimate(a, Vector.Load(cell), Vector.Load(sum)))
                        .Store(sum);
                }
            }
        }
    }

    /// <summary>A list's dot products with the first columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void DotColumns(Span<double> list, Span<double> products)
    {
        nint one = list.Length, two = 2 * one, three = 3 * one;
        fixed (double* first = columns, values = list)
        {
            for (int line = 0; line < products.Length; line += Together)
            {
                Vector<double> a = default, b = default, c = default, d = default;
                for (double* cell = first + line * one, value = values, end = values + one; value < end;
                    cell += Vector<double>.Count, value += Vector<double>.Count)
                {
                    Vector<double> own = Vector.Load(value);
                    a = Vector.MultiplyAddEstimate(own, Vector.Load(cell), a);
                    b = Vector.MultiplyAddEstimate(own, Vector.Load(cell + one), b);
                    c = Vector.MultiplyAddEstimate(own, Vector.Load(cell + two), c);
                    d = Vector.MultiplyAddEstimate(own, Vector.Load(cell + three), d);
                }
                products[line] = Vector.Sum(a);
                if (line + 1 < products.Length)
                    products[line + 1] = Vector.Sum(b);
                if (line + 2 < products.Length)
                    products[line + 2] = Vector.Sum(c);
                if (line + 3 < products.Length)
                    products[line + 3] = Vector.Sum(d);
            }
        }
    }
}
