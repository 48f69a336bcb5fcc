using System.IO.Compression;

namespace Cjmle.Fast.IO;

/// <summary>
/// Unpacks gzip within the size limit. <see cref="GZipStream"/> takes a cut-off file for a shorter one, so a
/// further member holding a marker is put after the file: only after a whole file does the marker come out.
/// </summary>
internal sealed class GzipInput : ForwardStream
{
    private readonly InputStream file;
    private readonly MarkedInput packed;
    private readonly GZipStream gzip;
    private long unpacked;
    private bool ended;

    public GzipInput(InputStream file)
    {
        this.file = file;
        packed = new MarkedInput(file);
        gzip = new GZipStream(packed, CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Marker => "the end of the file"u8;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            int count = ended ? 0 : gzip.Read(buffer);
            if (packed.IsPastFile && !ended)
            {
                byte[] rest = new byte[Marker.Length + 1];
                int more = gzip.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false);
                ended = Marker.SequenceEqual([.. buffer[..count], .. rest.AsSpan(0, more)]);
                return ended ? 0 : throw new InvalidDataException();
            }
            ReadLimits.CheckUnpacked(file.Name, packed.FileBytes, unpacked += count);
            return count;
        }
        catch (InvalidDataException exception)
        {
            throw new InvalidInputException($"{file.Name} is a damaged or cut-off gzip file.", exception);
        }
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        file.Dispose();
        base.Dispose(disposing);
    }

    private sealed class MarkedInput(Stream file) : ForwardStream
    {
        private MemoryStream? marker;

        public long FileBytes { get; private set; }

        public bool IsPastFile => marker is not null;

        public override int Read(Span<byte> buffer)
        {
            int count = IsPastFile ? 0 : file.Read(buffer);
            FileBytes += count;
            return count > 0 ? count : (marker ??= PackMarker()).Read(buffer);
        }

        private static MemoryStream PackMarker()
        {
            var member = new MemoryStream();
            using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
                writer.Write(Marker);
            member.Position = 0;
            return member;
        }
    }
}
