// The program of the console project that check-packages.sh builds against the packages.
using System.Globalization;
using Cjmle.Fast;
using Cjmle.Fast.IO;

if (args is ["sample", string name])
{
    await (Task)Type.GetType($"Samples.{name}", throwOnError: true)!.GetMethod("Run")!
        .Invoke(null, [Array.Empty<string>()])!;
    return 0;
}

ResponseMatrix responses = ResponseFile.Read("examples/personality.csv");
ItemFactorAnalysis.Fit(responses, new FitOptions { Factors = 3 }).Model.Save("own.json");
Matrix scores = FactorModel.Load("own.json").CreateScorer().ScoreAll(responses).Scores;

string[] fromTool = File.ReadAllLines(args[1])[1..];
bool agree = fromTool.Length == responses.People
    && fromTool.Index().All(row => Enumerable.Range(0, scores.Columns).All(factor =>
        Math.Abs(
            double.Parse(row.Item.Split(',')[1 + factor], CultureInfo.InvariantCulture) - scores[row.Index, factor])
        < 1e-3));
Console.WriteLine(agree
    ? "A new project fits and scores, and agrees with the tool."
    : "FAILED: a new project's scores differ from the tool's.");
return agree ? 0 : 1;
