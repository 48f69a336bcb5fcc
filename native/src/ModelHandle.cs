using System.Collections.Concurrent;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Native;

/// <summary>
/// What stands behind a <c>cjmle_model</c> pointer. Pointers are looked up, never followed, so a stale one is an error
/// and not a crash.
/// </summary>
internal sealed unsafe class ModelHandle(FactorModel model, NativeBlocks memory)
{
    private static readonly ConcurrentDictionary<nint, ModelHandle> Live = new();
    private readonly NativeBlocks memory = memory;
    private readonly Scorer?[] scorers = new Scorer?[ScoringNames.Methods.Length];
    private byte* file;
    private int fileSize;

    public FactorModel Model => model;

    /// <summary>The model's file, which stays where it is until the model is freed.</summary>
    public ReadOnlySpan<byte> File
    {
        get
        {
            lock (memory)
            {
                if (file is null)
                {
                    byte[] bytes = ModelBytes.Of(model);
                    file = memory.Copy<byte>(bytes);
                    fileSize = bytes.Length;
                }
                return new(file, fileSize);
            }
        }
    }

    public static CModel* Publish(FactorModel model)
    {
        var memory = new NativeBlocks();
        CModel* published = memory.Handle(new CModel
        {
            Items = model.Items.Length,
            Factors = model.Factors,
            Link = model.Link,
            ItemModel = model.ItemModel,
            Bound = model.Bound,
            FactorNames = memory.Texts(model.FactorNames),
            FactorCorrelations = memory.Copy<double>(model.FactorCorrelations.Values),
            PopulationMean = memory.Copy(model.PopulationMean.AsSpan()),
            PopulationCovariance = memory.Copy<double>(model.PopulationCovariance.Values),
            Groups = model.Groups.Length,
            Terms = model.RegressionTerms.Length,
            GroupNames = memory.Texts(model.Groups.Select(group => group.Name)),
            GroupMeans = memory.Copy([.. model.Groups.SelectMany(group => group.Mean)]),
            GroupCovariances = memory.Copy([.. model.Groups.SelectMany(group => group.Covariance.Values)]),
            TermNames = memory.Texts(model.RegressionTerms),
            Coefficients = memory.Copy<double>(model.RegressionCoefficients.Values),
            Item = (CItem**)memory.Copy([.. model.Items.Select(item => (nint)memory.One(Describe(item, memory)))]),
        });
        Live[(nint)published] = new ModelHandle(model, memory);
        return published;
    }

    public static ModelHandle Find(CModel* model, string name = "model") =>
        Live.TryGetValue((nint)model, out ModelHandle? handle) ? handle : throw NotLive(model, name);

    public static void Free(CModel* model)
    {
        if (model is not null)
        {
            (Live.TryRemove((nint)model, out ModelHandle? handle) ? handle : throw NotLive(model, nameof(model)))
                .memory.Dispose();
        }
    }

    public Scorer Scorer(ScoringMethod method) => (uint)method < scorers.Length
        ? scorers[(int)method] ??= model.CreateScorer(method)
        : throw InvalidInputException.Of(
            $"The method must be CJMLE_MAP, CJMLE_ML, CJMLE_EAP or CJMLE_WLE, not {(int)method}.");

    private static InvalidInputException NotLive(CModel* model, string name) =>
        new($"The argument {name} is {(model is null ? "null" : "not a live model")}.");

    private static CItem Describe(ItemParameters item, NativeBlocks memory) => new()
    {
        Name = memory.Text(item.Name),
        Categories = item.IsEstimated ? item.Categories.Length : 0,
        Values = item.IsEstimated ? memory.Copy(item.Categories.AsSpan()) : null,
        Intercepts = memory.Copy(item.Intercepts.AsSpan()),
        Loadings = memory.Copy(item.Loadings.AsSpan()),
        LowerAsymptote = item.LowerAsymptote,
        UpperAsymptote = item.UpperAsymptote,
    };
}
