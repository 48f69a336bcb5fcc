namespace Cjmle.Fast;

/// <summary>Simulated responses and the parameters that they were drawn from.</summary>
public sealed class SimulatedData
{
    internal SimulatedData(ResponseMatrix responses, Matrix intercepts, Matrix loadings, Matrix scores) =>
        (Responses, Intercepts, Loadings, Scores) = (responses, intercepts, loadings, scores);

    /// <summary>The observed responses.</summary>
    public ResponseMatrix Responses { get; }

    /// <summary>Items × (categories − 1).</summary>
    public Matrix Intercepts { get; }

    /// <summary>Items × factors.</summary>
    public Matrix Loadings { get; }

    /// <summary>People × factors, with mean 0 and covariance I in this sample.</summary>
    public Matrix Scores { get; }
}
