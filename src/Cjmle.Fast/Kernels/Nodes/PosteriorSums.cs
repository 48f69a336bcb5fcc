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
internal sealed class PosteriorSums(int items, ItemShape shape, PosteriorDetail detail)
{
    private readonly int factors = shape.Factors, triangle = PassSums.Triangle(shape.Factors);

    public PosteriorDetail Detail => detail;

    public double[] Values { get; } =
        new double[checked(2 + shape.Factors * (shape.Factors + 2) + items * WidthOf(shape, detail))];

    /// <summary>The sums for each item.</summary>
    public int Width { get; } = WidthOf(shape, detail);

    public ref double LogLikelihood => ref Values[0];

    /// <summary>The sampling variance of <see cref="LogLikelihood"/>.</summary>
    public ref double Variance => ref Values[1];

    /// <summary>Σ E[θ].</summary>
    public Span<double> Means => Values.AsSpan(2, factors);

    /// <summary>Σ E[θ] E[θ]', as a packed triangle.</summary>
    public Span<double> MeanProducts => Values.AsSpan(2 + factors, triangle);

    /// <summary>Σ Cov[θ], as a packed triangle.</summary>
    public Span<double> Covariances => Values.AsSpan(2 + factors + triangle, triangle);

    public Span<double> Item(int item) => Values.AsSpan(2 + factors + 2 * triangle + item * Width, Width);

    public static int WidthOf(ItemShape shape, PosteriorDetail detail) => detail switch
    {
        PosteriorDetail.LogLikelihood => 0,
        PosteriorDetail.Gradient => shape.Parameters,
        _ => shape.Parameters + PassSums.Triangle(shape.Parameters),
    };
}
