using System.CommandLine;
using Cjmle.Fast.Studies;

var folder = new Argument<string>("folder") { Description = "Where the files go." };
var example = new Command("example", "Write the bundled personality example.") { folder };
example.SetAction(given => PersonalityExample.Write(given.GetRequiredValue(folder)));
return new RootCommand("Simulation studies and measurements of Cjmle.Fast.") { example }.Parse(args).Invoke();
