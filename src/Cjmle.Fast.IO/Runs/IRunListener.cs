namespace Cjmle.Fast.IO;

/// <summary>A front end's ear on a fit or a selection.</summary>
internal interface IRunListener : IProgress<FitProgress>
{
    /// <summary>A step other than those of <see cref="FitPhase"/>: its stable name, and words to show.</summary>
    void Begin(string phase, string text);

    /// <summary>The warnings come again with the result.</summary>
    void HasRead(string description, IEnumerable<string> remarks, IEnumerable<FitWarning> warnings);

    void Note(string text);
}
