using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Cjmle.Fast.IO;

/// <summary>One formatted cell far from the table stretches a sheet over billions, and the reader visits all.</summary>
internal static class WorkbookTrimmer
{
    /// <summary>A copy of an .xlsx file whose sheets hold only the cells that have a value.</summary>
    public static MemoryStream WithoutEmptyCells(Stream workbook)
    {
        var trimmed = new MemoryStream();
        using (var source = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true))
        using (var target = new ZipArchive(trimmed, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                using Stream from = entry.Open();
                using Stream to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                if (entry.FullName.Split('/') is [.., "worksheets", [.., '.', 'x', 'm', 'l']])
                    CopyRows(from, to);
                else
                    from.CopyTo(to);
            }
        }
        trimmed.Position = 0;
        return trimmed;
    }

    private static void CopyRows(Stream from, Stream to)
    {
        using var reader = XmlReader.Create(from);
        using var writer = XmlWriter.Create(to);
        reader.MoveToContent();
        writer.WriteStartElement("worksheet", reader.NamespaceURI);
        writer.WriteStartElement("sheetData", reader.NamespaceURI);
        while (!reader.EOF)
        {
            if (reader is not { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                reader.Read();
                continue;
            }

            // Rows and cells without a reference get their place by counting, so those must stay.
            var row = (XElement)XNode.ReadFrom(reader);
            row.Elements().Where(cell => !cell.HasElements && cell.Attribute("r") is not null).Remove();
            if (row.HasElements || row.Attribute("r") is null)
                row.WriteTo(writer);
        }
        writer.WriteEndDocument();
    }
}
