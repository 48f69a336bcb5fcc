namespace Cjmle.Fast.IO;

/// <summary>A rotation, as a user asks for it. Null is not given.</summary>
internal sealed record RotationRequest(RotationMethod? Method, TableSource? Target, double? GeominDelta, int? Starts)
{
    /// <summary>
    /// Without the target's loadings. Null leaves the choice to the fit, which does not rotate when something else
    /// fixes the axes.
    /// </summary>
    public RotationOptions? ToOptions()
    {
        if (Method is null && Target is null && GeominDelta is null && Starts is null)
            return null;
        RotationMethod method = Method ?? (Target is null ? RotationMethod.Geomin : RotationMethod.Target);
        if (Target is not null && method != RotationMethod.Target)
            throw Setting.Target.Needs(Setting.Rotation.Named("target"));
        if (GeominDelta is not null && method is not (RotationMethod.Geomin or RotationMethod.Bifactor))
            throw Setting.GeominDelta.Needs(Setting.Rotation.Named("geomin"));
        if (Starts is not null && method == RotationMethod.None)
            throw Setting.Starts.Needs("a rotation");
        if (Target is null && method == RotationMethod.Target)
            throw new InvalidInputException($"{Setting.Rotation.AsSubject("target")} needs {Setting.Target.Named()}.");
        var options = new RotationOptions { Method = method };
        return options with
        {
            GeominDelta = GeominDelta ?? options.GeominDelta,
            RandomStarts = Starts ?? options.RandomStarts,
        };
    }

    public Matrix? ReadTarget(IReadOnlyList<string> items)
    {
        if (Target?.Path is { } path)
            CommitJournal.FinishBeside(path);
        return Target is null ? null : ItemTable.ReadTarget(Target, items);
    }
}
