using System.Runtime.CompilerServices;

namespace Raster.Downscale.Grids.Regridding;

/// <summary>Fills <paramref name="values"/> with a window of a raster's pixels, NaN where they are missing.</summary>
internal delegate void PixelReader(Window pixels, Span<double> values);

/// <summary>
/// Brings rasters of one layout onto the grid by exact overlap, a tile at a time. It reads only around the cells that are
/// needed, and never more than a fixed number of pixels at once, however fine the raster.
/// </summary>
internal sealed class Regridder
{
    private const int MostPixelsAtOnce = 1 << 20;

    private readonly Grid _grid;
    private readonly SourceLayout _layout;
    private readonly PixelSpace _space;
    private readonly PointTransform? _toSource;
    private readonly Footprint _footprint;
    private readonly TileCache _cache;

    public Regridder(Grid grid, SourceLayout layout, PointTransform? toSource, Footprint footprint, TileCache cache)
    {
        _grid = grid;
        _layout = layout;
        _footprint = footprint;
        _cache = cache;
        _toSource = toSource is null || ShapeProjection.MovesNothing(toSource, grid.Extent) ? null : toSource;
        _space = new PixelSpace(layout, SnapPixels());
    }

    public Grid Grid => _grid;

    private bool IsRectangular => _toSource is null && !_layout.IsRotated;

    /// <summary>The tile's cells; NaN for those that are off the raster or not needed.</summary>
    public double[] Regrid(Tile tile, PixelReader read, CellTallies tallies)
    {
        var bytesPerCell = IsRectangular ? 40 : 56 + (64 * WarpedOutlines.StepsPerSide(_grid));
        var outlines = _cache.Get<CellOutlines>(this, tile, bytesPerCell * Tile.Cells, () =>
            IsRectangular
                ? new RectangularOutlines(_grid, tile, _footprint.CellsOf(tile), _space)
                : new WarpedOutlines(_grid, tile, _footprint.CellsOf(tile), _layout, _space, _toSource)
        );

        var sweep = new Sweep(outlines, _space, read, tallies);
        double[] shifts = _space.Period > 0 ? [-_space.Period, 0, _space.Period] : [0];
        foreach (var shift in shifts)
            sweep.Over(new Window(0, 0, Tile.Size, Tile.Size), shift);

        var values = new double[Tile.Cells];
        for (var cell = 0; cell < values.Length; cell++)
            values[cell] = tallies.ValueOf(cell, outlines.Boxes[cell].Area);
        return values;
    }

    /// <summary>
    /// Files in degrees often round their pixel size, to 0.083333 say, and so drift off the grid that they are meant to
    /// match. Taken at their word, each pixel would leak into the next cell, and masks would grow by a cell.
    /// </summary>
    private double SnapPixels()
    {
        static bool IsWhole(double ratio) => Math.Abs((Math.Round(ratio) / ratio) - 1) < 5e-5;
        double[] ratios = [_grid.CellWidth / Math.Abs(_layout.ColX), _grid.CellHeight / Math.Abs(_layout.RowY)];
        var meantToMatch = IsRectangular && _layout.Crs.IsGeographic && ratios.All(ratio => IsWhole(ratio) || IsWhole(1 / ratio));
        return meantToMatch ? 0.02 * Math.Min(1, ratios.Min()) : 1e-7;
    }

    private sealed class Sweep(CellOutlines outlines, PixelSpace space, PixelReader read, CellTallies tallies)
    {
        private readonly CoverScratch _scratch = new();
        private double[] _values = [];

        /// <summary>Halves the block of cells until its pixels fit in memory. One cell alone may still take several reads.</summary>
        public void Over(Window cells, double shift)
        {
            // Most tiles need few pixels, or with a shift none, and are spared a look at each cell's box.
            var pixels = outlines.All.Pixels(shift, space.Extent);
            if (pixels.Count > MostPixelsAtOnce / 8)
                pixels = PixelsUnder(cells, shift);

            if (pixels.Count > MostPixelsAtOnce && cells.Count > 1)
            {
                var (first, second) = cells.Halves();
                Over(first, shift);
                Over(second, shift);
            }
            else if (!pixels.IsEmpty)
            {
                Tally(cells, shift, pixels);
            }
        }

        private Window PixelsUnder(Window cells, double shift)
        {
            Window pixels = default;
            for (var row = cells.Row; row < cells.EndRow; row++)
            {
                foreach (var box in outlines.Boxes.AsSpan((row * Tile.Size) + cells.Col, cells.Cols))
                    pixels = pixels.Union(box.Pixels(shift, space.Extent));
            }
            return pixels;
        }

        private void Tally(Window cells, double shift, Window pixels)
        {
            if (pixels.Count > MostPixelsAtOnce)
            {
                var (first, second) = pixels.Halves();
                Tally(cells, shift, first);
                Tally(cells, shift, second);
                return;
            }

            if (_values.Length < pixels.Count)
                _values = new double[pixels.Count];
            read(pixels, _values.AsSpan(0, (int)pixels.Count));
            for (var row = cells.Row; row < cells.EndRow; row++)
            {
                for (var col = cells.Col; col < cells.EndCol; col++)
                    TallyCell((row * Tile.Size) + col, shift, pixels);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void TallyCell(int cell, double shift, Window pixels)
        {
            ref readonly var box = ref outlines.Boxes[cell];
            if (!(box.Area > 0))
                return;

            // On a grid finer than the raster, most cells lie within one pixel.
            double left = Math.Floor(box.MinX + shift),
                top = Math.Floor(box.MinY);
            if (box.MaxX + shift <= left + 1 && box.MaxY <= top + 1)
            {
                if (left >= pixels.Col && left < pixels.EndCol && top >= pixels.Row && top < pixels.EndRow)
                    tallies.Add(cell, _values.AsSpan(pixels.IndexOf((int)left, (int)top), 1), [box.Area], space.PixelSize((int)top));
                return;
            }

            var own = box.Pixels(shift, pixels);
            if (own.IsEmpty)
                return;
            var shares = outlines.Cover(cell, shift, own, _scratch);
            for (var row = own.Row; row < own.EndRow; row++)
            {
                var values = _values.AsSpan(pixels.IndexOf(own.Col, row), own.Cols);
                tallies.Add(cell, values, shares.Slice(own.IndexOf(own.Col, row), own.Cols), space.PixelSize(row));
            }
        }
    }
}
