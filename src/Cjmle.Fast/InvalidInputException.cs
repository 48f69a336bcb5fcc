namespace Cjmle.Fast;

/// <summary>Data, options or a file that cannot be used. The message names the cause and the place.</summary>
public sealed class InvalidInputException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">One sentence that a user can act on.</param>
    /// <param name="innerException">The failure behind it, if any.</param>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Formats numbers in the message the same way in every locale.</summary>
    internal static InvalidInputException Of(InvariantText message) => new(InvariantText.Of(message));
}
