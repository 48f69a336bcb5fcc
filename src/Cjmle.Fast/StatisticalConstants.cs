namespace Cjmle.Fast;

/// <summary>
/// Every constant that shapes an estimate, a choice or a warning, with its reason. Limits of the arithmetic, and sizes
/// that only tune speed, stay beside the code that they serve.
/// </summary>
internal static class StatisticalConstants
{
    /// <summary>
    /// The paper's C = 5√K: wide enough for real people and items, and it keeps perfect scores finite.
    /// </summary>
    public static double DefaultBound(int factors) => 5 * Math.Sqrt(factors);

    public static class Designs
    {
        /// <summary>
        /// Planned if co-observation's squared coefficient of variation exceeds chance by this. Two forms give about
        /// 0.5.
        /// </summary>
        public const double PlannedFrom = 0.2;

        /// <summary>A table this full has too few holes to be planned.</summary>
        public const double PlannedBelowDensity = 0.9;

        /// <summary>
        /// With fewer responses for each parameter, an item's joint estimates are wild enough to tilt a rotation.
        /// </summary>
        public const int RotatedFromResponsesPerParameter = 12;

        /// <summary>
        /// An item is left out of a rotation only below this share of the usual responses, so small data keep all
        /// theirs.
        /// </summary>
        public const double RotatedFromShareOfUsual = 0.25;
    }

    public static class Starts
    {
        /// <summary>Margins are clipped to this distance from 0 and 1, so that a perfect item starts finite.</summary>
        public const double Clip = 0.01;

        /// <summary>
        /// The most of a rating's variance that a start may credit to the factors; the correction for it grows without
        /// limit.
        /// </summary>
        public const double MostExplained = 0.85;

        /// <summary>About the share of a standardised response's variance that is noise.</summary>
        public const float NoiseVariance = 0.7f;

        /// <summary>A correlation from fewer people is no basis for a core of items.</summary>
        public const int LeastPeoplePerPair = 10;

        /// <summary>Two items of a core share at least this part of their people, as those of one booklet do.</summary>
        public const double LeastOverlap = 0.2;
    }

    public static class Joint
    {
        /// <summary>
        /// Below this many responses a person a factor, errors in the scores visibly inflate the loadings.
        /// </summary>
        public const double LeastResponsesPerFactor = 40;

        /// <summary>
        /// Sweeps stop when gain &lt; tolerance × parameters. By default the tolerance is at least this; lower ones
        /// over-fit.
        /// </summary>
        public const double LeastTolerance = 0.02;

        /// <summary>
        /// By default the tolerance is also at least this × parameters / responses. The last useful sweep often gains
        /// about that ratio, and a threshold right there lets one harmful sweep through.
        /// </summary>
        public const double ToleranceMultiple = 4.0 / 3;

        /// <summary>
        /// Correlated or penalised loadings need several gradient steps to settle where whitened ones need one.
        /// </summary>
        public const int StructuredItemSteps = 5;
    }

    public static class Refining
    {
        /// <summary>Enough rounds to average the noise of single draws away.</summary>
        public const int Rounds = 36;

        /// <summary>Whole steps leave the joint fit quickly; averaging begins once it is forgotten.</summary>
        public const int FullStepRounds = 10, BurnIn = 12;

        /// <summary>
        /// A full step fits each draw's noise, which inflates loadings once more. Short steps pool several draws.
        /// </summary>
        public const double LaterStepShare = 0.25;

        /// <summary>
        /// Of a weak normal prior on loadings. It offsets the outward bias of items with few responses, and fades with
        /// many.
        /// </summary>
        public const double LoadingVariance = 4;
    }

    public static class Lasso
    {
        /// <summary>
        /// A loading this large pays half the penalty. Equal weights shrink large loadings, which tilts the factors.
        /// </summary>
        public const double HalfWeightLoading = 0.1;

        /// <summary>
        /// Penalties to try, in units of 1 / sqrt(responses per item): the scale of the noise in a zero loading's
        /// gradient.
        /// </summary>
        public static ReadOnlySpan<double> Candidates => [0.5, 0.7, 1, 1.4, 2, 2.8, 4];
    }

    public static class Choosing
    {
        /// <summary>The paper's number of folds.</summary>
        public const int Folds = 5;

        /// <summary>Few instruments measure more, and each further K costs a fit for each fold.</summary>
        public const int MostFactors = 8;

        /// <summary>A factor needs three items, and as many people, to be told from noise.</summary>
        public const int LeastItemsPerFactor = 3;
    }

    public static class Misfit
    {
        /// <summary>
        /// The usual rule of thumb: a mean square above this marks an item as noisier than the model expects.
        /// </summary>
        public const double ItemAbove = 1.5;

        /// <summary>About one in a thousand people who follow the model has a misfit z above this.</summary>
        public const double PersonAbove = 3;

        /// <summary>
        /// A communality below this, a loading of about 0.2, marks an item that the factors barely explain.
        /// </summary>
        public const double WeakBelow = 0.05;

        /// <summary>The usual rule of thumb for Q3: a pair beyond this shares more than the factors.</summary>
        public const double DependentBeyond = 0.3;

        /// <summary>A residual correlation from fewer people says nothing.</summary>
        public const int LeastPeoplePerPair = 20;

        /// <summary>
        /// Pairs rank by |r| − this / √people. Among many pairs the largest correlations are those of the fewest
        /// people.
        /// </summary>
        public const double ChanceErrors = 3;
    }
}
