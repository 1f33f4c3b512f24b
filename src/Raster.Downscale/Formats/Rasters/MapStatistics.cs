using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>The statistics of a map's cells, and an even sample of those that are not 0.</summary>
internal sealed class MapStatistics(bool isCategory = false)
{
    private const int MostSampled = 1 << 13,
        MostCodes = 250;

    private readonly List<double> _sample = [];

    // Sums are of differences from the first value, which keeps their digits where all values are large and alike.
    private double _origin;
    private double _sum;
    private double _squares;

    // One in every _stride values that are not 0 is sampled.
    private long _stride = 1;
    private long _untilNext = 1;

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
        // Locals, so that the loop keeps them in registers.
        var count = Count;
        var zeros = Zeros;
        var min = Min;
        var max = Max;
        var sum = 0.0;
        var squares = 0.0;
        for (var at = 0; at < values.Length; at++)
        {
            var exact = values[at];

            // Runs of zeros fill most crop maps, and need no look at each cell.
            if (exact == 0 && count > 0 && Codes is null)
            {
                var further = MemoryMarshal.Cast<double, long>(values[(at + 1)..]).IndexOfAnyExcept(0);
                var run = further >= 0 ? further + 1 : values.Length - at;
                count += run;
                zeros += run;
                min = min > 0 ? 0 : min;
                max = max < 0 ? 0 : max;
                sum -= run * _origin;
                squares += run * _origin * _origin;
                at += run - 1;
                continue;
            }
            if (double.IsNaN(exact))
                continue;

            double value = Math.Abs(exact) < float.MaxValue ? (float)exact : Math.CopySign(float.MaxValue, exact);
            if (count == 0)
                _origin = value;
            count++;
            min = value < min ? value : min;
            max = value > max ? value : max;
            var difference = value - _origin;
            sum += difference;
            squares += difference * difference;

            Codes?.Add(value);
            if (Codes?.Count > MostCodes)
                Codes = null;
            if (value == 0)
            {
                zeros++;
                continue;
            }
            _untilNext--;
            if (_untilNext == 0)
                Keep(value);
        }

        Count = count;
        Zeros = zeros;
        Min = min;
        Max = max;
        _sum += sum;
        _squares += squares;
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
