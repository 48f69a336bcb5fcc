using System.Text;

namespace Cjmle.Fast.Native;

/// <summary>Replaces a file in one step.</summary>
internal static class WriteVerb
{
    public static readonly string[] Takes = ["path", "content"];

    public static void Run(Call call)
    {
        string path = call.Arguments.Required("path").AsText();
        Value content = call.Arguments.Required("content");
        if (content is not ({ Kind: ValueKind.Bytes } or { IsText: true, IsSingle: true }))
            throw content.Refuse("bytes or one text");
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InvalidInputException($"'{path}' is a folder, but a file is to be written.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new InvalidInputException($"The folder of '{path}' does not exist.");
        AtomicFile.Write(path, stream =>
            stream.Write(content.IsText ? Encoding.UTF8.GetBytes(content.TextAt(0) ?? "") : content.AsBytes()));
    }
}
