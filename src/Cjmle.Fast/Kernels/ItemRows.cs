using Cjmle.Fast.Data;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// The model and the columns of an <see cref="ItemRows"/> row: K loadings, then the intercepts, then the two
/// asymptotes if any. A binary item's intercept is part of the predictor; the remaining columns are its extras.
/// </summary>
/// <param name="Factors">K.</param>
/// <param name="Family">The response model and its link.</param>
/// <param name="Thresholds">The most intercepts of any item.</param>
/// <param name="HasAsymptotes">Whether rows end with a lower and an upper asymptote.</param>
internal sealed record ItemShape(int Factors, ItemFamily Family, int Thresholds = 1, bool HasAsymptotes = false)
{
    public bool IsOrdinal => Family.IsOrdinal;

    /// <summary>Whether a start's <see cref="LeastSquares{TLanes}"/> takes the place of the likelihood.</summary>
    public bool IsLinear { get; private init; }

    /// <summary>Whether the items are binary logits without asymptotes, which allow short cuts.</summary>
    public bool IsLogit => !IsOrdinal && Family.Link == Link.Logit && Extras == 0;

    public int Parameters => Factors + Thresholds;

    /// <summary>Whether a binary item's slopes include one in its <see cref="Floor"/>.</summary>
    public bool FreesFloor { get; init; }

    /// <summary>What a marginal gradient is in: the parameters, then a free floor.</summary>
    public int Unknowns => Parameters + (FreesFloor ? 1 : 0);

    public int PredictorColumns => IsOrdinal ? Factors : Factors + 1;

    public int Extras => IsOrdinal ? Thresholds : IsLinear || HasAsymptotes ? 2 : 0;

    public int Columns => PredictorColumns + Extras;

    /// <summary>The narrowest shape that holds these items.</summary>
    public static ItemShape Of(
        int factors, ItemFamily family, ReadOnlySpan<ItemParameters> items, bool freesFloor = false)
    {
        bool hasAsymptotes = freesFloor;
        foreach (ItemParameters item in items)
            hasAsymptotes |= item.HasAsymptotes;
        return new ItemShape(factors, family.For(items), ItemFamily.MostIntercepts(items), hasAsymptotes)
        {
            FreesFloor = freesFloor,
        };
    }

    /// <summary>The columns of binary items, with a scale and a shift for extras.</summary>
    public static ItemShape Linear(int factors) => new(factors, ItemFamily.Of(default, default)) { IsLinear = true };

    public ResponseLoop<TLanes> CreateLoop<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes> =>
        IsLinear ? new ResponseLoop<TLanes, LeastSquares<TLanes>>()
        : FreesFloor ? ((BinaryFamily)Family).CreateFloorLoop<TLanes>()
        : Family.CreateLoop<TLanes>(HasAsymptotes);
}

/// <summary>Item parameters as the kernels read them.</summary>
internal sealed class ItemRows(int items, ItemShape shape) : FloatTable(items, shape.Columns, Layout.SlotMultiple)
{
    public ItemShape Shape => shape;

    /// <summary>The table of a model's items. An item without estimates gets a row that must not be answered.</summary>
    public static ItemRows Of(FactorModel model, bool freesFloor = false)
    {
        var table = new ItemRows(
            model.Items.Length, ItemShape.Of(model.Factors, model.Family, model.Items.AsSpan(), freesFloor));
        for (int item = 0; item < table.Rows; item++)
            table.Set(item, model.Items[item]);
        return table;
    }

    public void Set(int item, ItemParameters parameters)
    {
        Span<float> row = this[item];
        row.Clear();
        row[(shape.Factors + 1)..shape.Parameters].Fill(ItemFamily.NoIntercept);
        for (int factor = 0; factor < parameters.Loadings.Length; factor++)
            row[factor] = (float)parameters.Loadings[factor];
        for (int threshold = 0; threshold < parameters.Intercepts.Length; threshold++)
            row[shape.Factors + threshold] = (float)parameters.Intercepts[threshold];
        if (shape.HasAsymptotes)
        {
            (row[shape.Parameters], row[shape.Parameters + 1]) =
                ((float)parameters.LowerAsymptote, (float)parameters.UpperAsymptote);
        }
    }

    /// <summary>An item's row in double precision, in the form of its template.</summary>
    public ItemParameters Get(int item, ItemParameters template)
    {
        if (!template.IsEstimated)
            return template;
        Span<double> values = stackalloc double[shape.Factors + template.Intercepts.Length];
        for (int at = 0; at < values.Length; at++)
            values[at] = this[item][at];
        return template.With(
            values[shape.Factors..], values[..shape.Factors], shape.FreesFloor ? this[item][shape.Parameters] : null);
    }
}
