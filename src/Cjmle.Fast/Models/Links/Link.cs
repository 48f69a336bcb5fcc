namespace Cjmle.Fast;

/// <summary>The function that turns a predictor x into a probability.</summary>
public enum Link
{
    /// <summary>1 / (1 + exp(−x)).</summary>
    Logit,

    /// <summary>The standard normal distribution function.</summary>
    Probit,

    /// <summary>1 − exp(−exp(x)).</summary>
    ComplementaryLogLog,
}
