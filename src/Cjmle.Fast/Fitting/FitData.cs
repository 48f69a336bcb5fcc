namespace Cjmle.Fast;

/// <summary>Responses made ready for fitting, and the means to work on them. Fits with different K can share one.</summary>
internal sealed class FitData
{
    private readonly int thresholds = 1;
    private readonly bool hasAsymptotes;
    private readonly FitOptions options;

    public FitData(ResponseMatrix responses, Census census, FitOptions options, WorkerPool pool)
    {
        (Census, this.options, Pool) = (census, options, pool);
        Kernels = options.Kernels ?? KernelSet.Current;
        Algebra = options.Algebra ?? DenseAlgebra.Current;
        Items = ItemPlan.Of(responses, census, options);
        foreach (ItemParameters item in Items)
        {
            thresholds = Math.Max(thresholds, item.Intercepts.Length);
            hasAsymptotes |= item.LowerAsymptote > 0 || item.UpperAsymptote < 1;
        }
        Layout = new Layout(RowRewriter.ToCategories(responses, Items, pool), thresholds, pool, options.Packed);
        Design = new Design(Responses, census, Ranks);
    }

    public Census Census { get; }

    /// <summary>See <see cref="ItemPlan.Of"/>.</summary>
    public ItemParameters[] Items { get; }

    public Layout Layout { get; }

    public Design Design { get; }

    /// <summary>This rank's people, with categories for values.</summary>
    public ResponseMatrix Responses => Layout.Responses;

    public KernelSet Kernels { get; }

    public DenseAlgebra Algebra { get; }

    public WorkerPool Pool { get; }

    public RankGroup Ranks => options.Ranks;

    /// <summary>Items that all have two categories take the binary kernels, whatever the model.</summary>
    public ItemShape Shape(int factors) => new(factors, thresholds > 1 ? options.ItemModel : ItemModel.Binary, options.Link, thresholds, hasAsymptotes);

    /// <summary>Items with too few responses to trust, and far fewer than the rest. Their wild loadings must not steer the others' axes.</summary>
    public bool[] ThinItems(int factors)
    {
        const int ResponsesPerParameter = 12;
        double typical = 0;
        for (int item = 0; item < Items.Length; item++)
            typical += Census.Total(item) * Census.Total(item) / Census.Responses;
        bool[] thin = new bool[Items.Length];
        for (int item = 0; item < Items.Length; item++)
            thin[item] = Census.Total(item) > 0 && Census.Total(item) < Math.Min(ResponsesPerParameter * (factors + 1), typical / 4);
        return Census.AnsweredItems - thin.AsSpan().Count(true) > 2 * factors ? thin : new bool[Items.Length];
    }

    public double Count(int item, int category) => Census.Count(item, Items[item].Categories[category]);

    public (double Mean, double Variance) CategoryMoments(int item)
    {
        double total = Census.Total(item), sum = 0, squares = 0;
        for (int category = 1; category < Items[item].Categories.Length; category++)
        {
            sum += category * Count(item, category);
            squares += category * category * Count(item, category);
        }
        return total == 0 ? (0, 0) : (sum / total, squares / total - sum / total * (sum / total));
    }

    /// <summary>Category × Scale + Shift has mean 0 and variance 1. Both are 0 for an item that does not vary.</summary>
    public (double Scale, double Shift) Standardiser(int item) =>
        CategoryMoments(item) is (double mean, > 0 and double variance) ? (1 / Math.Sqrt(variance), -mean / Math.Sqrt(variance)) : (0, 0);

    public PersonPass PersonPass(ItemShape shape) => new(Layout, shape, Kernels, Pool);

    public ItemPass ItemPass(ItemShape shape) => new(Layout, shape, Kernels, Pool, Ranks);
}
