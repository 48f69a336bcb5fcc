namespace Cjmle.Fast.Service;

/// <summary>
/// A request that cannot be served. <see cref="Field"/> is the path of the value at fault, such as
/// <c>people[2].responses.q7</c>.
/// </summary>
internal sealed class RequestException(string field, string message, int status = StatusCodes.Status400BadRequest)
    : Exception(message)
{
    public string Field { get; } = field;

    public int Status { get; } = status;
}

/// <summary>Errors as RFC 9457 problem details.</summary>
internal static class Problem
{
    public static Task WriteAsync(HttpContext context, int status, string detail, string? field = null) =>
        TypedResults.Problem(detail, statusCode: status, extensions: field is null ? null : [new("field", field)])
            .ExecuteAsync(context);
}
