using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Estimation;

/// <summary>
/// A linear factor model of the categories: item j's is about its mean + Offsets[j] + Slopes[j]'θ. Columns beyond the
/// fit's K are not used.
/// </summary>
/// <param name="Scores">With mean 0 and covariance I.</param>
/// <param name="Slopes">Items × factors.</param>
/// <param name="Offsets">Not 0 where an item's respondents differ from the whole population.</param>
internal sealed record StartPoint(PersonRows Scores, Matrix Slopes, double[] Offsets);
