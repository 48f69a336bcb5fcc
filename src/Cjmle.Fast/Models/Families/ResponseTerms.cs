namespace Cjmle.Fast.Models;

/// <summary>What one response adds to a log-likelihood, as a function of the predictor.</summary>
/// <param name="LogProbability">The logarithm of the response's probability.</param>
/// <param name="Slope">Its derivative in the predictor.</param>
/// <param name="Information">Minus its second derivative, or the expectation of that.</param>
internal readonly record struct ResponseTerms(double LogProbability, double Slope, double Information);
