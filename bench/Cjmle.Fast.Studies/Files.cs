using System.Text;

namespace Cjmle.Fast.Studies;

/// <summary>Writes the studies' text files.</summary>
internal static class Files
{
    public static void WriteLines(string path, IEnumerable<string> lines)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Write(path, stream =>
        {
            foreach (string line in lines)
                stream.Write(Encoding.UTF8.GetBytes(line + "\n"));
        });
    }

    /// <summary>The plain CSV form, for names that need no quotes.</summary>
    public static void WriteResponses(string path, ResponseMatrix responses)
    {
        string Line(int person) => $"{responses.PersonIds[person]},{string.Join(',', Enumerable.Range(0, responses.Items).Select(item => responses[person, item]))}";
        WriteLines(path, Enumerable.Range(0, responses.People).Select(Line).Prepend($"id,{string.Join(',', responses.ItemNames)}"));
    }
}
