namespace Raster.Downscale.Storage;

/// <summary>A shelf that is a scratch file.</summary>
internal sealed class SpillFile(PageFile file) : ArrayStore, IDisposable
{
    public override Func<double[]> Put(double[] values) => new PieceValues(values).CopyTo(file).ToArray;

    public void Dispose() => file.Dispose();
}
