using System.Text.Json.Serialization;
using Microsoft.OpenApi;

namespace Cjmle.Fast.Service;

/// <summary>What the OpenAPI document says of the routes.</summary>
internal static class ApiDescription
{
    private const string KeyScheme = "apiKey";

    public static IServiceCollection AddApiDescription(this IServiceCollection services, ServiceOptions options) =>
        services.ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict)
            .AddOpenApi(openApi => openApi.AddDocumentTransformer((document, _, _) =>
            {
                document.Info.Title = "Cjmle.Fast scoring service";
                if (options.ApiKey is not null)
                {
                    document.AddComponent(KeyScheme, new OpenApiSecurityScheme
                    {
                        Type = SecuritySchemeType.ApiKey,
                        In = ParameterLocation.Header,
                        Name = ApiKeyGuard.Header,
                    });
                }
                return Task.CompletedTask;
            }));

    public static void DescribeScore(this RouteHandlerBuilder route, ServiceOptions options) =>
        route.WithName("score").WithSummary("Scores one person or a batch.")
            .WithDescription(
                $"A body may hold at most {options.MaxBodyBytes} bytes and {options.MaxBatch} people. "
                + $"An error's member 'field' names the value at fault.")
            .Accepts<ScoreRequest>("application/json").Produces<ScoreResponse>()
            .ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status413PayloadTooLarge)
            .DescribeKey(options);

    public static void DescribeModel(this RouteHandlerBuilder route, ServiceOptions options) => route
        .WithName("model")
        .WithSummary("Describes the model being served.")
        .Produces<ModelDescription>()
        .DescribeKey(options);

    private static void DescribeKey(this RouteHandlerBuilder route, ServiceOptions options)
    {
        if (options.ApiKey is null)
            return;
        route.ProducesProblem(StatusCodes.Status401Unauthorized)
            .AddOpenApiOperationTransformer((operation, context, _) =>
            {
                operation.Security = [new() { [new OpenApiSecuritySchemeReference(KeyScheme, context.Document)] = [] }];
                return Task.CompletedTask;
            });
    }
}
