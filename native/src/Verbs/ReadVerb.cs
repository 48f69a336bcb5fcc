using Cjmle.Fast.Data;
using Cjmle.Fast.IO;
using Cjmle.Fast.Models;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Native;

/// <summary>Gives the responses as a fit would read them.</summary>
internal static class ReadVerb
{
    public static readonly string[] Takes = [.. DataArguments.ReadingNames, "model", "threads"];

    public static void Run(Call call)
    {
        var data = new DataArguments(call.Arguments);
        ReadOptions options = data.Options with
        {
            ItemModel = call.Arguments.Text("model") is { } model ? Names.ParseItemModel(model) : null,
            Threads = call.Arguments.Threads(),
        };
        call.Show("read", "Reading");
        LoadedResponses loaded = ResponseFile.LoadShare(data.Sources, options, RankGroup.Alone, call.Cancellation);
        ResponseMatrix responses = loaded.Responses;
        call.Warn(responses.Warnings);
        foreach (string note in loaded.Notes.Except(responses.Warnings.Select(warning => $"{warning}")))
            call.Note(note);
        call.Result
            .Add("data", Sparse(responses, options.Threads, call.Cancellation))
            .Add("item_names", Result.Texts(responses.ItemNames))
            .Add("person_ids", Result.Texts(responses.PersonIds))
            .Add("read", Record(loaded.Description, loaded.Shape));
    }

    /// <summary>How the data were understood.</summary>
    public static Result Record(string description, TableShape shape) => Result.Record()
        .Add("description", description)
        .Add("layout", shape.IsLong ? "long" : "wide")
        .Add("id_column", shape.IdColumn)
        .Add("item_column", shape.ItemColumn);

    /// <summary>Compressed sparse rows, as the argument <c>data</c> takes them.</summary>
    public static Result Sparse(ResponseMatrix responses, int? threads, CancellationToken cancellation)
    {
        if (responses.Responses > Array.MaxLength)
        {
            throw InvalidInputException.Of(
                $"There are {responses.Responses:N0} responses, and a result holds at most {Array.MaxLength:N0}.");
        }
        long[] offsets = new long[responses.People + 1];
        int[] positions = LargeMemory.Allocate<int>((int)responses.Responses);
        sbyte[] values = LargeMemory.Allocate<sbyte>(positions.Length);
        using WorkerPool pool = WorkerPool.Rent(threads, cancellation);
        pool.ForEach(responses.People, person =>
        {
            int at = (int)responses.Offset(person);
            foreach (uint entry in responses.Row(person))
                (positions[at], values[at++]) = (Entry.Index(entry), (sbyte)Entry.Value(entry));
            offsets[person + 1] = at;
        });
        return Result.Record()
            .Add("offsets", offsets).Add("positions", positions).Add("values", values)
            .Add("people", responses.People).Add("items", responses.Items).Add("by", "person");
    }
}
