using System.Text;

namespace Cjmle.Fast.IO;

/// <summary>A page under construction. Everything but <see cref="Raw"/> escapes its text.</summary>
internal sealed class Html
{
    private const int LongestCell = 160;

    private readonly StringBuilder page = new();

    public Html Raw(string markup)
    {
        page.Append(markup);
        return this;
    }

    public Html Element(string tag, string text, string? style = null) =>
        Raw(style is null ? $"<{tag}>" : $"<{tag} class=\"{style}\">").Raw(Markup.Escape(text)).Raw($"</{tag}>");

    public Html Note(string text) => Element("p", text, "note").Raw("\n");

    public Html Figure(string svg) => Raw("<figure>").Raw(svg).Raw("</figure>\n");

    /// <summary>
    /// Opens a table whose first <paramref name="textColumns"/> columns hold text and the others numbers.
    /// </summary>
    public Html Table(IEnumerable<string> heads, int textColumns = 1, bool sortable = false)
    {
        Raw(sortable ? "<div class=\"scroll tall\"><table class=\"sortable\">" : "<div class=\"scroll\"><table>")
            .Raw("<thead><tr>");
        foreach (string head in heads)
        {
            Raw(textColumns-- > 0 ? "<th scope=\"col\" class=\"t\">" : "<th scope=\"col\">");
            if (sortable)
                Element("button", head);
            else
                Raw(Markup.Escape(head));
            Raw("</th>");
        }
        return Raw("</tr></thead><tbody>");
    }

    /// <summary>A whole table from its cells, header first.</summary>
    public Html Table(List<string[]> rows, int textColumns)
    {
        Table(rows[0], textColumns, sortable: rows.Count > 20);
        foreach (string[] row in rows.Skip(1))
        {
            Row();
            foreach ((int at, string cell) in row.Index())
                _ = at < textColumns ? Text(cell) : Cell(Markup.Escape(cell));
        }
        return EndTable();
    }

    // Rows and cells need no end tags, which keeps the item table a third smaller.
    public Html Row() => Raw("\n<tr>");

    public Html Text(string text) => Raw("<td class=\"t\">").Raw(Markup.Escape(Wording.Shorten(text, LongestCell)));

    /// <summary>A number that is already formatted.</summary>
    public Html Cell(string number, string? style = null) =>
        Raw(style is null ? "<td>" : $"<td class=\"{style}\">").Raw(number);

    public Html Number(double value, bool flagged = false) => Cell(Wording.Fixed(value), flagged ? "flag" : null);

    public Html EndTable() => Raw("</tbody></table></div>\n");

    public override string ToString() => page.ToString();
}
