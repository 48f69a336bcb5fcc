namespace Cjmle.Fast;

/// <summary>What a pass computes for a response. The last two serve the start, and have a scale and a shift for extras.</summary>
internal enum ItemForm
{
    Likelihood,

    /// <summary>A product with the standardised responses: see <see cref="Linear{TLanes, TFitted}"/>. There is no predictor.</summary>
    Product,

    /// <summary>The squared distance of the standardised response from the predictor.</summary>
    LeastSquares,
}

/// <summary>
/// The model and the columns of an <see cref="ItemRows"/> row: K loadings, then the intercepts, then the two
/// asymptotes if any. A binary item's intercept is part of the predictor; the remaining columns are its extras.
/// </summary>
/// <param name="Factors">K.</param>
/// <param name="Model">The response model.</param>
/// <param name="Link">Its link.</param>
/// <param name="Thresholds">The most intercepts of any item.</param>
/// <param name="HasAsymptotes">Whether rows end with a lower and an upper asymptote.</param>
/// <param name="Form">The likelihood, except in the start.</param>
internal sealed record ItemShape(int Factors, ItemModel Model = ItemModel.Binary, Link Link = Link.Logit, int Thresholds = 1, bool HasAsymptotes = false, ItemForm Form = ItemForm.Likelihood)
{
    public bool IsOrdinal => Model != ItemModel.Binary;

    public int Parameters => Factors + Thresholds;

    public int PredictorColumns => IsOrdinal || Form == ItemForm.Product ? Factors : Factors + 1;

    public int Extras => IsOrdinal ? Thresholds : Form != ItemForm.Likelihood || HasAsymptotes ? 2 : 0;

    public int Columns => PredictorColumns + Extras;
}

/// <summary>Item parameters as the kernels read them.</summary>
internal sealed class ItemRows(int items, ItemShape shape) : FloatTable(items, shape.Columns, Strip.SlotMultiple)
{
    /// <summary>The intercept of a category that an item does not have: low enough to give it probability 0.</summary>
    public const float NoIntercept = -1e12f;

    public ItemShape Shape => shape;

    /// <summary>The table of a model's items. An item without estimates gets a row that must not be answered.</summary>
    public static ItemRows Of(FactorModel model)
    {
        int thresholds = 1;
        bool asymptotes = false;
        foreach (ItemParameters item in model.Items)
        {
            thresholds = Math.Max(thresholds, item.Intercepts.Length);
            asymptotes |= item.LowerAsymptote > 0 || item.UpperAsymptote < 1;
        }
        var table = new ItemRows(model.Items.Length, new ItemShape(model.Factors, thresholds > 1 ? model.ItemModel : ItemModel.Binary, model.Link, thresholds, asymptotes));
        for (int item = 0; item < table.Rows; item++)
            table.Set(item, model.Items[item]);
        return table;
    }

    public void Set(int item, ItemParameters parameters)
    {
        Span<float> row = this[item];
        row.Clear();
        row[(shape.Factors + 1)..shape.Parameters].Fill(NoIntercept);
        for (int factor = 0; factor < parameters.Loadings.Length; factor++)
            row[factor] = (float)parameters.Loadings[factor];
        for (int threshold = 0; threshold < parameters.Intercepts.Length; threshold++)
            row[shape.Factors + threshold] = (float)parameters.Intercepts[threshold];
        if (shape.HasAsymptotes)
            (row[shape.Parameters], row[shape.Parameters + 1]) = ((float)parameters.LowerAsymptote, (float)parameters.UpperAsymptote);
    }
}
