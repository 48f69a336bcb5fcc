using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;

namespace Cjmle.Fast.Precompiler;

internal static class KernelMarks
{
    /// <summary>
    /// An instance of a generic kernel that was not precompiled must not run unoptimised, so these get their
    /// AggressiveOptimization back. The runtime still takes precompiled code where it finds some.
    /// </summary>
    public static void Restore(string path, int[] rows)
    {
        const int FlagsInRow = 4;
        byte[] image = File.ReadAllBytes(path);
        using var reader = new PEReader(new MemoryStream(image));
        MetadataReader metadata = reader.GetMetadataReader();
        int table = reader.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset(TableIndex.MethodDef);
        foreach (int row in rows)
        {
            int flags = table + (row - 1) * metadata.GetTableRowSize(TableIndex.MethodDef) + FlagsInRow;
            MemoryMarshal.AsRef<ushort>(image.AsSpan(flags)) |=
                (ushort)MethodImplAttributes.AggressiveOptimization;
        }
        File.WriteAllBytes(path, image);
    }
}
