using Microsoft.AspNetCore.Diagnostics;

namespace Cjmle.Fast.Service;

/// <summary>Puts the service together.</summary>
internal static class ScoringService
{
    /// <exception cref="InvalidInputException">An option or the model file cannot be used.</exception>
    public static WebApplication Build(ServiceOptions options, Action<WebApplicationBuilder>? configure = null)
    {
        options.Validate();
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(ScoringService).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.WebHost.UseUrls(options.Addresses).UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = options.MaxBodyBytes;
        });
        builder.Logging
            .AddFilter("Microsoft.AspNetCore", LogLevel.Warning)
            // A failed start is reported in one line instead.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddSimpleConsole(console => console.SingleLine = true);
        builder.Services
            .AddSingleton(options)
            .AddSingleton<ServiceMetrics>()
            .AddSingleton<ModelWatcher>()
            .AddSingleton<ScoreEndpoint>()
            .AddHostedService(services => services.GetRequiredService<ModelWatcher>())
            .AddApiDescription(options);
        configure?.Invoke(builder);

        WebApplication app = builder.Build();
        MapRoutes(app, options);
        return app;
    }

    private static void MapRoutes(WebApplication app, ServiceOptions options)
    {
        ModelWatcher models = app.Services.GetRequiredService<ModelWatcher>();
        ScoreEndpoint score = app.Services.GetRequiredService<ScoreEndpoint>();
        var guard = new ApiKeyGuard(options.ApiKey);
        app.UseStatusCodePages(ExplainStatus);

        RouteGroupBuilder routes = app.MapGroup("").WithTags("Scoring");
        routes.MapPost("/score", (Delegate)guard.Protect(score.HandleAsync)).DescribeScore(options);
        routes.MapGet(
            "/model", (Delegate)guard.Protect(context => context.Response.WriteAsJsonAsync(models.Current.Description)))
            .DescribeModel(options);
        routes.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], () => "ok")
            .WithSummary("Answers 200 while a model is being served.");
        app.MapOpenApi();
    }

    /// <summary>Gives routing's own refusals a body like every other error's.</summary>
    private static Task ExplainStatus(StatusCodeContext status) => Problem.WriteAsync(
        status.HttpContext, status.HttpContext.Response.StatusCode,
        status.HttpContext.Response.StatusCode switch
        {
            StatusCodes.Status415UnsupportedMediaType =>
                "Send the body with the header Content-Type: application/json.",
            _ => "The routes are POST /score, GET /model, GET /healthz and GET /openapi/v1.json.",
        });
}
