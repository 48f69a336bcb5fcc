namespace Cjmle.Fast.IO;

/// <summary>
/// Keeps batches of long-form rows in a scratch file, for input that is read only once. No batch can be given out
/// before the end shows that none of its people comes again.
/// </summary>
internal sealed class SpilledRows(Reading reading, LongRoles roles) : IDisposable
{
    private readonly RecurringIds recurring = new(reading.Columns.Options);
    private Stream? file;
    private int batches;
    private bool isGivenUp;

    /// <summary>Those who went into batches and were not given back.</summary>
    public long People { get; private set; }

    /// <summary>Call between two people. It may take the held rows away, or give all the earlier ones back.</summary>
    public void Relieve(HeldRows held)
    {
        ReadOptions options = reading.Columns.Options;
        if (isGivenUp || held.Responses < options.Scaled(1 << 20) && held.People < options.Scaled(1 << 15))
            return;
        Take(held);
        if (recurring.AreFound)
            GiveBack(held);
    }

    /// <summary>Call at the end of the input. If people's rows were not together, all are held again.</summary>
    public void Finish(HeldRows held)
    {
        if (batches == 0)
            return;
        Take(held);
        recurring.Finish();
        file!.Position = 0;
        if (recurring.AreFound)
            GiveBack(held);
    }

    /// <summary>Adds the next batch. False if there is none.</summary>
    public bool TryRead(HeldRows held)
    {
        if (batches == 0)
            return false;
        batches--;
        reading.Cancellation.ThrowIfCancellationRequested();
        held.Add(new BinaryReader(file!), roles);
        return true;
    }

    public void Dispose()
    {
        recurring.Dispose();
        file?.Dispose();
    }

    private void Take(HeldRows held)
    {
        recurring.Add(held.Ids);
        (batches, People) = (batches + 1, People + held.People);
        held.MoveTo(new BinaryWriter(file ??= ScratchFile.Open()));
    }

    private void GiveBack(HeldRows held)
    {
        (file!.Position, isGivenUp, People) = (0, true, 0);
        while (TryRead(held))
            continue;
        Dispose();
    }
}
