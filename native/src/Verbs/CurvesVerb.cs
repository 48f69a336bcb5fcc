using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Native;

/// <summary>A model's expected responses, probabilities and information at given scores.</summary>
internal static class CurvesVerb
{
    public static readonly string[] Takes = [.. ModelArgument.Takes, "at", "items", "probabilities"];

    public static void Run(Call call)
    {
        FactorModel model = ModelArgument.Fitted(call);
        Value at = call.Arguments.Required("at");
        // With several factors, a plain list of scores is one point.
        Matrix points = at.Rank < 2 && model.Factors > 1 && at.AsNumbers() is var scores
            ? new Matrix(1, scores.Length, scores)
            : at.AsMatrix();
        var curves = new ModelCurves(model, points, call.Arguments.List("items"), call.Cancellation);
        call.Result.Add("expected", curves.Expected()).Add("information", curves.Information());
        if (!call.Arguments.Flag("probabilities", otherwise: true))
            return;
        var probabilities = Result.Record();
        foreach (ItemParameters item in curves.Items)
            probabilities.Add(item.Name, curves.Probabilities(item));
        call.Result.Add("probabilities", probabilities);
    }
}
