using System.Numerics.Tensors;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Adds up each draw of an allocation over the zones of any level, and bounds the sums.</summary>
internal sealed class DrawnSums
{
    private readonly AllocateIntervals _intervals;
    private readonly int _targets;
    private readonly int _targetsAtOnce;

    // For each source zone, where its pieces go, by piece.
    private readonly Share[][] _shares;

    // For each source zone, the target that holds all of it; -1 if none does.
    private readonly int[] _holders;

    /// <summary>The sums of one call take no more than so many bytes.</summary>
    public DrawnSums(AllocateIntervals intervals, ZoneLevel source, ZoneLevel target, long bytes)
    {
        _intervals = intervals;
        _targets = target.Count;
        _targetsAtOnce = (int)Math.Clamp(bytes / (sizeof(double) * intervals.Count), 64, int.MaxValue / 2);
        _shares = SharesOf(source, target);
        _holders = [.. _shares.Select((shares, zone) => HolderOf(shares, source.Pieces.Zones[zone].Count))];
    }

    public BoundRatios[] Bounds(List<DrawGroup> groups)
    {
        BoundRatios[] bounds = [.. Enumerable.Repeat(new BoundRatios(1, 1), _targets)];
        for (var first = 0; first < _targets; first += _targetsAtOnce)
        {
            var sums = new Batch(first, first + _targetsAtOnce, _intervals.Count);
            foreach (var group in groups.Where(group => group.Leaves.Any(leaf => _shares[leaf].Any(share => sums.Has(share.Target)))))
                Add(group, sums);
            foreach (var (target, sum) in sums.All.Where(own => own.Value.Estimate > 0))
            {
                var (low, high) = GroupDraws.Bounds(sum.Draws, sum.Estimate, _intervals.Probability);
                bounds[target] = new BoundRatios(low / sum.Estimate, high / sum.Estimate);
            }
        }
        return bounds;
    }

    private static Share[][] SharesOf(ZoneLevel source, ZoneLevel target)
    {
        var zones = source.Pieces.Zones;
        if (source == target)
        {
            return
            [
                .. zones.Select((zone, index) => Enumerable.Range(0, zone.Count).Select(piece => new Share(piece, index, 1)).ToArray()),
            ];
        }

        var shares = Array.ConvertAll(zones, _ => new List<Share>());
        var overlay = source.OverlayOn(target.Pieces);
        foreach (var segment in target.Pieces.Zones.SelectMany(zone => zone.Segments))
        {
            foreach (var (_, zone, piece, overlap) in overlay.Into(segment))
                shares[zone].Add(new Share(piece, segment.Zone, overlap / zones[zone].Fractions[piece]));
        }
        return Array.ConvertAll(shares, own => own.OrderBy(share => share.Piece).ToArray());
    }

    private static int HolderOf(Share[] shares, int pieces)
    {
        var isWhole = shares.Length == pieces && shares.All(share => share.Target == shares[0].Target && share.Part > 1 - 1e-12);
        return isWhole && pieces > 0 ? shares[0].Target : -1;
    }

    private void Add(DrawGroup group, Batch sums)
    {
        // A total that lies in one zone adds the same to every draw.
        var holder = _holders[group.Leaves[0]];
        if (holder >= 0 && group.Leaves.All(leaf => _holders[leaf] == holder))
        {
            var sum = sums[holder];
            var total = group.Total();
            sum.Estimate += total;
            TensorPrimitives.Add(sum.Draws, total, sum.Draws);
            return;
        }

        var pages = group.Pages();
        var source = _intervals.DrawsOf(group, pages);
        var draws = new double[_intervals.Count];
        var next = 0;
        foreach (var (range, pieces) in pages)
        {
            var shares = _shares[range.Zone];
            var drawn = -1;
            for (next = range.Start == 0 ? 0 : next; next < shares.Length && shares[next].Piece < range.Start + range.Count; next++)
            {
                var (index, target, part) = shares[next];
                var piece = pieces[index - range.Start];
                if (!(piece.Amount > 0) || !sums.Has(target))
                    continue;
                if (drawn != index)
                    source.Fill(piece, draws);
                drawn = index;

                var sum = sums[target];
                sum.Estimate += part * piece.Amount;
                TensorPrimitives.MultiplyAdd(draws, part, sum.Draws, sum.Draws);
            }
        }
    }

    /// <summary>The part of a source piece that lies in a target zone.</summary>
    private readonly record struct Share(int Piece, int Target, double Part);

    private sealed class Sum(int draws)
    {
        public double Estimate { get; set; }

        public double[] Draws { get; } = new double[draws];
    }

    /// <summary>The sums of a run of target zones.</summary>
    private sealed class Batch(int first, int end, int draws)
    {
        public Dictionary<int, Sum> All { get; } = [];

        public Sum this[int target] => All.TryGetValue(target, out var sum) ? sum : All[target] = new Sum(draws);

        public bool Has(int target) => target >= first && target < end;
    }
}
