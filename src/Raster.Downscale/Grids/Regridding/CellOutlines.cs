namespace Raster.Downscale.Grids.Regridding;

/// <summary>A cell's bounding box and area in a <see cref="PixelSpace"/>. An area of 0 marks a cell to pass over.</summary>
internal readonly record struct CellBox(double MinX, double MinY, double MaxX, double MaxY, double Area)
{
    public Window Pixels(double shift, Window within) =>
        Area > 0 ? Window.Covering(MinX + shift, MinY, MaxX + shift, MaxY, within) : default;
}

/// <summary>
/// The needed cells of one tile, drawn in a raster's pixel space. Neighbours share their edges exactly, so every
/// pixel is divided among the cells without loss.
/// </summary>
internal abstract class CellOutlines
{
    private readonly Lazy<CellBox> _all;

    protected CellOutlines() => _all = new Lazy<CellBox>(() => Around(Boxes));

    public CellBox[] Boxes { get; } = new CellBox[Tile.Cells];

    /// <summary>The box round all the cells.</summary>
    public CellBox All => _all.Value;

    /// <summary>The share of each pixel of the window that lies in the cell, once that is moved east by some pixels.</summary>
    public abstract ReadOnlySpan<double> Cover(int cell, double shift, Window pixels, CoverScratch scratch);

    private static CellBox Around(CellBox[] boxes)
    {
        var all = new CellBox(double.MaxValue, double.MaxValue, double.MinValue, double.MinValue, 0);
        foreach (var box in boxes)
        {
            if (box.Area > 0)
            {
                all = new(
                    double.MinNative(all.MinX, box.MinX),
                    double.MinNative(all.MinY, box.MinY),
                    double.MaxNative(all.MaxX, box.MaxX),
                    double.MaxNative(all.MaxY, box.MaxY),
                    1
                );
            }
        }
        return all;
    }
}

/// <summary>Working memory for <see cref="CellOutlines.Cover"/>, for one thread.</summary>
internal sealed class CoverScratch
{
    private double[] _weights = [];

    public CoverageCanvas Canvas { get; } = new();

    public Span<double> Weights(int count)
    {
        if (_weights.Length < count)
            _weights = new double[count];
        return _weights.AsSpan(0, count);
    }
}
