using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Cjmle.Fast.Service;

/// <summary>Lets through the requests that carry the key, or all of them when there is none.</summary>
internal sealed class ApiKeyGuard(string? key)
{
    public const string Header = "X-API-Key";
    private const string Bearer = "Bearer ";

    public RequestDelegate Protect(RequestDelegate handler) =>
        key is null ? handler : context => Admits(context.Request.Headers) ? handler(context) : Refuse(context);

    private static Task Refuse(HttpContext context)
    {
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problem.WriteAsync(
            context, StatusCodes.Status401Unauthorized,
            $"Send the API key in the {Header} header, or as a bearer token.", Header);
    }

    private bool Admits(IHeaderDictionary headers)
    {
        ReadOnlySpan<char> authorization = headers.Authorization.ToString();
        return IsKey(headers[Header].ToString())
            || (authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
                && IsKey(authorization[Bearer.Length..]));
    }

    private bool IsKey(ReadOnlySpan<char> given) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(given), MemoryMarshal.AsBytes(key.AsSpan()));
}
