namespace Raster.Downscale.Common;

/// <summary>Holds arrays until they are needed again. This base class keeps them in memory; a subclass may spill them to disk.</summary>
internal class ArrayStore
{
    public static ArrayStore InMemory { get; } = new();

    /// <summary>Returns a function that fetches the array. Nobody may change the array afterwards.</summary>
    public virtual Func<double[]> Put(double[] values) => () => values;
}
