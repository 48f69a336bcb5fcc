using System.CommandLine;
using Cjmle.Fast.Kernels;
using Cjmle.Fast.Numerics;
using Cjmle.Fast.Studies;

var quick = new Option<bool>("--quick")
{
    Description = "Small sizes and few replications, to see that the study runs.",
};
var replications = new Option<int?>("--replications")
{
    Description = "The data sets simulated, or the rounds timed, for each cell of a table.",
};
replications.Validators.Add(given =>
{
    if (given.Tokens is [var token] && int.TryParse(token.Value, out int count) && count < 1)
        given.AddError("--replications must be at least 1.");
});
var folder = new Option<string>("--out")
{
    Description = "The folder for the tables and figures.",
    DefaultValueFactory = _ => Path.Combine("artifacts", "studies"),
};
var data = new Option<string>("--data")
{
    Description = "A folder holding epi.csv, pisa12-us-math.csv and timss07-mixed.csv.",
};
var rscript = new Option<string>("--rscript")
{
    Description = "The Rscript that has mirt and TAM.",
    DefaultValueFactory = _ => "Rscript",
};
var firstSeed = new Option<int>("--first-seed")
{
    Description = "The seed of each design's first data set.",
    DefaultValueFactory = _ => 1,
};
var cjmle = new Option<string>("--cjmle")
{
    Description = "The built command, as cjmle.dll or an executable.",
    DefaultValueFactory = _ => Path.Combine("src", "Cjmle.Fast.Cli", "bin", "Release", "net10.0", "cjmle.dll"),
};
var cjmleBefore = new Option<string>("--cjmle-before")
{
    Description = "The earlier command, built, as cjmle.dll or an executable.",
    Required = true,
};

var target = new Argument<string>("folder") { Description = "Where the files go." };
var example = new Command("example", "Write the bundled personality example.") { target };
example.SetAction(line => PersonalityExample.Write(line.GetRequiredValue(target)));

var request = new Argument<string>("request");
var isolated = new Command(IsolatedFit.Command) { request };
isolated.Hidden = true;
isolated.SetAction(line => IsolatedFit.Serve(line.GetRequiredValue(request)));

var root = new RootCommand("Simulation studies and measurements of Cjmle.Fast. Each prints Markdown tables.")
{
    Study(
        "paper", "Studies I to III of Chen, Li and Zhang, with their figures.", [replications, folder],
        (line, size) => new PaperStudies(size, line.GetRequiredValue(folder)).Run()),
    Study(
        "accuracy", "Loading error under each stop rule, and held-out prediction on real data.", [replications, data],
        (line, size) => AccuracyStudy.Run(size, line.GetValue(data))),
    Study(
        "designs", "The default fit on short, adaptive and booklet tests.", [replications, firstSeed],
        (line, size) => DesignStudy.Run(size, line.GetValue(firstSeed))),
    Study(
        "mirt", "The marginal estimator against an installed mirt and TAM.", [data, rscript, cjmle],
        (line, size) => MirtStudy.Run(
            size, line.GetValue(data) ?? throw new MeasurementException("This study needs --data."),
            line.GetRequiredValue(rscript), new CommandUnderTest(line.GetRequiredValue(cjmle)))),
    Study("coverage", "How often 95% intervals hold the true value.", [replications], (_, size) =>
        CoverageStudy.Run(size)),
    Study(
        "populations", "Groups, covariates, weights, plausible values and item bias.", [replications, cjmle],
        (line, size) => PopulationStudy.Run(size, new CommandUnderTest(line.GetRequiredValue(cjmle)))),
    Study(
        "scale", "Time and memory on large data, and their growth with the data and the threads.", [cjmle],
        (line, size) => ScaleStudy.Run(size, new CommandUnderTest(line.GetRequiredValue(cjmle)))),
    Study(
        "serial", "The command's serial work, and two threads against two processes.", [replications, cjmle],
        (line, size) => SerialStudy.Run(size, new CommandUnderTest(line.GetRequiredValue(cjmle)))),
    Study(
        "against", "The whole command against an earlier build.", [replications, cjmle, cjmleBefore],
        (line, size) => new AgainstStudy(
            size, new CommandUnderTest(line.GetRequiredValue(cjmleBefore)),
            new CommandUnderTest(line.GetRequiredValue(cjmle))).Run()),
    Study("models", "Estimated floors, bifactor fits, and the tests of fit.", [replications], (_, size) =>
        ModelStudy.Run(size)),
    Study("peer", "Against an installed mirtjml, on the same data and threads.", [cjmle], (line, size) =>
        PeerStudy.Run(size, new CommandUnderTest(line.GetRequiredValue(cjmle)))),
    example,
    isolated,
};
return Tool.Run(root, args);

Command Study(
    string name, string description, Option[] options, Func<ParseResult, StudySize, IEnumerable<MarkdownTable>> run)
{
    var command = new Command(name, description) { quick };
    Array.ForEach(options, command.Add);
    command.SetAction(line =>
    {
        var size = new StudySize(
            line.GetValue(quick), options.Contains(replications) ? line.GetValue(replications) : null);
        Console.WriteLine(
            $"{Tool.Processor}, {Environment.ProcessorCount} cores; "
            + $"{KernelSet.Current.Name}, {DenseAlgebra.Current.Name}.\n");
        foreach (MarkdownTable table in run(line, size))
            Console.WriteLine(table);
    });
    return command;
}
