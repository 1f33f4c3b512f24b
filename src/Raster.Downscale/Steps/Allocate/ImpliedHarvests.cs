using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The factors by which <c>intensify</c> raised a zone's capacity, told as harvests a year.</summary>
internal sealed class ImpliedHarvests
{
    // Few fields give more than three crops a year, and no whole region does.
    private const double MostBelievable = 3;

    private readonly ZoneProblem _zone;
    private readonly KeySpace _keys;
    private readonly bool _isNested;

    // The finest zones that were raised, the most crowded first.
    private readonly List<RaisedZone> _raised = [];

    /// <summary>The factors are by finest zone. They come on top of any <c>intensity</c>, so the harvests are their product.</summary>
    public ImpliedHarvests(AllocateInputs inputs, ZoneProblem zone, CapacityFactor[] factors)
    {
        _zone = zone;
        _keys = inputs.Systems.Keys;
        _isNested = inputs.Level != zone.Root.Level;
        foreach (var (block, capacity) in factors.Index().Where(entry => entry.Item.Factor > 1))
        {
            var leaf = zone.Root.Leaves[block];
            var harvests = Math.Round(capacity.Factor * zone.IntensityIn(block), 2);
            _raised.Add(new RaisedZone(block, inputs.Level.Ids[leaf], inputs.Level.Labels[leaf], capacity, harvests));
        }
        _raised = [.. _raised.OrderByDescending(leaf => leaf.Harvests)];
    }

    public bool Any => _raised.Count > 0;

    /// <summary>Signs that the capacity is wrong, and not merely harvested more than once.</summary>
    public static IEnumerable<string> Warnings(List<(string Label, ZoneOutcome Outcome)> zones)
    {
        var unbelievable = zones
            .Where(zone => zone.Outcome.ImpliedHarvests > MostBelievable)
            .OrderByDescending(zone => zone.Outcome.ImpliedHarvests)
            .Select(zone => Figure(zone.Label, zone.Outcome))
            .ToList();
        if (unbelievable.Count > 0)
        {
            yield return $"more than {MostBelievable} harvests a year are implied, which is not plausible: {Words.List(unbelievable, 5)}. "
                + "Either the cropland map misses fields, or a crop's prior or limit is too narrow, or the table's 'unit' is wrong.";
        }

        var bare = zones.Where(zone => zone.Outcome.OverCapacity > 0).Select(zone => zone.Label).ToList();
        if (bare.Count > 0)
        {
            yield return $"there is too little capacity to raise in all or part of {Words.List(bare, 5)}. The totals were met as by "
                + "relax: they follow the prior, or land area where that is 0. Check that the cropland map covers this land.";
        }
    }

    /// <summary>Adds the figures to a zone's outcome.</summary>
    public ZoneOutcome AddTo(ZoneOutcome outcome) =>
        outcome with
        {
            ImpliedHarvests = _raised[0].Harvests,
            CapacityFactor = _raised.Max(leaf => leaf.Capacity.Factor),
            ImpliedHarvestsWithin = _isNested ? _raised.ToDictionary(leaf => leaf.Id, leaf => leaf.Harvests) : null,
        };

    /// <summary>As in "1.4 harvests a year", with the zones that it holds for if the totals are nested.</summary>
    public string Describe()
    {
        var most = $"{Words.Number(_raised[0].Harvests)} harvests a year{Bottleneck(_raised[0])}";
        if (!_isNested)
            return most;
        var each = _raised.Select(leaf => $"{leaf.Label}: {Words.Number(leaf.Harvests)}");
        return $"up to {most}, in {Words.Count(_raised.Count, "zone")} within it ({Words.List(each, 3)})";
    }

    private static string Figure(string label, ZoneOutcome outcome)
    {
        var where = outcome.ImpliedHarvestsWithin is null ? "in" : "in part of";
        return $"{Words.Number(outcome.ImpliedHarvests!.Value)} {where} {label}";
    }

    /// <summary>One crop with a narrow prior can set the factor, which must not then pass for that of all crops.</summary>
    private string Bottleneck(RaisedZone leaf)
    {
        var shape = _zone.Shape;
        var totalOf = shape.Margins.First;
        var crowded = leaf.Capacity.Bottleneck.ToHashSet();
        var columns = shape
            .OpenCells()
            .Where(cell => crowded.Contains(totalOf[cell]))
            .OrderByDescending(cell => shape.Totals[totalOf[cell]])
            .Select(cell => cell % shape.Columns)
            .Distinct()
            .ToList();

        // The totals of the zones around had no say in this factor.
        var depth = crowded.Min(total => shape.Depths![total]);
        var competing = shape.OpenCells().Where(cell => cell / shape.Columns == leaf.Block && shape.Depths![totalOf[cell]] >= depth);
        if (competing.All(cell => columns.Contains(cell % shape.Columns)))
            return "";
        var crops = columns.Select(column => _keys.Label(_zone.Combinations[column]));
        return $" on the land open to {Words.List(crops, 3)}";
    }

    private sealed record RaisedZone(int Block, string Id, string Label, CapacityFactor Capacity, double Harvests);
}
