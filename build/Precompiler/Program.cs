using Cjmle.Fast.Precompiler;

switch (args)
{
    case [Rehearsal.Verb, string command]:
        Rehearsal.Perform(command);
        return 0;
    case [string compiler, string built, string scratch, string output]:
        new Compilation(compiler, Path.GetFullPath(built), Path.GetFullPath(scratch)).Run(Path.GetFullPath(output));
        return 0;
    default:
        Console.Error.WriteLine("Usage: Precompiler COMPILER BUILT-FOLDER SCRATCH-FOLDER OUTPUT-FOLDER");
        return 2;
}
