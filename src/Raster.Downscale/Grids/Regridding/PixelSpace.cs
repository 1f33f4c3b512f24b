namespace Raster.Downscale.Grids.Regridding;

/// <summary>
/// A raster's own columns and rows as a plane. In a raster of degrees, positions within a row are spaced by true area,
/// so that a plane area here is a true share of the pixel.
/// </summary>
internal sealed class PixelSpace
{
    private readonly SourceLayout _layout;
    private readonly double[]? _areaUpToRow;
    private readonly double _snap;
    private readonly (double North, double South) _poles;

    /// <summary>Positions within <paramref name="snap"/> pixels of a pixel's edge are put on it.</summary>
    public PixelSpace(SourceLayout layout, double snap)
    {
        _layout = layout;
        _snap = snap;
        Extent = new Window(0, 0, layout.Cols, layout.Rows);
        if (!layout.Crs.IsGeographic || layout.IsRotated)
            return;

        _areaUpToRow = [.. Enumerable.Range(0, layout.Rows + 1).Select(row => layout.Crs.Ellipsoid.AreaUpTo(layout.Corner(0, row).Y))];
        _poles = (At(layout.X0, 90).Y, At(layout.X0, -90).Y);
        Period = Grid.Snap(360 / Math.Abs(layout.ColX), 0.01);
        // Some global rasters repeat their first column at the end.
        Extent = Extent with { Cols = (int)Math.Min(layout.Cols, Math.Ceiling(Period)) };
    }

    public Window Extent { get; }

    /// <summary>The columns in 360 degrees; 0 if x does not wrap around.</summary>
    public double Period { get; }

    public Vertex At(double x, double y)
    {
        double east = x - _layout.X0,
            north = y - _layout.Y0;
        var col = Grid.Snap(((east * _layout.RowY) - (north * _layout.RowX)) / _layout.Determinant, _snap);
        var row = Grid.Snap(((north * _layout.ColX) - (east * _layout.ColY)) / _layout.Determinant, _snap);
        if (_areaUpToRow is null || !(row > 0 && row < _layout.Rows) || double.IsInteger(row) || PixelSize((int)row) == 0)
            return new Vertex(col, row);
        var whole = (int)row;
        return new Vertex(col, whole + (Math.Abs(_layout.Crs.Ellipsoid.AreaUpTo(y) - _areaUpToRow[whole]) / PixelSize(whole)));
    }

    /// <summary>The true size of a row's pixels, up to a constant.</summary>
    public double PixelSize(int row) => _areaUpToRow is null ? 1 : Math.Abs(_areaUpToRow[row + 1] - _areaUpToRow[row]);

    /// <summary>The row of whichever pole is nearer.</summary>
    public double PoleNear(double row) => _layout.Corner(0, row).Y > 0 ? _poles.North : _poles.South;
}
