using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>
/// Tile files of one pixel lattice, read as one raster. Between them there is no data; where they overlap, the first with
/// a value counts.
/// </summary>
internal sealed class RasterMosaic : RasterBand
{
    private const int MostKeptOpen = 64;
    private const double MostPixelsOff = 0.05;

    private readonly (RasterFile File, Window Window)[] _tiles;

    public RasterMosaic(InputFile pattern, IReadOnlyList<InputFile> files, Func<InputFile, RasterFile> open)
    {
        var opened = files
            .Select(file =>
            {
                using var tile = open(file);
                return tile;
            })
            .ToList();
        (File, First) = (pattern, opened[0]);
        var windows = opened.ConvertAll(WindowOf);
        var (col, row) = (windows.Min(window => window.Col), windows.Min(window => window.Row));
        var (cols, rows) = (windows.Max(window => window.EndCol) - col, windows.Max(window => window.EndRow) - row);
        var corner = First.Layout.Corner(col, row);
        Layout = First.Layout with { X0 = corner.X, Y0 = corner.Y, Cols = cols, Rows = rows };
        _tiles = [.. opened.Zip(windows, (file, window) => (file, window with { Col = window.Col - col, Row = window.Row - row }))];
        RefuseStacks();
    }

    public override InputFile File { get; }

    public override SourceLayout Layout { get; }

    public override RasterFile First { get; }

    public override IReadOnlyList<string> Parts => [.. _tiles.SelectMany(tile => tile.File.Parts)];

    public override void Read(Window pixels, Span<double> values)
    {
        values.Fill(double.NaN);
        foreach (var (file, window) in _tiles)
        {
            if (window.Intersect(pixels) is not { IsEmpty: false } part)
                continue;
            var own = new double[part.Count];
            file.Read(part with { Col = part.Col - window.Col, Row = part.Row - window.Row }, own);
            if (_tiles.Length > MostKeptOpen)
                file.Dispose();
            for (var row = 0; row < part.Rows; row++)
            {
                var target = values.Slice(pixels.IndexOf(part.Col, part.Row + row), part.Cols);
                for (var col = 0; col < target.Length; col++)
                    target[col] = double.IsNaN(target[col]) ? own[(row * part.Cols) + col] : target[col];
            }
        }
    }

    public override void Dispose() => Array.ForEach(_tiles, tile => tile.File.Dispose());

    private Window WindowOf(RasterFile tile)
    {
        var (first, own) = (First.Layout, tile.Layout);
        var far = own.Corner(own.Cols, own.Rows);
        double col = (own.X0 - first.X0) / first.ColX,
            row = (own.Y0 - first.Y0) / first.RowY;
        double[] misses =
        [
            col - Math.Round(col),
            row - Math.Round(row),
            ((far.X - own.X0) / first.ColX) - own.Cols,
            ((far.Y - own.Y0) / first.RowY) - own.Rows,
        ];
        var difference =
            !Projections.AreSame(first.Crs, own.Crs) ? "CRS"
            : own.IsRotated || Math.Abs(col) + Math.Abs(row) > 1e9 || misses.Any(miss => Math.Abs(miss) > MostPixelsOff)
                ? "pixel size or alignment"
            : (tile.Scale, tile.Offset) != (First.Scale, First.Offset) ? "scale or offset"
            : null;
        return difference is null
            ? new Window((int)Math.Round(col), (int)Math.Round(row), own.Cols, own.Rows)
            : throw File.Error(
                $"matches {First.File.Name} and {tile.File.Name}, which differ in {difference}. "
                    + "Narrow the pattern, or join the tiles with gdalwarp."
            );
    }

    /// <summary>Files of the same land are years or variables that the pattern caught by mistake.</summary>
    private void RefuseStacks()
    {
        if (_tiles.GroupBy(tile => tile.Window).FirstOrDefault(same => same.Count() > 1) is { } stack)
        {
            throw File.Error(
                "matches files that cover the same land, and so are not tiles: "
                    + $"{Words.List(stack.Select(tile => tile.File.File.Name), 3)}. Narrow the pattern; "
                    + $"for a file by crop or year, write {{crop}} or {{year}}."
            );
        }
    }
}
