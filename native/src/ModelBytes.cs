using Cjmle.Fast.Models;

namespace Cjmle.Fast.Native;

/// <summary>A model file in memory.</summary>
internal static class ModelBytes
{
    public static byte[] Of(FactorModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    public static FactorModel Read(ReadOnlySpan<byte> bytes) =>
        ModelFileReader.Parse(bytes.ToArray(), "The model in memory");
}
