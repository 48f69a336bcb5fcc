using Cjmle.Fast.IO;

namespace Cjmle.Fast.Native;

/// <summary>Passes what a fit or a selection says to the call's monitor and notes.</summary>
internal sealed class CallListener(Call call) : IRunListener
{
    public void Begin(string phase, string text) => call.Show(phase, text);

    public void HasRead(string description, IEnumerable<string> remarks, IEnumerable<FitWarning> warnings)
    {
        foreach (string remark in remarks)
            call.Note(remark);
    }

    public void Note(string text) => call.Note(text);

    public void Report(FitProgress value) => call.Report(value);
}
