namespace Cjmle.Fast;

/// <summary>How a new person's scores are estimated, the item parameters being fixed.</summary>
public enum ScoringMethod
{
    /// <summary>The mode of the posterior under the model's population. Shrinks short tests to the mean.</summary>
    Map,

    /// <summary>The maximum of the likelihood within the fit's bound. Needs many responses for each factor.</summary>
    MaximumLikelihood,

    /// <summary>The mean of that posterior, with its standard deviation for a standard error.</summary>
    Eap,

    /// <summary>Warm's weighted likelihood: nearly unbiased, with no prior, and finite for a perfect score.</summary>
    WeightedLikelihood,
}
