namespace Cjmle.Fast.Bench;

/// <summary>A titled table, printed as Markdown.</summary>
internal sealed class MarkdownTable(string title, params string[] columns)
{
    private readonly List<string> rows = [];

    public void Add(params object[] cells) => rows.Add(Line(cells));

    public override string ToString() =>
        $"{title}\n\n{Line(columns)}\n{Line([.. columns.Select(_ => "---")])}\n{string.Join('\n', rows)}\n";

    private static string Line(object[] cells) => $"| {string.Join(" | ", cells)} |";
}
