using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Cjmle.Fast.Estimation;

namespace Cjmle.Fast.IO;

/// <summary>
/// The bytes of a state: a mark, the version, the length of the fields, the fields padded to 8 bytes, the scores, and
/// a checksum of all that. Numbers are little-endian.
/// </summary>
internal static class StateFrame
{
    public const int Version = 1;

    private const int VersionAt = 8, LengthAt = 12, FieldsAt = 16;

    private static ReadOnlySpan<byte> Mark => "cjmlefit"u8;

    public static byte[] Pack(ReadOnlySpan<byte> fields, ReadOnlySpan<double> scores)
    {
        long size = ScoresAt(fields.Length) + (scores.Length + 1L) * sizeof(double);
        byte[] bytes = new byte[size];
        Mark.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(VersionAt), Version);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(LengthAt), fields.Length);
        fields.CopyTo(bytes.AsSpan(FieldsAt));
        MemoryMarshal.AsBytes(scores).CopyTo(bytes.AsSpan(ScoresAt(fields.Length)));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^sizeof(ulong)), Checksum(bytes));
        return bytes;
    }

    /// <summary>Whether one array can hold so many scores beside the fields.</summary>
    public static bool HasRoomFor(Matrix scores) => scores.Values.Length < 200_000_000;

    public static (byte[] Fields, double[] Scores) Unpack(ReadOnlySpan<byte> bytes, string name)
    {
        if (!bytes.StartsWith(Mark))
            throw new InvalidInputException($"{name} is not the state of a fit.");
        if (bytes.Length < FieldsAt + sizeof(ulong))
            throw Damaged(name);
        if (BinaryPrimitives.ReadInt32LittleEndian(bytes[VersionAt..]) is > Version and int newer)
        {
            throw InvalidInputException.Of(
                $"{name} is from a newer release: it has format {newer}, and cjmle {Wording.Release} reads up to "
                + $"{Version}. Update cjmle, or fit again.");
        }
        int length = BinaryPrimitives.ReadInt32LittleEndian(bytes[LengthAt..]);
        if (bytes.Length % sizeof(double) != 0 || (uint)length > bytes.Length - FieldsAt - sizeof(ulong)
            || BinaryPrimitives.ReadUInt64LittleEndian(bytes[^sizeof(ulong)..]) != Checksum(bytes))
        {
            throw Damaged(name);
        }
        return (
            bytes.Slice(FieldsAt, length).ToArray(),
            MemoryMarshal.Cast<byte, double>(bytes[ScoresAt(length)..^sizeof(ulong)]).ToArray());
    }

    public static InvalidInputException Damaged(string name) => new($"{name} is damaged or cut short; fit again.");

    private static int ScoresAt(int fields) => FieldsAt + (fields + 7) / 8 * 8;

    private static ulong Checksum(ReadOnlySpan<byte> bytes) =>
        Fingerprint.Add(0, MemoryMarshal.Cast<byte, uint>(bytes[..^sizeof(ulong)]));
}
