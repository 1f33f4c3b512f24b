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
        var book = Elements(zip, "xl/workbook.xml");
        if (!book.Exists(element => element.Attribute("fullCalcOnLoad")?.Value is "1" or "true"))
            return [];
        using var cells = Open(zip, PartOf(sheet, zip, book));
        if (cells is null)
            return [];

        // <c r="B7"> is a cell, and an <f> inside it is its formula.
        var found = new HashSet<(int, int)>();
        var reference = "";
        while (cells.Read())
        {
            if (cells is { NodeType: XmlNodeType.Element, LocalName: "c" })
                reference = cells.GetAttribute("r") ?? "";
            if (cells is { NodeType: XmlNodeType.Element, LocalName: "f" } && reference.Length > 0)
                found.Add(ParseReference(reference));
        }
        return found;
    }

    /// <summary>The name of the archive's entry that holds a sheet.</summary>
    private static string PartOf(string sheet, ZipArchive zip, List<XElement> book)
    {
        var listed = book.Find(element => element.Name.LocalName == "sheet" && element.Attribute("name")?.Value == sheet);
        var id = listed?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        var link = Elements(zip, "xl/_rels/workbook.xml.rels").Find(element => id is not null && element.Attribute("Id")?.Value == id);
        var target = link?.Attribute("Target")?.Value;
        return target is ['/', .. var rooted] ? rooted : "xl/" + target;
    }

    /// <summary>B7 is row 6 and column 1.</summary>
    private static (int Row, int Column) ParseReference(string reference)
    {
        var row = int.Parse(reference.AsSpan(reference.Count(char.IsLetter)), CultureInfo.InvariantCulture);
        var column = 0;
        foreach (var letter in reference.TakeWhile(char.IsLetter))
            column = (26 * column) + letter - 'A' + 1;
        return (row - 1, column - 1);
    }

    private static XmlReader? Open(ZipArchive zip, string name) =>
        zip.GetEntry(name) is { } entry ? XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true }) : null;

    private static List<XElement> Elements(ZipArchive zip, string name)
    {
        using var part = Open(zip, name);
        return part is null ? [] : [.. XDocument.Load(part).Descendants()];
    }
}
