using System.CommandLine;

namespace Cjmle.Fast.Cli;

/// <summary>A subcommand.</summary>
internal abstract class Verb : Command
{
    protected Verb(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        SetAction(Run);
    }

    /// <summary>Shown at the end of its help.</summary>
    public IReadOnlyList<string> Examples { get; }

    protected abstract void Run(ParseResult line);

    protected void AddAll(params Option[] options)
    {
        foreach (Option option in options)
            Add(option);
    }
}
