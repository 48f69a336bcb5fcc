using Cjmle.Fast.Data;

namespace Cjmle.Fast.Kernels;

/// <summary>What an integration over people's posteriors works out. Each includes those before it.</summary>
internal enum PosteriorDetail
{
    /// <summary>The marginal log-likelihood and the people's moments.</summary>
    LogLikelihood,

    /// <summary>Each item's gradient.</summary>
    Gradient,

    /// <summary>Each item's information, as a packed triangle.</summary>
    Information,
}

/// <summary>Sums over people of what their posteriors give, side by side so that stripes and ranks add up.</summary>
internal sealed class PosteriorSums
{
    private readonly int factors, triangle, firstItem;

    public PosteriorSums(int items, ItemShape shape, PosteriorDetail detail, Background? background)
    {
        (factors, triangle, Detail, Width) =
            (shape.Factors, PassSums.Triangle(shape.Factors), detail, WidthOf(shape, detail));
        int moments = 2 + factors + 2 * triangle, ofGroups = GroupSums.Size(background, factors);
        firstItem = moments + ofGroups;
        Values = new double[checked(firstItem + items * Width)];
        if (ofGroups > 0)
            Groups = new GroupSums(new(Values, moments, ofGroups), factors, background!.Coding.Populations);
    }

    public PosteriorDetail Detail { get; }

    public double[] Values { get; }

    /// <summary>The sums for each item.</summary>
    public int Width { get; }

    /// <summary>Null if everyone has the same prior.</summary>
    public GroupSums? Groups { get; }

    public ref double LogLikelihood => ref Values[0];

    /// <summary>The sampling variance of <see cref="LogLikelihood"/>.</summary>
    public ref double Variance => ref Values[1];

    /// <summary>Σ E[θ].</summary>
    public Span<double> Means => Values.AsSpan(2, factors);

    /// <summary>Σ E[θ] E[θ]', as a packed triangle.</summary>
    public Span<double> MeanProducts => Values.AsSpan(2 + factors, triangle);

    /// <summary>Σ Cov[θ], as a packed triangle.</summary>
    public Span<double> Covariances => Values.AsSpan(2 + factors + triangle, triangle);

    public Span<double> Item(int item) => Values.AsSpan(firstItem + item * Width, Width);

    public static int WidthOf(ItemShape shape, PosteriorDetail detail) => detail switch
    {
        PosteriorDetail.LogLikelihood => 0,
        PosteriorDetail.Gradient => shape.Unknowns,
        _ => shape.Unknowns + PassSums.Triangle(shape.Unknowns),
    };
}
