using System.Globalization;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Checks an ASCII grid's cells, since GDAL reads any word as 0 and does not count them.</summary>
internal static class AsciiGrid
{
    private const string Advice = "Write gaps as a number, such as -9999, and name it as NODATA_value in the header.";

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = "," };

    private static readonly string[] Headings =
        ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];

    public static void RefuseBadCells(InputFile file, long cellCount)
    {
        if (Archives.IsZip(file.FullPath) || Archives.IsGzip(file.FullPath))
            return;

        var found = 0L;
        foreach (var (index, line) in File.ReadLines(file.FullPath).Index())
        {
            if (found == 0 && Array.Exists(Headings, heading => line.TrimStart().StartsWith(heading, StringComparison.OrdinalIgnoreCase)))
                continue;
            foreach (var range in line.AsSpan().SplitAny(" \t\u001A\0"))
            {
                var cell = line.AsSpan(range);
                if (cell.IsEmpty)
                    continue;
                if (!IsCell(cell))
                    throw file.Error($"has '{cell}' in line {index + 1}, which is no number. {Advice}");
                found++;
            }
        }
        if (found != cellCount)
        {
            throw file.Error(
                $"has {Words.Number(found)} cells, but its ncols and nrows make {Words.Number(cellCount)}. "
                    + "It may be cut short or damaged; get a new copy."
            );
        }
    }

    /// <summary>GDAL takes a comma for the decimal mark, so 1,234.5 is no number to it.</summary>
    private static bool IsCell(ReadOnlySpan<char> cell) =>
        double.TryParse(cell, NumberStyles.Float, cell.Contains(',') ? DecimalComma : NumberFormatInfo.InvariantInfo, out _)
        || cell.TrimStart("+-") is "inf" or "Inf" or "null" or "1.#QNAN" or "1.#IND" or "1.#INF";
}
