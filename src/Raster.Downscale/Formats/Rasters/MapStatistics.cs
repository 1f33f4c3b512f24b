using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>The statistics of a map's cells, and an even sample of those that are not 0.</summary>
internal sealed class MapStatistics(bool isCategory = false)
{
    private const int MostSampled = 1 << 13,
        MostCodes = 250;

    private readonly List<double> _sample = [];
    private double _origin,
        _sum,
        _squares;
    private long _stride = 1,
        _untilNext = 1;

    public long Count { get; private set; }

    public long Zeros { get; private set; }

    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    public double Mean => _origin + (_sum / Count);

    public double Deviation => Math.Sqrt(Math.Max(0, (_squares / Count) - (_sum / Count * (_sum / Count))));

    /// <summary>Every code of a map of codes; null for any other map, or if there are too many for a legend.</summary>
    public SortedSet<double>? Codes { get; private set; } = isCategory ? [] : null;

    public IReadOnlyList<double> Sample => _sample;

    /// <summary>NaN is missing. Values count as a float32 file holds them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        var (count, zeros, min, max, sum, squares) = (Count, Zeros, Min, Max, 0.0, 0.0);

        // Runs of zeros fill most crop maps, and need no look at each cell.
        for (var at = 0; at < values.Length; at++)
        {
            var exact = values[at];
            if (exact == 0 && count > 0 && Codes is null)
            {
                var run = MemoryMarshal.Cast<double, long>(values[(at + 1)..]).IndexOfAnyExcept(0) is >= 0 and var next
                    ? next + 1
                    : values.Length - at;
                (count, zeros, at, min, max) = (count + run, zeros + run, at + run - 1, min > 0 ? 0 : min, max < 0 ? 0 : max);
                (sum, squares) = (sum - (run * _origin), squares + (run * _origin * _origin));
                continue;
            }
            if (double.IsNaN(exact))
                continue;
            double value = Math.Abs(exact) < float.MaxValue ? (float)exact : Math.CopySign(float.MaxValue, exact);

            // Sums from the first value keep their digits where all values are large and alike.
            if (count++ == 0)
                _origin = value;
            (min, max) = (value < min ? value : min, value > max ? value : max);
            (sum, squares) = (sum + (value - _origin), squares + ((value - _origin) * (value - _origin)));
            if (Codes?.Add(value) == true && Codes.Count > MostCodes)
                Codes = null;
            if (value == 0)
                zeros++;
            else if (--_untilNext == 0)
                Keep(value);
        }
        (Count, Zeros, Min, Max, _sum, _squares) = (count, zeros, min, max, _sum + sum, _squares + squares);
    }

    private void Keep(double value)
    {
        _sample.Add(value);
        if (_sample.Count == MostSampled)
        {
            for (var kept = 0; kept < MostSampled / 2; kept++)
                _sample[kept] = _sample[(2 * kept) + 1];
            _sample.RemoveRange(MostSampled / 2, MostSampled / 2);
            _stride *= 2;
        }
        _untilNext = _stride;
    }
}
