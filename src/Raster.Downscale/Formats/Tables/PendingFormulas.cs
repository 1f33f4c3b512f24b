using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Raster.Downscale.Formats.Tables;

/// <summary>
/// A script that writes a workbook leaves 0 or nothing as each formula's value, and asks Excel to calculate them on
/// opening.
/// </summary>
internal static class PendingFormulas
{
    /// <summary>What such a cell is read as. It is no number, so a table that needs it is refused.</summary>
    public const string Mark = "#NOT CALCULATED";

    /// <summary>The rows and columns, from 0, of a sheet's formulas if they were never calculated.</summary>
    public static HashSet<(int Row, int Column)> In(string path, string sheet)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (stream.ReadByte() != 'P')
            return [];
        using var zip = new ZipArchive(stream);
        XmlReader? Open(string? name) =>
            name is not null && zip.GetEntry(name) is { } entry
                ? XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true })
                : null;
        List<XElement> Elements(string name)
        {
            using var part = Open(name);
            return part is null ? [] : [.. XDocument.Load(part).Descendants()];
        }

        var book = Elements("xl/workbook.xml");
        if (!book.Exists(element => element.Attribute("fullCalcOnLoad")?.Value is "1" or "true"))
            return [];
        var id = book.Find(element => element.Name.LocalName == "sheet" && element.Attribute("name")?.Value == sheet)
            ?.Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName == "id")
            ?.Value;
        var target = Elements("xl/_rels/workbook.xml.rels")
            .Find(link => id is not null && link.Attribute("Id")?.Value == id)
            ?.Attribute("Target")
            ?.Value;

        using var cells = Open(target is ['/', .. var rooted] ? rooted : "xl/" + target);
        var (found, cell) = (new HashSet<(int, int)>(), "");
        while (cells?.Read() == true)
        {
            if (cells is { NodeType: XmlNodeType.Element, LocalName: "c" })
                cell = cells.GetAttribute("r") ?? "";
            if (cells is { NodeType: XmlNodeType.Element, LocalName: "f" } && cell.Length > 0)
            {
                found.Add(
                    (
                        int.Parse(cell.AsSpan(cell.Count(char.IsLetter)), CultureInfo.InvariantCulture) - 1,
                        cell.TakeWhile(char.IsLetter).Aggregate(0, (column, letter) => (26 * column) + letter - 'A' + 1) - 1
                    )
                );
            }
        }
        return found;
    }
}
