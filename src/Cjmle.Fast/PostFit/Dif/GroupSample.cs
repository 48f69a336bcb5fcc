using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.PostFit;

/// <summary>One group's people, with item parameters and a population that may move away from the fit's.</summary>
internal sealed class GroupSample
{
    private readonly FactorModel model;
    private readonly Machine machine;
    private readonly Layout layout;
    private readonly PersonRows modes;
    private readonly CodedPeople people;
    private readonly float[]? weights;

    /// <summary>Takes responses with categories for values.</summary>
    public GroupSample(Solution fit, ResponseMatrix responses, int group, Machine machine)
    {
        (model, this.machine, Background all) = (fit.Model, machine, responses.Background!);
        int[] rows = [.. Enumerable.Range(0, responses.People).Where(person => all.People.GroupOf(person) == group)];
        ResponseMatrix own = RowRewriter.Pick(responses, rows, machine.Pool);
        layout = new Layout(own, ItemFamily.MostIntercepts(model.Items.AsSpan()), machine.Pool, machine.Packed);
        (Counts, people) =
            (new ResponseCounts(own, machine.Pool, machine.Ranks), own.Background!.People with { Groups = null });
        modes = new PersonRows(rows.Length, model.Factors, machine.Pool);
        modes.CopyFrom(fit.Scores.Pick(rows));
        // Weights that sum to the effective size give the gradient about the variance that the information says.
        weights = own.Background.Weights?.Select(
            weight => (float)(weight * all.EffectiveSizes[group] / all.Masses[group])).ToArray();
        (Items, Population, Coefficients) =
            ([.. model.Items], model.Populations!.Groups[group], model.RegressionCoefficients);
    }

    public ResponseCounts Counts { get; }

    public ItemParameters[] Items { get; }

    public Population Population { get; set; }

    /// <summary>Each group's own, so that a covariate which acts differently is not taken for bias.</summary>
    public Matrix Coefficients { get; set; }

    /// <summary>
    /// The quadratic model at the present point, written in moves of the items from the fit's. Its argument is the
    /// share that it counts of the information lost by not knowing the scores. At 1 it is Newton's; at 0 it is EM's,
    /// which is cautious and stays concave however badly an item fits.
    /// </summary>
    public Func<double, GroupQuadratic> Expand(InformationIndex index)
    {
        ItemRows rows = ItemRows.Of(model);
        double[] moved = new double[index.Count];
        foreach ((int item, ItemParameters own) in Items.Index())
        {
            rows.Set(item, own);
            foreach ((int at, int parameter) in index.Free[item].Index())
                moved[index.First[item] + at] = own.Parameter(parameter) - model.Items[item].Parameter(parameter);
        }
        var priors =
            new PersonPriors(model.Populations! with { Groups = [Population], Coefficients = Coefficients }, people);
        bool isLong = model.Factors == 1
            && Counts.Responses >= StatisticalConstants.Dif.LongFromResponses * Counts.AnsweringPeople;
        NodeRule rule = isLong
            ? NodeRule.Lattice(1, StatisticalConstants.Dif.OrderIfLong)
            : IntegrationPlan.ForInformation(model.Factors, Counts).Rule(model.Factors, 0);
        InformationSums sums = InformationPass.Run(
            layout, machine,
            new NodeTask(rows, modes, NormalPrior.Of(priors), rule, Counts.PeopleBefore) { Weights = weights },
            index, isInParts: true);
        return share =>
        {
            double[] triangle = sums.Information.ToArray();
            MatrixMath.AddScaled(triangle, share, sums.Loss);
            Matrix information = PassSums.Square(triangle, index.Count);
            double[] gradient = information.Times(moved);
            MatrixMath.AddScaled(gradient, 1, sums.Gradient);
            return new GroupQuadratic(information, gradient);
        };
    }
}
