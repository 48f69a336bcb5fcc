using System.CommandLine;
using Cjmle.Fast.IO;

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
        var comparison = new Comparison(names, Array.ConvertAll(names, StoredFit.Read));
        if (line.Has(json))
            Screen.Result(comparison.Json());
        else
            Screen.Result(comparison.Lines());
    }
}
