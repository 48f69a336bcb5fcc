using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>An item's test, and each compared group's move from the fit's parameters; null for the others.</summary>
internal sealed record ItemTest(double Statistic, int Degrees, double[]?[] Moves)
{
    public double LogP { get; } = Degrees > 0 ? ChiSquare.LogTail(Statistic, Degrees) : double.NaN;
}

/// <summary>
/// The maximum of the groups' quadratic models, where they share all that they have not swept. Every item's test then
/// comes without another fit: a score test for a shared item, and a Wald test for one that is each group's own. In a
/// quadratic model both are the likelihood ratio.
/// </summary>
internal sealed class LinkedGroups
{
    private readonly GroupQuadratic[] groups;
    private readonly InformationIndex index;

    /// <summary>The parameters that are shared and determined.</summary>
    private readonly int[] shared;
    private readonly double[] move;
    private readonly Matrix covariance;

    public LinkedGroups(GroupQuadratic[] groups, InformationIndex index, int[] held)
    {
        (this.groups, this.index) = (groups, index);
        int[] tied = [.. Enumerable.Range(0, index.First[^1]).Except(held)];
        (var information, double[] gradient) = (new Matrix(tied.Length, tied.Length), new double[tied.Length]);
        foreach (GroupQuadratic group in groups)
        {
            foreach (int row in Enumerable.Range(0, tied.Length).Where(row => !group.IsSwept[tied[row]]))
            {
                gradient[row] += group.Value(tied[row]);
                MatrixMath.AddScaled(information.WritableRow(row), 1, group.Row(tied[row], tied));
            }
        }

        // What the data leave open is not swept, and so stays as it is.
        var all = new GroupQuadratic(information, gradient);
        for (int at = 0; at < tied.Length; at++)
            all.Set(at, isOwn: true);
        IsConcave = Enumerable.Range(0, tied.Length)
            .All(at =>
                all.IsSwept[at] || all[at, at] > -GroupQuadratic.LeastShare * Math.Abs(all.Information(at)) - 1e-6);
        int[] found = [.. Enumerable.Range(0, tied.Length).Where(at => all.IsSwept[at])];
        (shared, move) = (Array.ConvertAll(found, at => tied[at]), Array.ConvertAll(found, all.Value));
        covariance = new Matrix(
            found.Length, found.Length, [.. found.SelectMany(row => found.Select(column => -all[row, column]))]);
    }

    public bool IsConcave { get; }

    /// <summary>Where the maximum has this parameter of this group.</summary>
    public double Move(int group, int parameter) =>
        groups[group].IsSwept[parameter] ? Residual(group, parameter)
        : Array.BinarySearch(shared, parameter) is >= 0 and int at ? move[at]
        : 0;

    /// <summary>Of each group's free means and covariances; infinite for all if some curvature is wrong.</summary>
    public double[] PopulationVariances() =>
    [
        .. from own in groups
           from at in Enumerable.Range(index.First[^1], index.Population.Length)
           let row = own.Row(at, shared)
           select !own.IsSwept[at] ? 0
               : IsConcave ? LongVectors.LongDot(row, covariance.Times(row)) - own[at, at]
               : double.PositiveInfinity,
    ];

    /// <summary>Compares the other groups with the first of these, in these parameters of the item.</summary>
    public ItemTest Test(int item, int[] own, int[] compared)
    {
        int[] all = [.. Enumerable.Range(index.First[item], index.Free[item].Length)];
        double[]?[] moves = new double[groups.Length][];
        foreach (int group in compared)
            moves[group] = Array.ConvertAll(all, parameter => Move(group, parameter));
        bool isOwn = compared.Any(group => own.Any(parameter => groups[group].IsSwept[parameter]));
        (int Group, int Parameter)[] tested =
        [
            .. compared.Skip(1).SelectMany(other => own.Select(parameter => (other, parameter))).Where(one => !isOwn
                || (groups[one.other].IsSwept[one.parameter] && groups[compared[0]].IsSwept[one.parameter])),
        ];

        // Each tested value is its group's own part, less its slopes times the shared move.
        Matrix slopes = new(tested.Length, shared.Length), variance = new(tested.Length, tested.Length);
        double[] values = new double[tested.Length];
        foreach ((int at, (int group, int parameter)) in tested.Index())
        {
            values[at] = Residual(group, parameter) - (isOwn ? Residual(compared[0], parameter) : 0);
            groups[group].Row(parameter, shared).CopyTo(slopes.WritableRow(at));
            if (isOwn)
                MatrixMath.AddScaled(slopes.WritableRow(at), -1, groups[compared[0]].Row(parameter, shared));
            foreach ((int column, (int other, int with)) in tested.Index())
            {
                double within = other == group ? groups[group][parameter, with] : 0;
                variance[at, column] = isOwn ? -within - groups[compared[0]][parameter, with] : within;
            }
        }
        MatrixMath.AddScaled(
            variance.Values, isOwn ? 1 : -1, slopes.Times(covariance).Times(slopes.Transposed()).Values);

        var test = new GroupQuadratic(variance, values);
        foreach ((int at, (int group, int parameter)) in tested.Index())
            test.Set(at, isOwn || test[at, at] > GroupQuadratic.LeastShare * groups[group].Information(parameter));
        (double statistic, int degrees) = (0, 0);
        foreach ((int at, (int group, int parameter)) in tested.Index().Where(one => test.IsSwept[one.Index]))
        {
            (statistic, degrees) = (statistic + values[at] * test.Value(at), degrees + 1);
            moves[group]![parameter - all[0]] += isOwn ? 0 : test.Value(at);
        }
        return new ItemTest(degrees > 0 ? statistic : double.NaN, degrees, moves);
    }

    private double Residual(int group, int parameter) =>
        groups[group].Value(parameter) - LongVectors.LongDot(groups[group].Row(parameter, shared), move);
}
