using System.Numerics.Tensors;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Reports.Maps;

/// <summary>Writes a layer's maps. Whatever first goes over a map's cells leaves its preview for the report. Safe on any thread.</summary>
/// <param name="layer">The layer.</param>
/// <param name="previewBytes">The room that each map has in the report; 0 for none.</param>
/// <param name="previewCount">How many of its maps the report shows.</param>
/// <param name="less">A layer to subtract from it, cell by cell.</param>
internal sealed class LayerMaps(LayerResult layer, int previewBytes, int previewCount, LayerResult? less = null)
{
    private const int MostPreviewPixels = 1_500_000,
        MostPreviewSide = 2400,
        MostPicturePixels = 16_000_000,
        MostPictureSide = 16_000;

    // About what a pixel with a value takes, once it is rounded and compressed.
    private const double BytesPerPixel = 0.55;

    private readonly MapPreview?[] _previews = new MapPreview?[previewCount];
    private readonly long _pieces = layer.Level.Pieces.Zones.Sum(zone => (long)zone.Count);

    public LayerResult Layer => layer;

    public bool IsDifference => less is not null;

    public int PreviewCount => previewCount;

    /// <summary>The cells that the zones reach.</summary>
    public Window Extent { get; } = MapFrame.ExtentOf(layer.Level.Pieces);

    private string UnitLabel => layer.Quantity.Unit.Label ?? "";

    private Grid Grid => layer.Level.Pieces.Grid;

    public MapPreview Preview(int combination)
    {
        if (_previews[combination] is null)
            Look(combination, (tiles, map) => _ = tiles.Count());
        return _previews[combination]!;
    }

    public void WriteGeoTiff(int combination, string path)
    {
        var (map, scale) = Look(combination, (tiles, map) =>
            GeoTiffWriter.Write(path, Grid, $"{layer.Name} {layer.Keys.Label(combination)}".TrimEnd(), UnitLabel, tiles, map)
        );
        QgisStyle.Write(Path.ChangeExtension(path, ".qml"), scale, map, UnitLabel);
    }

    public void WritePicture(int combination, string path)
    {
        var picture = new Thumbnail(
            Grid.Window,
            Thumbnail.FactorFor(Grid.Window, MostPicturePixels, MostPictureSide),
            layer.Quantity.IsClass
        );
        var (_, scale) = Look(combination, (tiles, _) =>
        {
            foreach (var (tile, values) in tiles)
                picture.Add(tile, values);
        });
        PngWriter.Write(
            path,
            Grid with
            {
                CellWidth = Grid.CellWidth * picture.Factor,
                CellHeight = Grid.CellHeight * picture.Factor,
                Cols = picture.Cols,
                Rows = picture.Rows,
            },
            [.. Enumerable.Range(0, picture.Cols * picture.Rows).Select(pixel => (byte)scale.IndexOf(picture[pixel]))],
            [.. scale.Classes.Select(own => own.Colour)]
        );
    }

    public void WriteNetCdf(string path)
    {
        var keys = layer.Keys.Names.Select(key => (Name: key, Values: layer.Keys.ValuesOf(key))).ToList();
        using var file = new NetCdfWriter(path, Grid, layer.Name, UnitLabel, keys);
        foreach (var (combination, values) in layer.Keys.Combinations.Index())
            file.Write([.. keys.Select((key, index) => Array.IndexOf(key.Values, values[index]))], Tiles(combination));
        file.Finish();
    }

    /// <summary>One array serves every tile.</summary>
    private IEnumerable<(Tile Tile, double[] Values)> Tiles(int combination)
    {
        var (cells, cover, spare) = (new double[Tile.Cells], new double[Tile.Cells], new double[Tile.Cells]);
        var subtracted = new double[less is null ? 0 : Tile.Cells];
        foreach (var tile in layer.Level.Pieces.Tiles)
        {
            layer.FillCells(combination, tile, cells, cover, spare);
            if (less is not null)
            {
                less.FillCells(combination, tile, subtracted, cover, spare);
                TensorPrimitives.Subtract(cells, subtracted, cells);
            }
            yield return (tile, cells);
        }
    }

    /// <summary>Hands a map's tiles to a reader, with statistics that are whole once it has had the last.</summary>
    private (MapStatistics Map, ColourScale Scale) Look(int combination, Action<IEnumerable<(Tile, double[])>, MapStatistics> read)
    {
        var factor = Math.Max(
            Thumbnail.FactorFor(Extent, MostPreviewPixels, MostPreviewSide),
            (int)Math.Ceiling(Math.Sqrt(_pieces * BytesPerPixel / Math.Max(1, previewBytes)))
        );
        var (map, thumbnail) = (
            new MapStatistics(layer.Quantity.IsClass),
            combination < previewCount && _previews[combination] is null ? new Thumbnail(Extent, factor, layer.Quantity.IsClass) : null
        );
        read(
            Tiles(combination)
                .Select(tile =>
                {
                    map.Add(tile.Values);
                    thumbnail?.Add(tile.Tile, tile.Values);
                    return tile;
                }),
            map
        );

        var scale = ColourScale.For(map);
        if (thumbnail is not null)
            _previews[combination] = MapPreview.Of(layer.Keys.Combinations[combination], map, scale, thumbnail, previewBytes);
        return (map, scale);
    }
}
