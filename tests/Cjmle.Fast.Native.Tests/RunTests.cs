using Cjmle.Fast.Kernels;

namespace Cjmle.Fast.Native.Tests;

public sealed unsafe class RunTests
{
    [Fact]
    public void Info_names_the_kernel_and_has_what_every_verb_gives()
    {
        Tree info = Native.Run("info");
        Assert.Equal(KernelSet.Current.Name, info["kernel"].Text);
        Assert.Equal(["code", "message", "advice"], info["warnings"].Names);
        Assert.Empty(info["notes"].Texts);
    }

    [Fact]
    public void Unknown_repeated_and_absent_names_are_refused()
    {
        Assert.Equal("There is no verb 'fly'.", Native.Refusal("fly"));
        Assert.Equal(
            "contents= is not something that write takes. Did you mean content=?",
            Native.Refusal("write", ("contents", "a")));
        Assert.Equal("colour= is not something that write takes.", Native.Refusal("write", ("colour", "a")));
        Assert.Equal("path= is given twice.", Native.Refusal("write", ("path", "a"), ("path", "b")));
        Assert.Equal("write needs path=.", Native.Refusal("write", ("path", null), ("content", "a")));
    }

    [Fact]
    public void Write_replaces_a_file_and_leaves_nothing_else()
    {
        using var folder = new TemporaryFolder();
        Native.Run("write", ("path", folder["a"]), ("content", Given.Bytes([1, 0, 2])));
        Assert.Equal([1, 0, 2], File.ReadAllBytes(folder["a"]));
        Native.Run("write", ("path", folder["a"]), ("content", "é"));
        Assert.Equal("é"u8.ToArray(), File.ReadAllBytes(folder["a"]));
        Assert.Contains("is a folder", Native.Refusal("write", ("path", folder.Root), ("content", "")));
        Assert.Contains("does not exist", Native.Refusal("write", ("path", folder["b/c"]), ("content", "")));
        Assert.Single(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void Only_null_or_a_live_result_can_be_freed()
    {
        CValue stray = default;
        Assert.Equal(0, Native.Free(null));
        Assert.Equal(Native.InputError, Native.Free(&stray));
    }

    [Fact]
    public void A_monitor_sees_the_progress_and_its_stop_waits_for_the_work()
    {
        using var stop = new CancellationTokenSource();
        var monitor = new CallMonitor(Native.Monitor(progress => progress == new Call.Standing(
            "optimize", "Sweeping 3/7", 3, 7, -5)), null);
        bool ended = false;
        Assert.Throws<OperationCanceledException>(() => monitor.Watch(NewCall(stop), call =>
        {
            call.Report(new FitProgress(FitPhase.Optimize, 3, 7, -5));
            call.Cancellation.WaitHandle.WaitOne(TimeSpan.FromMinutes(1));
            Thread.Sleep(20);
            ended = true;
        }, stop));
        Assert.True(ended);
    }

    [Fact]
    public void A_failure_on_the_working_thread_reaches_the_caller()
    {
        (int code, string message, _) = Native.Try("write", _ => false, ("path", "a"));
        Assert.Equal((Native.InputError, "write needs content=."), (code, message));
    }

    [Fact]
    public void A_model_comes_back_from_memory_as_it_went()
    {
        delegate* unmanaged<byte*, long, CModel**, int> from = &ModelExports.FromMemory;
        delegate* unmanaged<CModel*, byte**, long*, int> to = &ModelExports.ToMemory;
        byte[] file = ModelBytes.Of(FactorModel.Create([new ItemParameters("q", [0.5], [1.25])]));
        CModel* model;
        byte* bytes;
        long size;
        fixed (byte* first = file)
        {
            Assert.Equal(Native.InputError, from(first, file.Length / 2, &model));
            Assert.True(model is null);
            Assert.Equal(0, from(first, file.Length, &model));
        }
        Assert.Equal(1.25, model->Item[0]->Loadings[0]);
        Assert.Equal(0, to(model, &bytes, &size));
        Assert.Equal(file, new Span<byte>(bytes, (int)size).ToArray());
        ModelHandle.Free(model);
    }

    private static Call NewCall(CancellationTokenSource stop) => new(new Arguments("test", [], []), stop.Token);
}
