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
        /// Routed if a response correlates this much with being given another item. Adaptive tests pass 0.2; items
        /// left out for lack of time or skill stay well below.
        /// </summary>
        public const double RoutedFromCorrelation = 0.12;

        /// <summary>And by this many standard errors, which chance does not give among 100,000 pairs.</summary>
        public const double RoutedFromErrors = 5;

        /// <summary>With fewer people on either side, that correlation is far from normal.</summary>
        public const int LeastRoutedPeople = 20;

        /// <summary>
        /// Items are one block if this share of each one's people answered the other; the rest skipped it.
        /// </summary>
        public const double BlockOverlap = 0.85;

        /// <summary>Neighbours in an adaptive pool can go together, but not this many for most of its items.</summary>
        public const int LeastBlockItems = 4;

        /// <summary>
        /// Chained if a block's score correlates this much with the form: populations a quarter of a standard deviation
        /// apart. From the upper value on the score chose the form, which gives about 0.8; it would take populations
        /// two standard deviations apart to reach that.
        /// </summary>
        public const double ChainedFrom = 0.11, ChainedBelow = 0.65;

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
        /// When a sweep gains less than this for each parameter, rows are within about a standard error of their
        /// maxima, and a whole Newton step seldom overshoots.
        /// </summary>
        public const double NewtonBelow = 0.5;

        /// <summary>
        /// This many Newton steps settle every row inside the bound. What is left to gain comes from rows on it, and
        /// gradient steps get that as soon at half the cost.
        /// </summary>
        public const int NewtonSweeps = 5;

        /// <summary>
        /// Correlated or penalised loadings need several gradient steps to settle where whitened ones need one.
        /// </summary>
        public const int StructuredItemSteps = 5;
    }

    public static class Marginal
    {
        /// <summary>
        /// Rounds stop when the gain still expected is below this × parameters. A gain of ½ is one standard error in
        /// one parameter, so each is then within about 0.003 of its standard error.
        /// </summary>
        public const double Tolerance = 4e-6;

        /// <summary>The same for sampled integrals, whose own error is larger: 0.03 of a standard error.</summary>
        public const double SampledTolerance = 4e-4;

        /// <summary>Enough to compare starts, to fit the item prior, and to predict held-out responses.</summary>
        public const double RoughTolerance = 5e-3;

        /// <summary>On a flat ridge the expected gain runs low, so the last gain must be below this many too.</summary>
        public const double LastGainMultiple = 10;

        /// <summary>A start that has not shown its worth by then, or a rough fit, has had its chance.</summary>
        public const int RoughRounds = 30;

        /// <summary>
        /// Under the item prior, a fit with far more parameters than the data determine can circle for ever. It has
        /// stalled if two runs of this many rounds moved its likelihood alike, and ended near where they began.
        /// </summary>
        public const int CirclingRounds = 20;

        /// <summary>Near, as a share of all the moves.</summary>
        public const double CirclingShare = 0.1;

        /// <summary>Rounds with the slopes held, which lead adaptive data away from their false maximum.</summary>
        public const int HeldRounds = 8;

        /// <summary>Between a pattern's factors at the start: most are measures of related things.</summary>
        public const double StartCorrelation = 0.5;

        /// <summary>The size of the random loadings from which further factors grow.</summary>
        public const double StartLoading = 0.3;

        /// <summary>In logits. A quadratic model of an item is not trusted further in one round.</summary>
        public const double LongestItemMove = 1.5;

        /// <summary>Nor is one of the population, in its standard deviations.</summary>
        public const double LongestPopulationMove = 0.4;

        /// <summary>
        /// Slopes this many times the noise's standard deviation (and more, past ten factors) leave 2% of an item's
        /// variance to the noise: the likelihood is then likely to rise for ever. A soft wall stands at twice this.
        /// </summary>
        public const double RunawaySlope = 6.5;

        /// <summary>With an eigenvalue of its correlations below this, a pattern gets both starts.</summary>
        public const double DoubtedBelow = 0.25;

        /// <summary>An item with this share of the squared loadings in some direction has a factor to itself.</summary>
        public const double LoneAbove = 0.5;

        /// <summary>With fewer items for each factor, true factors give an item that share too.</summary>
        public const int LoneFromItems = 4;

        /// <summary>Factors whose correlations have an eigenvalue below this have merged.</summary>
        public const double MergedBelow = 0.01;

        /// <summary>No eigenvalue is reported below this, so that the model can score in float32.</summary>
        public const double LeastEigenvalue = 0.002;
    }

    public static class Floors
    {
        /// <summary>
        /// One guess in five, as on the usual multiple-choice item: the start, and the prior's centre.
        /// </summary>
        public const double Usual = 0.2;

        /// <summary>
        /// Of a floor's logit about the test's centre: at 0.2, from 0.10 to 0.35. A wider prior lets the
        /// floors of easy items, of which the data say little, stray.
        /// </summary>
        public const double Deviation = 0.4;

        /// <summary>Of that centre about the usual one, which leaves room for one guess in two, or for none.</summary>
        public const double CentreDeviation = 1;

        /// <summary>
        /// With a floor to find, a response is worth this share for the slope: it takes 2,000 people.
        /// </summary>
        public const double Worth = 0.15;
    }

    public static class Bifactor
    {
        /// <summary>
        /// A single factor's slopes also hold the specific ones', so the general one starts at this share.
        /// </summary>
        public const double GeneralShare = 0.8;

        /// <summary>In logits: far enough from 0, where a specific factor has no gradient.</summary>
        public const double SpecificStart = 0.6;

        /// <summary>In logits. A joint fit of a short test can give much steeper slopes than there are.</summary>
        public const double SteepestStart = 3;
    }

    public static class Populations
    {
        /// <summary>A group needs this many people more than factors, or its covariance means nothing.</summary>
        public const int LeastSparePeople = 9;

        /// <summary>
        /// The people's worth of pull on a group's variances towards the common ones. It keeps those of a group whose
        /// members all answered alike above 0, and moves no other by a hundredth of its standard error.
        /// </summary>
        public const double VariancePull = 0.05;

        /// <summary>Means and coefficients have a prior this wide, for a group that got everything right.</summary>
        public const double MeanDeviation = 20;

        /// <summary>In standard deviations: the longest move of a group in one round.</summary>
        public const double LongestMove = 1;

        /// <summary>A grid reaches this many standard deviations past the outermost person's prior mean.</summary>
        public const double Reach = 5;

        /// <summary>Metropolis steps between plausible values. About two in three are accepted.</summary>
        public const int StepsPerDraw = 20;
    }

    public static class Integrals
    {
        /// <summary>Grid points this many posterior standard deviations apart err by 10⁻⁵ for a person.</summary>
        public const double GridStep = 1.25;

        /// <summary>And they must resolve the steepest item: at most this many logits apart.</summary>
        public const double GridLogits = 1.6;

        /// <summary>Up to this many points, or responses × points, a grid is cheaper than nodes.</summary>
        public const double CheapGridPoints = 64, CheapGridWork = 4e8;

        /// <summary>A round may take this many responses × nodes, where more nodes still help.</summary>
        public const double UsualWork = 2e7;

        /// <summary>Past this, the smallest lattice gives way to a few draws.</summary>
        public const double MostLatticeWork = 6e8;

        /// <summary>Three nodes a factor are the fewest that see a posterior's skew.</summary>
        public const int LeastOrder = 3;

        /// <summary>Pairs of draws. Long tests have nearly normal posteriors, and need fewer.</summary>
        public const int LeastPairs = 6, LeastPairsIfLong = 2, MostPairs = 64;

        /// <summary>
        /// Posteriors have heavier tails than their normal approximations, and draws that miss the tails bias a fit.
        /// They are spread by 1 + this / √K, which costs the weights the same variance at any K.
        /// </summary>
        public const double Overdispersion = 0.33;

        /// <summary>The reported likelihood takes this many times the draws, and fresh ones.</summary>
        public const int ReportedPairsMultiple = 3;

        /// <summary>Pairs of draws for a posterior mean, which then errs by about 2% of its standard error.</summary>
        public const int ScoringPairs = 512;

        /// <summary>By K, the lattice for a posterior mean. More factors are sampled.</summary>
        public static ReadOnlySpan<int> ScoringOrder => [0, 31, 15, 9, 6];

        /// <summary>By K, the order past which a lattice changes no third decimal. More factors are sampled.</summary>
        public static ReadOnlySpan<int> MostOrder => [0, 21, 11, 7];
    }

    public static class ItemPrior
    {
        /// <summary>
        /// With fewer responses for each free loading, and one more, an item's slopes have standard errors like the
        /// spread among items, and maximum likelihood's outward bias shows.
        /// </summary>
        public const double ThinBelowResponses = 150;

        /// <summary>A routed item meets people of about one level, who are worth this share for its slope.</summary>
        public const double RoutedWorth = 0.15;

        /// <summary>An item is thin too if fewer people than this gave anything but its usual response.</summary>
        public const double ThinBelowMinority = 15;

        /// <summary>The prior's spread is pulled to a usual one by this many items' worth, lest it collapse.</summary>
        public const double UsualItems = 3;

        /// <summary>That spread, of slopes and of intercepts, as variances over the noise's.</summary>
        public const double UsualSlopeVariance = 0.08, UsualInterceptVariance = 0.7;

        /// <summary>
        /// The intercepts' variance is taken this many times. Steep items have the widest intercepts, so a normal prior
        /// of the fitted width flattens them; and few responses settle an intercept anyway.
        /// </summary>
        public const double InterceptWidening = 6;

        /// <summary>Enough EM steps for the prior's mean and covariance to settle to two digits.</summary>
        public const int Steps = 25;
    }

    public static class Errors
    {
        /// <summary>The whole information is used up to this many parameters, which invert in 0.2 s.</summary>
        public const int MostParameters = 1000;

        /// <summary>And up to this N × p × (p + 100) × (nodes + 40), with p parameters a person: about 1 s.</summary>
        public const double MostWork = 6e10;

        /// <summary>Past that, the groups' errors come from a sample of people that takes this much work.</summary>
        public const double SampleWork = 1e10;

        /// <summary>It holds at least this many of each group, who give an error to within about 2%.</summary>
        public const double LeastSampled = 300;

        /// <summary>With the items taken as known, groups and terms may have this many parameters.</summary>
        public const int MostPopulationParameters = 2000;

        /// <summary>Errors go through the rotation up to this J × K⁵, which also takes about a second.</summary>
        public const double MostRotationWork = 2e9;

        /// <summary>By K, the lattice for the whole information. More factors are sampled.</summary>
        public static ReadOnlySpan<int> Order => [0, 16, 7, 5];

        /// <summary>With fewer responses a factor posteriors are skewed, and need the finer lattice below.</summary>
        public const double ShortBelowResponses = 6;

        public static ReadOnlySpan<int> OrderIfShort => [0, 16, 13, 8];
    }

    public static class Dif
    {
        /// <summary>The usual false discovery rate.</summary>
        public const double Rate = 0.05;

        /// <summary>
        /// With fewer responses from a group, an item's χ² is not χ², and the group is left out of it.
        /// </summary>
        public const int LeastResponses = 30;

        /// <summary>On one factor, this many responses make a posterior so near normal that these nodes do.</summary>
        public const int LongFromResponses = 25, OrderIfLong = 8;

        /// <summary>
        /// This share of the items stay anchors whatever their tests say, lest the scale rest on a few.
        /// </summary>
        public const double LeastAnchorShare = 1.0 / 3;

        /// <summary>
        /// A biased item makes the others look biased too, but less. So one step frees only the items whose ln p is
        /// this share of the strongest one's.
        /// </summary>
        public const double FreedTogether = 0.5;

        /// <summary>
        /// In logits. Past this move the quadratic model is made again, up to this many times in all.
        /// </summary>
        public const double TrustedMove = 0.3, MostModels = 4;

        /// <summary>
        /// In logits. An item that EM would move further is fitted first, in at most this many steps.
        /// </summary>
        public const double FarMove = 0.45, MostSteps = 8;

        /// <summary>The models to try, from Newton's to EM's.</summary>
        public static ReadOnlySpan<double> LossShares => [1, 0.95, 0.8, 0];

        /// <summary>In logits: an item that has moved this far in some group may have no finite maximum.</summary>
        public const double RunawayMove = 2;

        /// <summary>
        /// In logits: a model that moves the average anchor this far is near singular, and is not used.
        /// </summary>
        public const double LongestSharedMove = 0.5;

        /// <summary>
        /// An item stays an anchor if without it a group's errors would be twice those with all items.
        /// </summary>
        public const double MostVarianceGrowth = 4;

        /// <summary>
        /// Each group has a matrix of all parameters; these many, and these many numbers, take seconds.
        /// </summary>
        public const double MostParameters = 2000, MostNumbers = 6e7;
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

        /// <summary>
        /// Fitted to noise, a factor gains about J in marginal log-likelihood. Factors are supported from J times K
        /// and this many more.
        /// </summary>
        public const double MarginalSupportMargin = 1;

        /// <summary>In joint log-likelihood it gains about (√N + √J)² / 2. They are supported from this many.</summary>
        public const double JointSupportMultiple = 1.2;
    }

    public static class Evidence
    {
        /// <summary>A moment from fewer people is far from normal, and is left out of M2 and SRMSR.</summary>
        public const int LeastPeople = 20;

        /// <summary>In operations: M2 and S-X2 each run unasked up to about a third of a second on two cores.</summary>
        public const double UsualWork = 6e9;

        /// <summary>On request, up to about half a minute, and the moments of 100 items, which take 250 MB.</summary>
        public const double MostWork = 6e11, MostMoments = 5500;

        /// <summary>In the same operations, what a marginal fit of one factor costs for each response.</summary>
        public const double MarginalFitWork = 1500;

        /// <summary>SRMSR takes everyone, and as many items as give this many people × pairs: about 0.05 s.</summary>
        public const double PairWork = 5e8;

        /// <summary>
        /// But at least this many, whose thousand pairs settle it to a few percent, and at most this many.
        /// </summary>
        public const int LeastPairedItems = 48, MostPairedItems = 200;

        /// <summary>The customary coverage of RMSEA's interval.</summary>
        public const double RmseaCoverage = 0.9;

        /// <summary>Cells of S-X2 are merged until they expect this many people, as Orlando and Thissen do.</summary>
        public const double LeastExpected = 1;

        /// <summary>S-X2 speaks for the data only if this share of the people answered everything.</summary>
        public const double LeastCompleteShare = 0.5;

        /// <summary>Observed curves take a sample with this many responses an item, which gives RMSD to 0.01.</summary>
        public const double CurveResponses = 5000;

        /// <summary>With many items, as few as this many, to stay near the responses × draws below.</summary>
        public const double LeastCurveResponses = 1000;

        /// <summary>
        /// Small data get more draws up to this, and large data a sample for this share of their responses.
        /// </summary>
        public const double CurveWork = 3e6, CurveWorkShare = 0.15;

        /// <summary>
        /// In full, SRMSR and the observed curves may take this many times the pairs and the responses.
        /// </summary>
        public const double FullMultiple = 25;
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

        /// <summary>An item is marked if its curves miss the observed proportions by this much beyond chance.</summary>
        public const double RmsdAbove = 0.05;

        /// <summary>Chance passes this multiple of its mean squared RMSD for about one item in a hundred.</summary>
        public const double RmsdChanceMultiple = 2.5;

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
