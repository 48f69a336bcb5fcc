namespace Cjmle.Fast.Numerics;

/// <summary>Passes bytes and errors between ranks.</summary>
internal static class RankMessages
{
    /// <summary>Every rank's message, in rank order.</summary>
    public static BinaryReader[] Exchange(this RankGroup ranks, Action<BinaryWriter> write)
    {
        var message = new MemoryStream();
        write(new BinaryWriter(message));
        byte[] own = message.ToArray();
        double[] lengths = ranks.Gather([own.Length]);
        var messages = new BinaryReader[ranks.Size];
        for (int rank = 0; rank < ranks.Size; rank++)
        {
            byte[] bytes = rank == ranks.Rank ? own : new byte[(int)lengths[rank]];
            ranks.Broadcast(bytes, rank);
            messages[rank] = new BinaryReader(new MemoryStream(bytes));
        }
        return messages;
    }

    /// <summary>Runs a step on every rank. If it fails on any, all throw the lowest such rank's message.</summary>
    public static void Together(this RankGroup ranks, Action step)
    {
        if (ranks.Size == 1)
            step();
        else
            RunAndAgree(ranks, step);
    }

    public static void WriteStrings(this BinaryWriter writer, IReadOnlyCollection<string> texts)
    {
        writer.Write(texts.Count);
        foreach (string text in texts)
            writer.Write(text);
    }

    public static string[] ReadStrings(this BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];

    private static void RunAndAgree(RankGroup ranks, Action step)
    {
        Exception? failure = null;
        try
        {
            step();
        }
        catch (Exception exception)
        {
            failure = exception;
        }
        foreach (BinaryReader message in ranks.Exchange(writer =>
            writer.WriteStrings(failure is null ? [] : [KindOf(failure), failure.Message])))
        {
            if (message.ReadStrings() is [string kind, string text])
            {
                throw kind switch
                {
                    nameof(InvalidInputException) => new InvalidInputException(text, failure),
                    nameof(OperationCanceledException) => new OperationCanceledException(text, failure),
                    _ => new IOException(text, failure),
                };
            }
        }
    }

    private static string KindOf(Exception failure) =>
        failure is OperationCanceledException ? nameof(OperationCanceledException) : failure.GetType().Name;
}
