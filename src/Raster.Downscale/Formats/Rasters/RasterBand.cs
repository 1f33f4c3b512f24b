using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>One band of a raster, read by windows at full resolution. Safe on any thread.</summary>
internal abstract class RasterBand : IDisposable
{
    public abstract InputFile File { get; }

    public abstract SourceLayout Layout { get; }

    /// <summary>The file that stands for all in what they have in common, such as their bands and scale.</summary>
    public abstract RasterFile First { get; }

    /// <summary>The files that it is read from.</summary>
    public abstract IReadOnlyList<string> Parts { get; }

    /// <summary>The stored numbers, with NaN for the file's nodata value, for masked pixels and for infinities.</summary>
    public abstract void Read(Window pixels, Span<double> values);

    /// <summary>Closes the files. A later read opens them again.</summary>
    public abstract void Dispose();
}
