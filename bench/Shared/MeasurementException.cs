namespace Cjmle.Fast.Bench;

/// <summary>A measurement that could not be made.</summary>
internal sealed class MeasurementException(string message) : Exception(message);
