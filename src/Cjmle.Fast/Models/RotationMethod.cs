namespace Cjmle.Fast;

/// <summary>The criterion that picks one of the equally fitting sets of loadings.</summary>
public enum RotationMethod
{
    /// <summary>Oblique; each item gets at least one loading near zero.</summary>
    Geomin,

    /// <summary>Oblique; direct oblimin with γ = 0 (quartimin).</summary>
    Oblimin,

    /// <summary>Oblique; varimax sharpened towards its fourth power.</summary>
    Promax,

    /// <summary>Orthogonal; the largest variance of squared loadings.</summary>
    Varimax,

    /// <summary>Oblique; least squares to <see cref="RotationOptions.Target"/>.</summary>
    Target,

    /// <summary>Uncorrelated principal axes.</summary>
    None,

    /// <summary>Orthogonal; a general first factor, and for each item one other.</summary>
    Bifactor,
}
