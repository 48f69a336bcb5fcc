using System.Runtime.InteropServices;
using System.Text;

namespace Cjmle.Fast.Native;

/// <summary>Copies made for C code to read, which are freed together.</summary>
internal sealed unsafe class NativeBlocks : IDisposable
{
    private readonly List<nint> blocks = [];

    public T* One<T>(T value)
        where T : unmanaged => Copy([value]);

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
    }
}
