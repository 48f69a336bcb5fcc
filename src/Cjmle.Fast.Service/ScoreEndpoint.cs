using System.Buffers;
using System.Diagnostics;
using System.IO.Pipelines;
using System.Text.Json;

namespace Cjmle.Fast.Service;

/// <summary>POST /score.</summary>
internal sealed class ScoreEndpoint(ModelWatcher models, ServiceOptions options, ServiceMetrics metrics)
{
    /// <summary>
    /// A thread keeps its buffers only while they are this small, so one huge request leaves no memory behind.
    /// </summary>
    private const int LargestKept = 1 << 18;

    [ThreadStatic]
    private static Buffers? spare;

    public async Task HandleAsync(HttpContext context)
    {
        try
        {
            PipeReader body = context.Request.BodyReader;
            ReadResult read;
            while (!(read = await body.ReadAsync()).IsCompleted)
                body.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            try
            {
                Answer(read.Buffer, context);
            }
            finally
            {
                body.AdvanceTo(read.Buffer.End);
            }
        }
        catch (RequestException fault)
        {
            await RefuseAsync(context, fault.Status, fault.Message, fault.Field);
        }
        catch (BadHttpRequestException fault)
        {
            string detail = fault.StatusCode == StatusCodes.Status413PayloadTooLarge
                ? $"The body may be at most {options.MaxBodyBytes} bytes."
                : fault.Message;
            await RefuseAsync(context, fault.StatusCode, detail, "body");
        }
    }

    private Task RefuseAsync(HttpContext context, int status, string detail, string field)
    {
        metrics.Refusals.Add(1);
        return Problem.WriteAsync(context, status, detail, field);
    }

    private void Answer(in ReadOnlySequence<byte> received, HttpContext context)
    {
        long started = Stopwatch.GetTimestamp();
        Buffers buffers = spare ?? new Buffers();
        spare = null;
        ServedModel served = models.Current;
        ReadOnlySpan<byte> body = buffers.Join(received);
        if (body.StartsWith("\uFEFF"u8))
            body = body[3..];

        new ScoreRequestReader(body, served, buffers.Job, options.MaxBatch).Read();
        buffers.Job.Score(served.Scorer(buffers.Job.Method), buffers.Job.IsBatch ? context.RequestAborted : default);
        new ScoreResponseWriter(buffers.StartOutput(), body, served, buffers.Job).Write();
        context.Response.ContentType = "application/json";
        context.Response.ContentLength = buffers.Output.WrittenCount;
        context.Response.BodyWriter.Write(buffers.Output.WrittenSpan);

        metrics.People.Add(buffers.Job.People);
        metrics.Duration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
        if (body.Length + buffers.Output.WrittenCount <= LargestKept)
            spare = buffers;
    }

    private sealed class Buffers
    {
        private byte[] joined = [];
        private Utf8JsonWriter? json;

        public ScoreJob Job { get; } = new();

        public ArrayBufferWriter<byte> Output { get; } = new();

        public ReadOnlySpan<byte> Join(in ReadOnlySequence<byte> parts)
        {
            if (parts.IsSingleSegment)
                return parts.FirstSpan;
            if (joined.Length < parts.Length)
                joined = GC.AllocateUninitializedArray<byte>((int)parts.Length);
            parts.CopyTo(joined);
            return joined.AsSpan(0, (int)parts.Length);
        }

        public Utf8JsonWriter StartOutput()
        {
            Output.ResetWrittenCount();
            json ??= new Utf8JsonWriter(Output, new JsonWriterOptions { SkipValidation = true });
            json.Reset();
            return json;
        }
    }
}
