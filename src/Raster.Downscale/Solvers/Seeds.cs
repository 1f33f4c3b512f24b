namespace Raster.Downscale.Solvers;

/// <summary>Random numbers that depend on their keys alone, so that no order of work or version of .NET can change them.</summary>
internal static class Seeds
{
    /// <summary>SplitMix64's mixing of a seed with one more key.</summary>
    public static ulong Mix(ulong seed, long key)
    {
        var bits = seed + (0x9E3779B97F4A7C15 * ((ulong)key + 1));
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public static ulong Of(string text) => text.Aggregate(0UL, (seed, letter) => Mix(seed, letter));

    /// <summary>From 0 up to, but not including, 1.</summary>
    public static double Uniform(ulong seed, long key) => (Mix(seed, key) >> 11) * (1.0 / (1L << 53));
}
