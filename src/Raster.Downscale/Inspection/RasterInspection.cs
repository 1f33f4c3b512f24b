using System.Globalization;
using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;

namespace Raster.Downscale.Inspection;

/// <summary>Describes the first band of a raster.</summary>
internal static class RasterInspection
{
    private const int MostBlocks = 400,
        Block = 512,
        MostClasses = 60;

    public static IEnumerable<string> Describe(InputFiles files, Text path, string name, Text? variable)
    {
        using var raster = files.OpenRaster(path, file => new RasterFile(file, variable: variable, anyCrs: true));
        var (first, layout, box) = (raster.First, raster.Layout, new Envelope());
        foreach (
            var corner in new[]
            {
                layout.Corner(0, 0),
                layout.Corner(layout.Cols, 0),
                layout.Corner(0, layout.Rows),
                layout.Corner(layout.Cols, layout.Rows),
            }
        )
        {
            box.ExpandToInclude(corner.X, corner.Y);
        }
        var (crs, values) = (Snippet.Crs(first.OwnCrs, box), Scan(raster));
        var (low, high) = ((values.Low * first.Scale) + first.Offset, (values.High * first.Scale) + first.Offset);
        var (width, height) = (double.Hypot(layout.ColX, layout.ColY), double.Hypot(layout.RowX, layout.RowY));
        var inUnits = first.OwnCrs switch
        {
            null => "",
            { IsGeographic: true } => $" degrees ({Words.Number(width * 3600)} arcsec)",
            var own => $" ({Words.Number(width * own.MetresPerUnit)} m)",
        };
        var isClass = values.Codes.Count is > 2 and <= MostClasses && values.Codes.All(double.IsInteger) && first.Scale == 1;
        var marks = values.Marks.Select(mark => mark.ToString(CultureInfo.InvariantCulture)).ToList();
        string?[] facts =
        [
            $"{raster.File.Name}{(variable is null ? "" : $", variable {variable}")}: a raster ({first.Description.Format})",
            Snippet.Fact(
                "size",
                $"{layout.Cols} x {layout.Rows} pixels, {Words.Count(first.Bands, "band")} of "
                    + $"{first.Description.Type}{(first.Bands > 1 ? "; the first is described" : "")}"
            ),
            first.Bands > 1 && first.Description.Bands.Length > 0 ? Snippet.Fact("bands", first.Description.Bands) : null,
            crs.Fact,
            Snippet.Fact(
                "resolution",
                $"{Snippet.Digits(width)} x "
                    + $"{Snippet.Digits(height)}{inUnits}{(layout.IsRotated ? ", rotated" : layout.RowY > 0 ? ", south-up" : "")}"
            ),
            Snippet.Bounds(box),
            Snippet.Fact(
                "nodata",
                (double.IsNaN(first.Nodata) ? "none but NaN" : Snippet.Digits(first.Nodata)) + (first.HasMask ? ", and a mask" : "")
            ),
            marks.Count > 0
                ? Snippet.Fact("suspect", $"{Words.List(marks)} is not declared as nodata but looks like it, and is left out below")
                : null,
            (first.Scale, first.Offset) != (1, 0)
                ? Snippet.Fact("scale", $"{Snippet.Digits(first.Scale)} with an offset of {Snippet.Digits(first.Offset)}, applied")
                : null,
            Snippet.Fact(
                "range",
                values.Known == 0
                    ? "no pixel has a value"
                    : $"{Snippet.Digits(Math.Min(low, high))} to {Snippet.Digits(Math.Max(low, high))} {first.Description.Unit}".TrimEnd()
            ),
            Snippet.Fact(
                "values",
                $"in {Words.Number(values.Known)} of "
                    + $"{Words.Count(values.Seen, "pixel")}{(values.Seen < (long)layout.Cols * layout.Rows ? ", a sample" : "")}"
            ),
            isClass ? Snippet.Fact("codes", Words.List(values.Codes.Order().Select(Words.Value), MostClasses)) : null,
        ];
        return facts
            .OfType<string>()
            .Concat(
                Snippet.Block(
                    "layers",
                    variable is null ? name : Snippet.NameFor(variable.Value),
                    ("path", Snippet.Quote(path.Value), null),
                    ("variable", variable is null ? null : Snippet.Quote(variable.Value), null),
                    ("band", first.Bands > 1 ? "1" : null, null),
                    crs.Setting,
                    ("nodata", marks.Count > 0 ? $"[{string.Join(", ", marks)}]" : null, null),
                    (
                        "kind",
                        isClass ? "class"
                        : name.Split('_').Contains("count") ? "count"
                        : low >= 0 && high is > 0 and <= 1 ? "fraction"
                        : "value",
                        "value, fraction, class, or count for people or hectares in each pixel"
                    )
                )
            );
    }

    /// <summary>Reads all of a small raster, and evenly spaced blocks of a large one.</summary>
    private static (long Seen, long Known, double Low, double High, HashSet<double> Codes, SortedSet<double> Marks) Scan(RasterBand raster)
    {
        var all = new Window(0, 0, raster.Layout.Cols, raster.Layout.Rows);
        var step = Block * (int)Math.Ceiling(Math.Sqrt((double)all.Count / Block / Block / MostBlocks));
        var (seen, known, low, high, codes, marks) = (
            0L,
            0L,
            double.PositiveInfinity,
            double.NegativeInfinity,
            new HashSet<double>(),
            new SortedSet<double>()
        );
        for (var row = 0L; row < all.Rows; row += step)
        {
            for (var col = 0L; col < all.Cols; col += step)
            {
                var window = new Window((int)col, (int)row, Block, Block).Intersect(all);
                var values = new double[window.Count];
                raster.Read(window, values);
                seen += values.Length;
                foreach (var value in values.Where(value => !double.IsNaN(value)))
                {
                    if (RasterSource.LooksLikeMarker(value))
                    {
                        marks.UnionWith(marks.Count < 5 ? [value] : []);
                        continue;
                    }
                    (known, low, high) = (known + 1, Math.Min(low, value), Math.Max(high, value));
                    if (codes.Count <= MostClasses)
                        codes.Add(value);
                }
            }
        }
        return (seen, known, low, high, codes, marks);
    }
}
