using Cjmle.Fast.Models;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// Every item's loadings, intercepts and free floor, then the population as θ = Root z + Mean with z from N(0, I). That
/// is always free, although items could take up its mean and scale: it costs nothing, and lets one step do what would
/// take the items many. A gradient or a move has the same shape.
/// </summary>
internal sealed class ParameterVector(FitData data, int factors)
{
    private readonly int items = data.Items.Length, width = data.Shape(factors).Unknowns;

    public double[] Values { get; } = new double[
        data.Items.Length * data.Shape(factors).Unknowns + factors * (factors + 1)
        + GroupParameters.Size(data.Populations, factors)];

    /// <summary>K × K, row by row.</summary>
    public Span<double> Root => Values.AsSpan(items * width, factors * factors);

    public Span<double> Mean => Values.AsSpan(items * width + factors * factors, factors);

    /// <summary>See <see cref="GroupParameters"/>.</summary>
    public Span<double> Groups => Values.AsSpan(items * width + factors * (factors + 1));

    public AffineMap FromStandard => new(new Matrix(factors, factors, Root.ToArray()), Mean.ToArray());

    public Population Population => Population.Centred(Matrix.Identity(factors)).Mapped(FromStandard);

    public Span<double> this[int item] => Values.AsSpan(item * width, width);

    public void Set(ItemParameters[] parameters, Population population)
    {
        Array.Clear(Values);
        for (int item = 0; item < items; item++)
        {
            parameters[item].Loadings.CopyTo(this[item]);
            parameters[item].Intercepts.CopyTo(this[item][factors..]);
            if (HasFloor(item))
                this[item][^1] = Floor.LogitOf(parameters[item]);
        }

        population.FromStandard().Linear.Values.CopyTo(Root);
        population.Mean.CopyTo(Mean);
    }

    /// <summary>The items, in the form of their templates.</summary>
    public ItemParameters[] Items(ItemParameters[] templates)
    {
        var parameters = new ItemParameters[items];
        for (int item = 0; item < items; item++)
        {
            ItemParameters template = templates[item];
            parameters[item] = template.IsEstimated
                ? template.With(
                    this[item].Slice(factors, template.Intercepts.Length), this[item][..factors],
                    HasFloor(item) ? Floor.Of(this[item][^1], template.UpperAsymptote) : null)
                : template;
        }

        return parameters;
    }

    private bool HasFloor(int item) => data.FreesFloors && data.Items[item].IsEstimated && !data.IsAnchor(item);
}
