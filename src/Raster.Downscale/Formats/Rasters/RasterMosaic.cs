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
        var opened = new List<RasterFile>();
        foreach (var file in files)
        {
            // Closed at once, since there may be thousands. A read opens it again.
            using var tile = open(file);
            opened.Add(tile);
        }
        File = pattern;
        First = opened[0];

        var windows = opened.ConvertAll(WindowOf);
        var col = windows.Min(window => window.Col);
        var row = windows.Min(window => window.Row);
        var cols = windows.Max(window => window.EndCol) - col;
        var rows = windows.Max(window => window.EndRow) - row;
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
            var part = window.Intersect(pixels);
            if (part.IsEmpty)
                continue;
            var own = new double[part.Count];
            file.Read(part with { Col = part.Col - window.Col, Row = part.Row - window.Row }, own);
            if (_tiles.Length > MostKeptOpen)
                file.Dispose();
            for (var row = 0; row < part.Rows; row++)
            {
                var target = values.Slice(pixels.IndexOf(part.Col, part.Row + row), part.Cols);
                for (var col = 0; col < target.Length; col++)
                {
                    if (double.IsNaN(target[col]))
                        target[col] = own[(row * part.Cols) + col];
                }
            }
        }
    }

    public override void Dispose() => Array.ForEach(_tiles, tile => tile.File.Dispose());

    private Window WindowOf(RasterFile tile)
    {
        var first = First.Layout;
        var own = tile.Layout;
        var far = own.Corner(own.Cols, own.Rows);
        var col = (own.X0 - first.X0) / first.ColX;
        var row = (own.Y0 - first.Y0) / first.RowY;
        double[] misses =
        [
            col - Math.Round(col),
            row - Math.Round(row),
            ((far.X - own.X0) / first.ColX) - own.Cols,
            ((far.Y - own.Y0) / first.RowY) - own.Rows,
        ];
        PipelineException DifferIn(string what) =>
            File.Error(
                $"matches {First.File.Name} and {tile.File.Name}, which differ in {what}. "
                    + "Narrow the pattern, or join the tiles with gdalwarp."
            );

        if (!Projections.AreSame(first.Crs, own.Crs))
            throw DifferIn("CRS");
        if (own.IsRotated || Math.Abs(col) + Math.Abs(row) > 1e9 || misses.Any(miss => Math.Abs(miss) > MostPixelsOff))
            throw DifferIn("pixel size or alignment");
        if (tile.Scale != First.Scale || tile.Offset != First.Offset)
            throw DifferIn("scale or offset");
        return new Window((int)Math.Round(col), (int)Math.Round(row), own.Cols, own.Rows);
    }

    /// <summary>Files of the same land are years or variables that the pattern caught by mistake.</summary>
    private void RefuseStacks()
    {
        var stack = _tiles.GroupBy(tile => tile.Window).FirstOrDefault(same => same.Count() > 1);
        if (stack is not null)
        {
            throw File.Error(
                "matches files that cover the same land, and so are not tiles: "
                    + $"{Words.List(stack.Select(tile => tile.File.File.Name), 3)}. Narrow the pattern; "
                    + $"for a file by crop or year, write {{crop}} or {{year}}."
            );
        }
    }
}
