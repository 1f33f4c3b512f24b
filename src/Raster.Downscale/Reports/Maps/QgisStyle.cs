using System.Globalization;
using System.Xml.Linq;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Reports.Maps;

/// <summary>The .qml file that QGIS applies when it opens the raster of the same name.</summary>
internal static class QgisStyle
{
    public static void Write(string path, ColourScale scale, MapStatistics map, string unit)
    {
        static string Digits(double value) => value == double.MaxValue ? "inf" : value.ToString(CultureInfo.InvariantCulture);
        static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
            new(name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)), content);

        var suffix = scale.IsCategory || unit.Length == 0 ? "" : " " + string.Concat(unit.Where(System.Xml.XmlConvert.IsXmlChar));
        var items = scale.Classes.Select(own =>
            Element(
                scale.IsCategory ? "paletteEntry" : "item",
                [("value", Digits(own.UpTo)), ("color", own.Colour), ("alpha", 255), ("label", own.Label + suffix)]
            )
        );
        var (min, max) = map.Count == 0 ? (0, 0) : (map.Min, map.Max);
        var renderer = scale.IsCategory
            ? Element("rasterrenderer", [("type", "paletted"), ("band", 1), ("opacity", 1)], new XElement("colorPalette", items))
            : Element(
                "rasterrenderer",
                [("type", "singlebandpseudocolor"), ("band", 1), ("opacity", 1), ("classificationMin", min), ("classificationMax", max)],
                new XElement(
                    "rastershader",
                    Element(
                        "colorrampshader",
                        [("colorRampType", "DISCRETE"), ("clip", 0), ("minimumValue", min), ("maximumValue", max)],
                        items
                    )
                )
            );
        var style = Element("qgis", [("version", "3.22.0"), ("styleCategories", "Symbology")], new XElement("pipe", renderer));
        File.WriteAllText(path, $"<!DOCTYPE qgis>\n{style.ToString().ReplaceLineEndings("\n")}\n");
    }
}
