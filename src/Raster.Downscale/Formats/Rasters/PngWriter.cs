using System.Globalization;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Writes a picture with a palette, and beside it the two files that place it in a GIS.</summary>
internal static class PngWriter
{
    public static string[] Companions(string name) => [Path.ChangeExtension(name, ".pgw"), name + ".aux.xml"];

    /// <summary>Pixels are indices into the colours, given as #rrggbb; the one after the last is transparent.</summary>
    public static unsafe void Write(string path, Grid grid, byte[] pixels, IReadOnlyList<string> colours)
    {
        Native.CPLErrorReset();
        var memory = Native.GDALGetDriverByName("MEM");
        using (var draft = GdalOutput.Opened(Native.GDALCreate(memory, "", grid.Cols, grid.Rows, 1, Native.Byte, [null])))
        {
            var band = Native.GDALGetRasterBand(draft, 1);
            var palette = Native.GDALCreateColorTable(Native.RgbPalette);
            foreach (var (index, colour) in colours.Index())
                Native.GDALSetColorEntry(palette, index, [.. Convert.FromHexString(colour.AsSpan(1)).Select(part => (short)part), 255]);
            Native.GDALSetColorEntry(palette, colours.Count, [255, 255, 255, 0]);
            GdalOutput.Check(Native.GDALSetRasterColorTable(band, palette));
            Native.GDALDestroyColorTable(palette);
            GdalOutput.Georeference(draft, grid);
            fixed (byte* buffer = pixels)
            {
                GdalOutput.Check(
                    Native.GDALRasterIO(band, Native.Write, 0, 0, grid.Cols, grid.Rows, buffer, grid.Cols, grid.Rows, Native.Byte, 0, 0)
                );
            }
            GdalOutput.Opened(Native.GDALCreateCopy(Native.GDALGetDriverByName("PNG"), path, draft, 0, [null], 0, 0)).Dispose();
        }
        GdalOutput.Check(0);

        double[] world = [grid.CellWidth, 0, 0, -grid.CellHeight, grid.X(0.5), grid.Y(0.5)];
        File.WriteAllText(Companions(path)[0], string.Concat(world.Select(number => number.ToString(CultureInfo.InvariantCulture) + "\n")));
        if (!File.Exists(Companions(path)[1]))
            File.WriteAllText(Companions(path)[1], "<PAMDataset/>\n");
    }
}
