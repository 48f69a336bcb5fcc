namespace Cjmle.Fast.Native;

// The structures of include/cjmle.h, member for member. C code reads and writes the fields.
#pragma warning disable CS0649

internal unsafe struct CItem
{
    public byte* Name;
    public int Categories;
    public int* Values;
    public double* Intercepts, Loadings;
    public double LowerAsymptote, UpperAsymptote;
}

internal unsafe struct CModel
{
    public int Items, Factors;
    public Link Link;
    public ItemModel ItemModel;
    public double Bound;
    public byte** FactorNames;
    public double* FactorCorrelations;
    public CItem** Item;
    public double* PopulationMean, PopulationCovariance;
    public int Groups, Terms;
    public byte** GroupNames;
    public double* GroupMeans, GroupCovariances;
    public byte** TermNames;
    public double* Coefficients;
}

internal unsafe struct CCovariate
{
    public byte* Name;
    public double* Numbers;
    public byte** Levels;
}

internal unsafe struct CPeople
{
    public byte** Groups;
    public byte* GroupColumn;
    public double* Weights;
    public int* Counts;
    public CCovariate* Covariate;
    public int Covariates;
}

internal unsafe struct CFitOptions
{
    public int Size, Factors;
    public Link Link;
    public ItemModel ItemModel;
    public int Rotation, Refine, Diagnose, L1Folds, MaxSweeps, Threads;
    public long Seed;
    public double Bound, Tolerance, L1;
    public byte** ItemNames;
    public double* LowerAsymptotes, UpperAsymptotes;
    public byte* Pattern;
    public byte** FactorNames;
    public double* Target;
    public CModel* Anchors;
    public Estimator Estimator;
    public ItemPrior ItemPrior;
    public CPeople* Who;
    public byte* ReferenceGroup;
    public double DifRate;
    public int Rasch, Uncorrelated, EstimateLower, DiagnoseInFull;
}

internal struct CResidualPair
{
    public int First, Second;
    public double Correlation;
    public long People;
}

internal struct CTest
{
    public double Statistic, P;
    public int DegreesOfFreedom;
}

internal unsafe struct CDiagnostics
{
    public int Intercepts, Pairs;
    public double* InterceptErrors, LoadingErrors, ScoreErrors, Reliability, ItemInfit, ItemOutfit, PersonInfit,
        PersonOutfit;
    public CResidualPair* Pair;
    public double* CorrelationErrors, GroupMeanErrors, GroupCovarianceErrors, CoefficientErrors;
    public double* LowerErrors, ItemRmsd;
    public CTest* ItemSX2;
    public CTest M2;
    public byte* M2Omission;
    public double Rmsea, RmseaLow, RmseaHigh, Srmsr, Cfi, Tli;
}

internal struct CDifItem
{
    public double Statistic, P, AdjustedP, Effect, UnsignedEffect;
    public int Group, DegreesOfFreedom, Flagged, IsAnchor;
}

internal unsafe struct CFitResult
{
    public double LogLikelihood, L1;
    public int Sweeps, Converged, Warnings;
    public byte** Warning;
    public double* Scores, StandardizedLoadings;
    public CDiagnostics* Diagnostics;
    public Estimator Estimator;
    public int Parameters;
    public byte* EstimatorReason;
    public double MarginalLogLikelihood, MonteCarloError, Aic, Bic;
    public int Rounds, ItemsWithPrior;
    public CDifItem** Dif;
    public double OmegaHierarchical, OmegaTotal, ExplainedCommonVariance;
    public byte** WarningCode;
}
