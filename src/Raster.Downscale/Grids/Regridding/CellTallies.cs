using System.Runtime.CompilerServices;

namespace Raster.Downscale.Grids.Regridding;

/// <summary>Running sums of the pixels in each cell of a tile, and the value that they come to for a kind of layer.</summary>
/// <param name="kind">The kind.</param>
/// <param name="whenEmpty">The value of a cell that lies on the raster but holds only missing pixels.</param>
internal sealed class CellTallies(LayerKind kind, double whenEmpty)
{
    private readonly Tally[] _tallies = new Tally[Tile.Cells];
    private readonly Dictionary<double, double>?[] _classAreas = new Dictionary<double, double>?[kind == LayerKind.Class ? Tile.Cells : 0];

    /// <summary>Adds a run of pixels of one size, each with the share of it that lies in the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int cell, ReadOnlySpan<double> values, ReadOnlySpan<double> shares, double pixelSize)
    {
        ref var tally = ref _tallies[cell];
        if (tally.KnownArea == 0)
        {
            tally.Least = double.PositiveInfinity;
            tally.Greatest = double.NegativeInfinity;
        }

        double pixels = 0;
        double known = 0;
        double sum = 0;
        var least = tally.Least;
        var greatest = tally.Greatest;
        for (var i = 0; i < shares.Length; i++)
        {
            var share = shares[i];
            var value = values[i];
            pixels += share;
            if (share <= 0 || double.IsNaN(value))
                continue;
            known += share;
            sum += share * value;
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }

        if (kind == LayerKind.Class && least < greatest)
            AddClasses(cell, values, shares, pixelSize);
        tally.Least = least;
        tally.Greatest = greatest;
        tally.Pixels += pixels;
        tally.Area += pixels * pixelSize;
        tally.KnownArea += known * pixelSize;
        tally.Sum += kind == LayerKind.Count ? sum : sum * pixelSize;
    }

    /// <summary>The cell's value, given its whole area in pixels. NaN if the cell is off the raster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ValueOf(int cell, double cellPixels)
    {
        ref readonly var tally = ref _tallies[cell];
        if (tally.KnownArea == 0)
            return tally.Pixels > 0 ? whenEmpty : double.NaN;

        // Clamped, so that a cell of equal pixels has exactly their value.
        var mean = tally.Least == tally.Greatest ? tally.Least : Math.Clamp(tally.Sum / tally.KnownArea, tally.Least, tally.Greatest);
        var knownShare = kind == LayerKind.Fraction ? tally.KnownArea / tally.Area * (tally.Pixels / cellPixels) : 1;
        return kind switch
        {
            LayerKind.Count => tally.Sum,
            LayerKind.Fraction => knownShare > 1 - 1e-9 ? mean : mean * knownShare,
            LayerKind.Class when _classAreas[cell] is { } areas => Largest(areas),
            _ => mean,
        };
    }

    private static double Largest(Dictionary<double, double> areas)
    {
        var enough = areas.Values.Max() * (1 - 1e-9);
        return areas.Where(entry => entry.Value >= enough).Min(entry => entry.Key);
    }

    /// <summary>Only cells with more than one class pay for a table of them.</summary>
    private void AddClasses(int cell, ReadOnlySpan<double> values, ReadOnlySpan<double> shares, double pixelSize)
    {
        var areas = _classAreas[cell];
        if (areas is null)
        {
            // Without a table, all that the cell has had so far is of one class.
            var before = _tallies[cell];
            areas = [];
            if (before.KnownArea > 0)
                areas[before.Least] = before.KnownArea;
            _classAreas[cell] = areas;
        }
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] > 0 && !double.IsNaN(values[i]))
                areas[values[i]] = areas.GetValueOrDefault(values[i]) + (shares[i] * pixelSize);
        }
    }

    private struct Tally
    {
        public double Pixels,
            Area,
            KnownArea,
            Sum,
            Least,
            Greatest;
    }
}
