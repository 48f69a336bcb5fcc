using Cjmle.Fast.Estimation;

namespace Cjmle.Fast.Analysis;

/// <summary>The estimator that a fit uses, and why.</summary>
/// <param name="Estimator">Joint or marginal.</param>
/// <param name="Reason">A clause to follow "because".</param>
internal sealed record EstimatorChoice(Estimator Estimator, string Reason)
{
    /// <summary>In the order of the enumerations' values.</summary>
    public static string[] Names { get; } = ["auto", "joint", "marginal"];

    public static string[] PriorNames { get; } = ["auto", "none"];

    /// <summary>What the options settle without the data; null if they leave it open.</summary>
    public static EstimatorChoice? Asked(FitOptions options) =>
        options.Estimator != Estimator.Auto ? new(options.Estimator, "it was asked for")
        : options.GivenRefine is bool refine ? new(refine ? Estimator.Marginal : Estimator.Joint, "it was asked for")
        : options.Tolerance is not null || options.GivenMaxSweeps is not null
            ? new(Estimator.Joint, "a tolerance or a sweep limit was given")
        : null;

    public static bool InsistsOnJoint(FitOptions options) =>
        options.Estimator == Estimator.Joint || (options.Estimator == Estimator.Auto && options.GivenRefine == false);

    public static EstimatorChoice For(FitData data, FitOptions options)
    {
        if (data.Populations is { } background)
        {
            return new(
                Estimator.Marginal, $"the people have {(background.Coding.Groups.IsEmpty ? "covariates" : "groups")}");
        }

        if (options.MarginalOnly is { } need)
            return new(Estimator.Marginal, need);
        if (Asked(options) is { } asked)
            return asked;
        if (data.Design.IsRouted)
            return new(Estimator.Marginal, "the items that people were given depend on their responses");

        const double Least = StatisticalConstants.Joint.LeastResponsesPerFactor;
        double length = ResponsesPerFactor(data, options.FactorCount);
        string usual = InvariantText.Of(
            $"the median person gave {Math.Floor(10 * length) / 10} responses a factor at K = {options.FactorCount}");
        return length < Least
            ? new(Estimator.Marginal, InvariantText.Of($"{usual}, and a joint fit needs {Least}"))
            : new(Estimator.Joint, $"{usual}, which is enough");
    }

    /// <summary>The median, since a few very long rows do not help the others.</summary>
    public static double ResponsesPerFactor(FitData data, int factors) => (double)data.Design.RowLength(0.5) / factors;

    public static IEstimator Create(Estimator estimator, FitOptions options, bool isRough = false) =>
        estimator == Estimator.Joint ? new JointEstimator() : new MarginalEstimator(new MarginalSettings
        {
            Tolerance = options.ForRounds.Tolerance,
            MaxRounds = options.ForRounds.MaxSweeps,
            UsesItemPrior = options.ItemPrior == ItemPrior.Auto,
            IsRough = isRough,
        });
}
