namespace Cjmle.Fast;

/// <summary>A reason to read a result with care.</summary>
public sealed class FitWarning
{
    internal FitWarning(string code, InvariantText message, string advice) =>
        (Code, Message, Advice) = (code, InvariantText.Of(message), advice);

    /// <summary>A stable name for the kind of warning, such as <c>inflated-loadings</c>.</summary>
    public string Code { get; }

    /// <summary>What was found.</summary>
    public string Message { get; }

    /// <summary>What to do about it; empty if there is nothing to do.</summary>
    public string Advice { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Message} {Advice}".TrimEnd();
}
