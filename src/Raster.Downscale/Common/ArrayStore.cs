namespace Raster.Downscale.Common;

/// <summary>Somewhere to put arrays until they are needed again. This one keeps them in memory.</summary>
internal class ArrayStore
{
    public static ArrayStore InMemory { get; } = new();

    /// <summary>Returns what fetches the array. Neither the caller nor those who fetch it may change it.</summary>
    public virtual Func<double[]> Put(double[] values) => () => values;
}
