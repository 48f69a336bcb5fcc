namespace Cjmle.Fast;

/// <summary>What scoring made of one person.</summary>
public enum ScoreStatus
{
    /// <summary>The scores are an ordinary estimate.</summary>
    Scored,

    /// <summary>The person answered no item that has parameters. Scores and standard errors are NaN.</summary>
    NoResponse,

    /// <summary>The likelihood still rises at the bound, as with a perfect score, so the scores lie on it.</summary>
    OnBound,
}
