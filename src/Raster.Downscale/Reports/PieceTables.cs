using System.Globalization;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Reports;

/// <summary>A layer as a table with a row for each piece and combination of keys whose value is not 0.</summary>
internal static class PieceTables
{
    public static void WriteParquet(string path, LayerResult layer) =>
        PieceParquetWriter.Write(path, layer.Level.Pieces.Grid, layer.Keys.Names, layer.Quantity.Unit.Label ?? "", RowsOf(layer));

    /// <summary>
    /// The pieces whose value is not known, with NaN for it. Any other piece that has no row in the layer's own file is 0.
    /// </summary>
    public static void WriteUnknown(string path, LayerResult layer) =>
        PieceParquetWriter.Write(path, layer.Level.Pieces.Grid, layer.Keys.Names, "", RowsOf(layer, areUnknown: true));

    public static void WriteCsv(string path, LayerResult layer)
    {
        var grid = layer.Level.Pieces.Grid;
        static string Digits(double number) => number.ToString(CultureInfo.InvariantCulture);
        var rows = RowsOf(layer)
            .Select(piece => new OutputRow(
                [
                    Digits(piece.Row),
                    Digits(piece.Col),
                    Digits(grid.X(piece.Col + 0.5)),
                    Digits(grid.Y(piece.Row + 0.5)),
                    piece.Zone,
                    .. piece.Keys,
                ],
                [piece.Value]
            ));
        string[] header = ["row", "col", "x", "y", "zone", .. layer.Keys.Names, "value"];
        CsvOutput.Write(path, header, rows);
    }

    private static IEnumerable<PieceRow> RowsOf(LayerResult layer, bool areUnknown = false)
    {
        for (var k = 0; k < layer.Keys.Count; k++)
        {
            foreach (var (zone, pieces) in layer.Level.Pieces.Zones.Index())
            {
                var own = layer.ValuesOf(k, zone);
                if (own?.IsPlainlyZero ?? !areUnknown)
                    continue;
                foreach (var segment in pieces.Segments)
                {
                    var values = own?.Read(segment.Start, segment.Count).ToArray() ?? [.. Enumerable.Repeat(double.NaN, segment.Count)];
                    for (var piece = 0; piece < values.Length; piece++)
                    {
                        if (values[piece] == 0 || double.IsNaN(values[piece]) != areUnknown)
                            continue;
                        var (col, row) = segment.Tile.Locate(pieces.Cells[segment.Start + piece]);
                        yield return new PieceRow(row, col, layer.Level.Ids[zone], layer.Keys.Combinations[k], values[piece]);
                    }
                }
            }
        }
    }
}
