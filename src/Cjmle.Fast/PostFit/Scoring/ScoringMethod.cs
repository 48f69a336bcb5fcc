namespace Cjmle.Fast;

/// <summary>How a new person's scores are estimated, the item parameters being fixed.</summary>
public enum ScoringMethod
{
    /// <summary>The mode of the posterior under the prior N(0, Φ). Shrinks short tests towards 0.</summary>
    Map,

    /// <summary>The maximum of the likelihood within the fit's bound. Needs many responses for each factor.</summary>
    MaximumLikelihood,
}
