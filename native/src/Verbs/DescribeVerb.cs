using Cjmle.Fast.IO;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.Native;

/// <summary>Those of a fit's results that its model alone settles.</summary>
internal static class DescribeVerb
{
    public static readonly string[] Takes = ModelArgument.Takes;

    public static void Run(Call call)
    {
        FactorModel model = ModelArgument.Fitted(call);
        var standardised = StandardisedLoadings.Of(model);
        call.Result
            .Add("model", Result.Bytes(ModelBytes.Of(model)))
            .Add("items", TableResult.Of(ResultTables.Items(model, standardised)))
            .Add("summary", Result.Json(SummaryJson.Of(model, standardised)))
            .Add("text", string.Join('\n', ModelText.Of(model, standardised)));
    }
}
