using Cjmle.Fast.Analysis;
using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>Compares fits of the same data by AIC, BIC and the likelihood ratio.</summary>
internal static class CompareVerb
{
    public static readonly string[] Takes = ["states"];

    public static void Run(Call call)
    {
        Value states = call.Arguments.Required("states");
        if (states.Kind is not (ValueKind.List or ValueKind.Record))
            throw states.Refuse("a list of the fits' states");
        string[] names =
        [
            .. states.Members.Select((state, at) =>
                string.IsNullOrEmpty(state.Name) ? InvariantText.Of($"fit {at + 1}") : state.Name),
        ];
        FitRecord[] fits =
        [
            .. states.Members.Select((state, at) =>
                StateReader.Read(state.AsBytes(), state.Label).Record with { Name = $"'{names[at]}'" }),
        ];
        var comparison = new Comparison(names, fits);
        call.Result
            .Add("comparison", TableResult.Of(comparison.Table()))
            .Add("text", FitVerb.Text(comparison.Lines()));
    }
}
