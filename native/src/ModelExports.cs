using System.Runtime.InteropServices;
using Cjmle.Fast.Kernels;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>The library's and the models' functions in include/cjmle.h.</summary>
internal static unsafe class ModelExports
{
    private static readonly Lazy<byte[]> Release = new(() =>
        Pin(typeof(FactorModel).Assembly.GetName().Version!.ToString(3)));
    private static readonly Lazy<byte[]> KernelName = new(() => Pin(KernelSet.Current.Name));

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_last_error")]
    public static byte* GetLastError() => LastError;

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_version")]
    public static byte* GetVersion() => Address(Release.Value);

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_kernel")]
    public static int GetKernel(byte** name)
    {
        try
        {
            Require(name, nameof(name));
            *name = Address(KernelName.Value);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_load")]
    public static int Load(byte* path, CModel** model)
    {
        try
        {
            Require(model, nameof(model));
            *model = null;
            *model = ModelHandle.Publish(FactorModel.Load(Text(path, nameof(path))));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_save")]
    public static int Save(CModel* model, byte* path)
    {
        try
        {
            ModelHandle.Find(model).Model.Save(Text(path, nameof(path)));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_from_memory")]
    public static int FromMemory(byte* bytes, long size, CModel** model)
    {
        try
        {
            Require(model, nameof(model));
            *model = null;
            *model = ModelHandle.Publish(ModelBytes.Read(Values(bytes, size, nameof(bytes))));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_to_memory")]
    public static int ToMemory(CModel* model, byte** bytes, long* size)
    {
        try
        {
            Require(bytes, nameof(bytes));
            Require(size, nameof(size));
            ReadOnlySpan<byte> file = ModelHandle.Find(model).File;
            *bytes = Address(file);
            *size = file.Length;
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_find_item")]
    public static int FindItem(CModel* model, byte* name, int* item)
    {
        try
        {
            Require(item, nameof(item));
            *item = ModelHandle.Find(model).Model.IndexOf(Text(name, nameof(name)));
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_model_free")]
    public static int Free(CModel* model)
    {
        try
        {
            ModelHandle.Free(model);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }
}
