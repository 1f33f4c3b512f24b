using System.Globalization;
using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Inputs;

namespace Raster.Downscale.Inspection;

/// <summary>Describes the first band of a raster.</summary>
internal static class RasterInspection
{
    public static IEnumerable<string> Describe(InputFiles files, Text path, string name, Text? variable)
    {
        using var raster = files.OpenRaster(path, file => new RasterFile(file, variable: variable, anyCrs: true));
        var first = raster.First;
        var layout = raster.Layout;
        var box = ExtentOf(layout);
        var crs = Snippet.Crs(first.OwnCrs, box);
        var sample = new PixelSample(raster);
        var low = (sample.Low * first.Scale) + first.Offset;
        var high = (sample.High * first.Scale) + first.Offset;
        var isClass = sample.Codes.Count is > 2 and <= PixelSample.MostCodes && sample.Codes.All(double.IsInteger) && first.Scale == 1;
        var marks = sample.NodataMarks.Select(mark => mark.ToString(CultureInfo.InvariantCulture)).ToList();

        var lines = new List<string>();
        void Add(string label, string value) => lines.Add(Snippet.Fact(label, value));

        lines.Add($"{raster.File.Name}{(variable is null ? "" : $", variable {variable}")}: a raster ({first.Description.Format})");
        var whichBand = first.Bands > 1 ? "; the first is described" : "";
        Add("size", $"{layout.Cols} x {layout.Rows} pixels, {Words.Count(first.Bands, "band")} of {first.Description.Type}{whichBand}");
        if (first.Bands > 1 && first.Description.Bands.Length > 0)
            Add("bands", first.Description.Bands);
        lines.Add(crs.Fact);
        Add("resolution", Resolution(raster));
        lines.Add(Snippet.Bounds(box));

        var nodata = double.IsNaN(first.Nodata) ? "none but NaN" : Snippet.Digits(first.Nodata);
        Add("nodata", first.HasMask ? nodata + ", and a mask" : nodata);
        if (marks.Count > 0)
            Add("suspect", $"{Words.List(marks)} is not declared as nodata but looks like it, and is left out below");
        if (first.Scale != 1 || first.Offset != 0)
            Add("scale", $"{Snippet.Digits(first.Scale)} with an offset of {Snippet.Digits(first.Offset)}, applied");

        var range = $"{Snippet.Digits(Math.Min(low, high))} to {Snippet.Digits(Math.Max(low, high))} {first.Description.Unit}";
        Add("range", sample.Known == 0 ? "no pixel has a value" : range.TrimEnd());
        var isPartial = sample.Seen < (long)layout.Cols * layout.Rows;
        Add("values", $"in {Words.Number(sample.Known)} of {Words.Count(sample.Seen, "pixel")}{(isPartial ? ", a sample" : "")}");
        if (isClass)
            Add("codes", Words.List(sample.Codes.Order().Select(Words.Value), PixelSample.MostCodes));

        var yaml = Snippet.Block(
            "layers",
            variable is null ? name : Snippet.NameFor(variable.Value),
            ("path", YamlText.Quote(path.Value), null),
            ("variable", variable is null ? null : YamlText.Quote(variable.Value), null),
            ("band", first.Bands > 1 ? "1" : null, null),
            crs.Setting,
            ("nodata", marks.Count > 0 ? $"[{string.Join(", ", marks)}]" : null, null),
            ("kind", GuessKind(name, isClass, low, high), "value, fraction, class, or count for people or hectares in each pixel")
        );
        return lines.Concat(yaml);
    }

    private static Envelope ExtentOf(SourceLayout layout)
    {
        var box = new Envelope();
        foreach (var (col, row) in new[] { (0, 0), (layout.Cols, 0), (0, layout.Rows), (layout.Cols, layout.Rows) })
        {
            var corner = layout.Corner(col, row);
            box.ExpandToInclude(corner.X, corner.Y);
        }
        return box;
    }

    private static string Resolution(RasterBand raster)
    {
        var layout = raster.Layout;
        var width = double.Hypot(layout.ColX, layout.ColY);
        var height = double.Hypot(layout.RowX, layout.RowY);
        var inUnits = raster.First.OwnCrs switch
        {
            null => "",
            { IsGeographic: true } => $" degrees ({Words.Number(width * 3600)} arcsec)",
            var projected => $" ({Words.Number(width * projected.MetresPerUnit)} m)",
        };
        var orientation = layout switch
        {
            { IsRotated: true } => ", rotated",
            { RowY: > 0 } => ", south-up",
            _ => "",
        };
        return $"{Snippet.Digits(width)} x {Snippet.Digits(height)}{inUnits}{orientation}";
    }

    private static string GuessKind(string name, bool isClass, double low, double high)
    {
        if (isClass)
            return "class";
        if (name.Split('_').Contains("count"))
            return "count";
        return low >= 0 && high is > 0 and <= 1 ? "fraction" : "value";
    }
}
