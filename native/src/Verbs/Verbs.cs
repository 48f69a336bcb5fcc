namespace Cjmle.Fast.Native;

/// <summary>The names of the arguments that a verb takes, and its work.</summary>
internal sealed record Verb(string[] Takes, Action<Call> Run);

/// <summary>The verbs of <c>cjmle_run</c>.</summary>
internal static class Verbs
{
    public static Verb Find(string name) => name switch
    {
        "read" => new(ReadVerb.Takes, ReadVerb.Run),
        "fit" => new(FitVerb.Takes, FitVerb.Run),
        "dif" => new(FitVerb.DifTakes, FitVerb.RunDif),
        "select" => new(SelectVerb.Takes, SelectVerb.Run),
        "rotate" => new(RotateVerb.Takes, RotateVerb.Run),
        "compare" => new(CompareVerb.Takes, CompareVerb.Run),
        "info" => new(InfoVerb.Takes, InfoVerb.Run),
        "write" => new(WriteVerb.Takes, WriteVerb.Run),
        "score" => new(ScoreVerb.Takes, ScoreVerb.Run),
        "describe" => new(DescribeVerb.Takes, DescribeVerb.Run),
        "curves" => new(CurvesVerb.Takes, CurvesVerb.Run),
        "simulate" => new(SimulateVerb.Takes, SimulateVerb.Run),
        _ => throw new InvalidInputException($"There is no verb '{name}'."),
    };
}
