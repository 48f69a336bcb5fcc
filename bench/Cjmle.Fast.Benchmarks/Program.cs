using System.CommandLine;
using Cjmle.Fast.Benchmarks;

var filter = new Option<string[]>("--filter")
{
    Description = "Only benchmarks whose whole name matches one of these patterns; * stands for any text.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => ["*"],
};

var list = new Command("list", "Print the benchmarks' names.") { filter };
list.SetAction(line => Array.ForEach(SuiteRunner.Names(line.GetRequiredValue(filter)), Console.WriteLine));

var smoke = new Command("smoke", "Run each benchmark once, to show that it works.") { filter };
smoke.SetAction(line =>
    Console.WriteLine($"{SuiteRunner.Run(line.GetRequiredValue(filter), Effort.Once).Length} benchmarks ran."));

var output = new Option<string>("--out")
{
    Description = "The JSON file; by default artifacts/benchmarks/COMMIT.json.",
};
var brief = new Option<bool>("--brief") { Description = "Measure as briefly as one round of a comparison does." };
var recording = new Command("record", "Measure, print the results, and store them with the commit and the processor.")
{
    filter,
    output,
    brief,
};
recording.SetAction(line =>
{
    var run = RunRecord.Of(
        SuiteRunner.Run(line.GetRequiredValue(filter), line.GetValue(brief) ? Effort.Brief : Effort.Full));
    string path = line.GetValue(output) ?? Path.Combine("artifacts", "benchmarks", $"{run.Commit}.json");
    run.Save(path);
    RunReport.Print(run);
    Console.Error.WriteLine($"Wrote {path}.");
});

var before = new Argument<string>("before") { Description = "The commit to compare against." };
var after = new Argument<string>("after") { Description = "The commit to judge.", DefaultValueFactory = _ => "HEAD" };
var keep = new Option<string>("--keep")
{
    Description = "A folder outside the repository in which builds are kept for later comparisons.",
};
var compare = new Command(
    "compare", "Measure two commits in turns. The status is 1 if the second is slower beyond the noise.")
{
    before,
    after,
    filter,
    keep,
};
compare.SetAction(line => CommitComparison.Run(
    line.GetRequiredValue(before), line.GetRequiredValue(after), line.GetRequiredValue(filter), line.GetValue(keep))
    ? 0
    : 1);

return Tool.Run(new RootCommand("Benchmarks of Cjmle.Fast.") { list, smoke, recording, compare }, args);
