using System.Globalization;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports;

/// <summary>The formats in which layers can be written. Tables are always written as CSV.</summary>
internal enum OutputFormat
{
    Geotiff,
    Parquet,
    Csv,
}

/// <summary>A file that a run will write once its steps have run.</summary>
/// <param name="Name">Its path within the output folder, with / between folders.</param>
/// <param name="Effort">Roughly how long it takes beside the others.</param>
/// <param name="Write">Writes it to a full path.</param>
internal sealed record OutputFile(string Name, long Effort, Action<string> Write)
{
    public static IEnumerable<OutputFile> Of(Step step, IReadOnlyCollection<OutputFormat> formats, Notes notes) =>
        [
            .. formats.Contains(OutputFormat.Geotiff) ? step.Layers.Concat(step.Exports).SelectMany(layer => GeoTiffs(layer, notes)) : [],
            .. formats.Contains(OutputFormat.Parquet) ? step.Layers.Concat(step.Exports).Select(Parquet) : [],
            .. formats.Contains(OutputFormat.Csv) ? step.Layers.Concat(step.Exports).Select(Csv) : [],
            .. step.Tables.Select(Csv),
            .. step.Sheets.Select(sheet => new OutputFile($"{sheet.Name}.csv", 0, path => CsvOutput.Write(path, sheet.Header, sheet.Rows))),
        ];

    private static IEnumerable<OutputFile> GeoTiffs(LayerResult layer, Notes notes)
    {
        var (names, pieces) = (OutputNames.OfLayer(layer.Name, layer.Keys), layer.Level.Pieces);
        var renamed = names
            .Index()
            .Where(name =>
                layer.Keys.Names.Length > 0 && name.Item != $"{layer.Name}/{string.Join('_', layer.Keys.Combinations[name.Index])}.tif"
            )
            .Select(name => $"'{layer.Keys.Label(name.Index)}' as {name.Item}")
            .ToList();
        if (renamed.Count > 0)
        {
            notes.Add(
                $"step {layer.Name}",
                $"some keys cannot be file names as they are, and are written under others: {Words.List(renamed)}."
            );
        }

        return names.Select(
            (name, k) =>
                new OutputFile(name, 1, path =>
                    GeoTiffWriter.Write(
                        path,
                        pieces.Grid,
                        $"{layer.Name} {layer.Keys.Label(k)}".TrimEnd(),
                        layer.Unit ?? "",
                        TilesOf(layer, k)
                    )
                )
        );
    }

    /// <summary>One array serves every tile.</summary>
    private static IEnumerable<(Tile, double[])> TilesOf(LayerResult layer, int combination)
    {
        var (cells, cover, spare) = (new double[Tile.Cells], new double[Tile.Cells], new double[Tile.Cells]);
        foreach (var tile in layer.Level.Pieces.Tiles)
        {
            layer.FillCells(combination, tile, cells, cover, spare);
            yield return (tile, cells);
        }
    }

    private static OutputFile Parquet(LayerResult layer) =>
        new($"{layer.Name}.parquet", 1 + layer.Keys.Count, path =>
            PieceParquetWriter.Write(path, layer.Level.Pieces.Grid, layer.Keys.Names, layer.Unit ?? "", RowsOf(layer))
        );

    private static OutputFile Csv(LayerResult layer)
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
        return new OutputFile($"{layer.Name}.csv", 1 + layer.Keys.Count, path => CsvOutput.Write(path, header, rows));
    }

    private static IEnumerable<PieceRow> RowsOf(LayerResult layer)
    {
        for (var k = 0; k < layer.Keys.Count; k++)
        {
            foreach (var (zone, pieces) in layer.Level.Pieces.Zones.Index())
            {
                if (layer.ValuesOf(k, zone) is not { IsPlainlyZero: false } own)
                    continue;
                foreach (var segment in pieces.Segments)
                {
                    var values = own.Read(segment.Start, segment.Count).ToArray();
                    for (var piece = 0; piece < values.Length; piece++)
                    {
                        if (values[piece] == 0 || double.IsNaN(values[piece]))
                            continue;
                        var (col, row) = segment.Tile.Locate(pieces.Cells[segment.Start + piece]);
                        yield return new PieceRow(row, col, layer.Level.Ids[zone], layer.Keys.Combinations[k], values[piece]);
                    }
                }
            }
        }
    }

    private static OutputFile Csv(Table table) =>
        new($"{table.Name}.csv", 0, path =>
            CsvOutput.Write(
                path,
                ["zone", .. table.Keys.Names, "value"],
                table.Ids.SelectMany(
                    (id, zone) => table.Keys.Combinations.Select((keys, k) => new OutputRow([id, .. keys], [table.Values[k][zone]]))
                )
            )
        );
}
