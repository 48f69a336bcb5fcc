using System.Runtime.InteropServices;
using System.Text;

namespace Cjmle.Fast.Native;

/// <summary>Copies made for C code to read, which are freed together.</summary>
internal sealed unsafe class NativeBlocks : IDisposable
{
    private readonly List<nint> blocks = [];
    private (nint Address, int Size) handle;

    public T* One<T>(T value)
        where T : unmanaged => Copy([value]);

    /// <summary>
    /// A structure whose address C code holds as a handle. It is cleared and never freed, so that no later handle gets
    /// the same address and a stale one stays an error.
    /// </summary>
    public T* Handle<T>(T value)
        where T : unmanaged
    {
        var block = (T*)NativeMemory.Alloc((nuint)sizeof(T));
        *block = value;
        handle = ((nint)block, sizeof(T));
        return block;
    }

    /// <summary>Null for no values.</summary>
    public T* Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        fixed (T* first = values)
            return (T*)Copy(first, (long)values.Length * sizeof(T));
    }

    /// <summary>Null for no bytes.</summary>
    public byte* Copy(void* source, long bytes)
    {
        byte* block = Allocate(bytes);
        NativeMemory.Copy(source, block, (nuint)bytes);
        return block;
    }

    public byte* Text(string text) => Copy<byte>(Encoding.UTF8.GetBytes(text + '\0'));

    /// <summary>The pointers and the texts share one block. A null text stays null.</summary>
    public byte** Texts(IEnumerable<string?> texts)
    {
        string?[] all = [.. texts];
        var pointers = (byte**)Allocate(all.Sum(text => sizeof(nint) + Encoding.UTF8.GetByteCount(text ?? "") + 1L));
        var next = (byte*)(pointers + all.Length);
        for (int at = 0; at < all.Length; at++)
        {
            pointers[at] = all[at] is null ? null : next;
            next += Encoding.UTF8.GetBytes(all[at].AsSpan(), new Span<byte>(next, int.MaxValue));
            *next++ = 0;
        }
        return pointers;
    }

    public void Dispose()
    {
        foreach (nint block in blocks)
            NativeMemory.Free((void*)block);
        blocks.Clear();
        NativeMemory.Clear((void*)handle.Address, (nuint)handle.Size);
    }

    private byte* Allocate(long bytes)
    {
        if (bytes == 0)
            return null;
        blocks.Add((nint)NativeMemory.Alloc((nuint)bytes));
        return (byte*)blocks[^1];
    }
}
