using System.CommandLine;
using System.Text.Json;
using Cjmle.Fast.Analysis;
using static Cjmle.Fast.Cli.Wording;

namespace Cjmle.Fast.Cli;

/// <summary>cjmle compare: the likelihoods, criteria and tests of fits that are on disk.</summary>
internal sealed class CompareCommand : Verb
{
    private readonly Argument<string[]> folders = new("DIR")
    {
        Description = "Two or more folders that cjmle fit wrote, from the same data.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> json = Flag.Switch("--json", "Print JSON in place of the table.");

    public CompareCommand()
        : base(
            "compare", "Compare fits of the same data by AIC, BIC and the likelihood ratio.",
            "cjmle compare rasch two-parameter guessing")
    {
        Add(folders);
        Add(json);
    }

    protected override void Run(ParseResult line)
    {
        string[] names = line.Files(folders);
        FitRecord[] fits = Array.ConvertAll(names, StoredFit.Read);
        ModelComparison[] rows = [.. ModelComparer.Run(fits)];
        if (line.Has(json))
            Screen.Result(JsonOutput.Object(writer => Write(writer, names, fits, rows)));
        else
            Screen.Result(Lines(names, fits, rows));
    }

    private static List<string> Lines(string[] names, FitRecord[] fits, ModelComparison[] rows)
    {
        List<string[]> criteria = [["Fit", "Factors", "Parameters", "Log-likelihood", "AIC", "BIC", "Lowest"]];
        List<string[]> tests = [["Fit", "Against", "Chi-square", "df", "p"]];
        List<string> notes = [];
        foreach ((int at, ModelComparison row) in rows.Index())
        {
            FitLikelihood own = fits[at].Likelihood!;
            criteria.Add(
            [
                names[at], Grouped(fits[at].Model.Factors), Grouped(own.Parameters),
                Grouped(own.Value, 2) + (own.Error > 0 ? $" ± {Fixed(own.Error, 1)}" : ""), Grouped(own.Aic, 1),
                Grouped(own.Bic, 1), $"{(row.AicExcess == 0 ? "AIC" : "")} {(row.BicExcess == 0 ? "BIC" : "")}".Trim(),
            ]);
            if (row is { LikelihoodRatio: { } test, Nested: int inner })
            {
                tests.Add([names[at], names[inner], Grouped(test.Statistic, 2), Grouped(test.DegreesOfFreedom),
                    Chance(test.P)]);
            }

            if (row.Caution is { } caution)
                notes.Add(SafeText.Of($"{names[at]} against {names[row.Nested!.Value]}: {caution}"));
        }

        if (rows.All(row => row.Nested is null))
        {
            notes.Add(
                "No model is a special case of another, so there is no likelihood ratio test; go by AIC and BIC.");
        }

        return
        [
            .. TextTable.Lines("lrrrrrl", criteria), "",
            .. tests.Count == 1 ? [] : (string[])
            [
                "Likelihood ratio tests: a small p speaks for the larger model", .. TextTable.Lines("llrrr", tests),
            ],
            .. notes,
        ];
    }

    private static void Write(Utf8JsonWriter json, string[] names, FitRecord[] fits, ModelComparison[] rows)
    {
        json.WriteStartArray("fits");
        foreach ((int at, ModelComparison row) in rows.Index())
        {
            FitLikelihood own = fits[at].Likelihood!;
            json.WriteStartObject();
            json.WriteString("name", names[at]);
            json.WriteNumber("factors", fits[at].Model.Factors);
            json.WriteNumber("parameters", own.Parameters);
            json.Number("marginalLogLikelihood", own.Value);
            json.Number("aic", own.Aic);
            json.Number("bic", own.Bic);
            json.WriteString("against", row.Nested is int inner ? names[inner] : null);
            json.Number("likelihoodRatio", row.LikelihoodRatio?.Statistic ?? double.NaN);
            json.Number("df", row.LikelihoodRatio?.DegreesOfFreedom ?? double.NaN);
            json.Number("p", row.LikelihoodRatio?.P ?? double.NaN);
            json.WriteString("caution", row.Caution);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
