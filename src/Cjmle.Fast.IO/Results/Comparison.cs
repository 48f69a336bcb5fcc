using Cjmle.Fast.Analysis;
using static Cjmle.Fast.IO.Wording;

namespace Cjmle.Fast.IO;

/// <summary>The likelihoods, criteria and tests of several fits of the same data.</summary>
internal sealed class Comparison(string[] names, FitRecord[] fits)
{
    private readonly ModelComparison[] rows = [.. ModelComparer.Run(fits)];

    public List<string> Lines()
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
            .. AlignedText.Lines("lrrrrrl", criteria), "",
            .. tests.Count == 1 ? [] : (string[])
            [
                "Likelihood ratio tests: a small p speaks for the larger model", .. AlignedText.Lines("llrrr", tests),
            ],
            .. notes,
        ];
    }

    public ResultTable Table()
    {
        return new ResultTable(
            rows.Length,
            new TextColumn("name", at => names[at]),
            new WholeColumn("factors", at => fits[at].Model.Factors),
            new WholeColumn("parameters", at => fits[at].Likelihood!.Parameters),
            Number("marginalLogLikelihood", at => fits[at].Likelihood!.Value),
            Number("aic", at => fits[at].Likelihood!.Aic),
            Number("bic", at => fits[at].Likelihood!.Bic),
            new TextColumn("against", at => rows[at].Nested is int inner ? names[inner] : null),
            Number("likelihoodRatio", at => rows[at].LikelihoodRatio?.Statistic ?? double.NaN),
            Number("df", at => rows[at].LikelihoodRatio?.DegreesOfFreedom ?? double.NaN),
            Number("p", at => rows[at].LikelihoodRatio?.P ?? double.NaN),
            new TextColumn("caution", at => rows[at].Caution));

        NumberColumns Number(string name, Func<int, double> value) =>
            new([name], [.. Enumerable.Range(0, rows.Length).Select(value)], Rounding.Statistic);
    }

    public byte[] Json() => JsonOutput.Object(json =>
    {
        ResultTable table = Table();
        json.WriteStartArray("fits");
        for (int row = 0; row < table.Rows; row++)
        {
            json.WriteStartObject();
            foreach (ResultColumns column in table.Columns)
            {
                if (column is TextColumn texts)
                    json.WriteString(column.Names[0], texts[row]);
                else if (column is WholeColumn wholes)
                    json.WriteNumber(column.Names[0], wholes[row]);
                else
                    json.Number(column.Names[0], ((NumberColumns)column)[row, 0]);
            }
            json.WriteEndObject();
        }
        json.WriteEndArray();
    });
}
