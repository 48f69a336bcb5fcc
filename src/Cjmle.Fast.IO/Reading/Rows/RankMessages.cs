namespace Cjmle.Fast.IO;

/// <summary>Passes bytes and errors between ranks, which can only add up doubles.</summary>
internal static class RankMessages
{
    private const int BytesInDouble = 6;

    /// <summary>Every rank's message, in rank order.</summary>
    public static BinaryReader[] Exchange(this RankGroup ranks, Action<BinaryWriter> write)
    {
        var message = new MemoryStream();
        write(new BinaryWriter(message));
        byte[] own = message.ToArray();
        int[] starts = new int[ranks.Size + 1];
        double[] lengths = ranks.Gather([own.Length]);
        for (int rank = 0; rank < ranks.Size; rank++)
            starts[rank + 1] = starts[rank] + (int)Math.Ceiling(lengths[rank] / BytesInDouble);

        // Whole numbers below 2^48, added to zeros, arrive exactly.
        double[] words = new double[starts[^1]];
        for (int at = 0; at < own.Length; at++)
            words[starts[ranks.Rank] + at / BytesInDouble] += (long)own[at] << 8 * (at % BytesInDouble);
        if (words.Length > 0)
            ranks.Sum(words);
        return [.. lengths.Select((length, rank) =>
        {
            byte[] bytes = new byte[(int)length];
            for (int at = 0; at < bytes.Length; at++)
                bytes[at] = (byte)((long)words[starts[rank] + at / BytesInDouble] >> 8 * (at % BytesInDouble));
            return new BinaryReader(new MemoryStream(bytes));
        })];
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

    public static string[] ReadStrings(this BinaryReader reader) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];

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
        foreach (BinaryReader message in ranks.Exchange(writer => writer.WriteStrings(failure is null ? [] : [KindOf(failure), failure.Message])))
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

    private static string KindOf(Exception failure) => failure is OperationCanceledException ? nameof(OperationCanceledException) : failure.GetType().Name;
}
