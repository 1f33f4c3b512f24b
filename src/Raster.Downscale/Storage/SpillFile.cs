namespace Raster.Downscale.Storage;

/// <summary>Keeps arrays in a scratch file, and reads one back each time it is fetched.</summary>
internal sealed class SpillFile(PageFile file) : ArrayStore, IDisposable
{
    public override Func<double[]> Put(double[] values) => new PieceValues(values).CopyTo(file).ToArray;

    public void Dispose() => file.Dispose();
}
