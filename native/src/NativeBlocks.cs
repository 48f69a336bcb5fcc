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
        if (values.IsEmpty)
            return null;
        var block = (T*)NativeMemory.Alloc((nuint)values.Length, (nuint)sizeof(T));
        blocks.Add((nint)block);
        values.CopyTo(new Span<T>(block, values.Length));
        return block;
    }

    public byte* Text(string text) => Copy<byte>(Encoding.UTF8.GetBytes(text + '\0'));

    public byte** Texts(IEnumerable<string> texts) => (byte**)Copy([.. texts.Select(text => (nint)Text(text))]);

    public void Dispose()
    {
        foreach (nint block in blocks)
            NativeMemory.Free((void*)block);
        blocks.Clear();
        NativeMemory.Clear((void*)handle.Address, (nuint)handle.Size);
    }
}
