using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The layers of an <c>allocate</c> step: harvested area and, as its settings call for them, the others.</summary>
internal sealed class AllocateResults
{
    private readonly AllocateInputs _inputs;
    private readonly int[][] _systemsOf;
    private readonly LayerResult? _physical;
    private readonly LayerResult? _excess;
    private readonly LayerResult? _yield;

    // Each layer by system with its sum over systems, and the yield of those sums.
    private readonly Dictionary<LayerResult, LayerResult> _summed = [];

    public AllocateResults(string step, AllocateInputs inputs, bool relaxes)
    {
        (_inputs, _systemsOf) = (inputs, inputs.Systems.Crops?.MembersIn(inputs.Systems.Keys) ?? []);
        var areaUnit = inputs.Totals.Unit.OrLabelled(inputs.Totals.Tables[0].Heading);
        Harvested = Declare(step, areaUnit);
        _physical = inputs.Intensities is not null || inputs.Systems.IsSplit ? Declare($"{step}.physical", areaUnit) : null;
        if (inputs.Production is { } production)
        {
            var unit = production.Unit.OrLabelled(production.Tables[0].Heading);
            var yieldUnit = unit.Times(areaUnit.Inverse()) with { Spelling = $"{unit.Label}/{areaUnit.Label}" };
            Production = Declare($"{step}.production", unit);
            _yield = Declare($"{step}.yield", yieldUnit, weights: Harvested);
        }
        if (relaxes)
            All.Add(_excess = New($"{step}.excess", inputs.Separate.Groups, areaUnit, null));
    }

    public List<LayerResult> All { get; } = [];

    public LayerResult Harvested { get; }

    public LayerResult? Production { get; }

    /// <summary>Makes room for a zone's results, and returns what fills them in chunk by chunk.</summary>
    public Allocator.Receiver Receive(ZoneProblem zone, List<PieceRange[]> chunks)
    {
        var (shape, leaves) = (zone.Shape, zone.Root.Leaves);
        var zeros = leaves.ToDictionary(leaf => leaf, leaf => new PieceValues(_inputs.Level.Pieces.Zones[leaf].Count, null));
        foreach (
            var (leaf, combination) in zone.Known.SelectMany(known =>
                _inputs.Systems.Of[known.Crop].Select(combination => (known.Leaf, combination))
            )
        )
        {
            Harvested.ValuesOf(combination, leaf) = zeros[leaf];
            _physical?.ValuesOf(combination, leaf) = zeros[leaf];
        }

        var open = shape
            .OpenCells()
            .ToLookup(
                cell => leaves[cell / shape.Columns],
                cell =>
                {
                    var (leaf, combination, intensity) = (
                        leaves[cell / shape.Columns],
                        zone.Combinations[cell % shape.Columns],
                        shape.Intensity?[cell] ?? 1
                    );
                    var harvested = Harvested.Start(combination, leaf);
                    var physical =
                        _physical is null ? null
                        : intensity == 1 ? _physical.ValuesOf(combination, leaf) = harvested
                        : _physical.Start(combination, leaf);
                    return (Column: cell % shape.Columns, Intensity: intensity, Harvested: harvested, Physical: physical);
                }
            );
        foreach (var leaf in leaves)
            _excess?.Start(zone.Group, leaf);

        return (chunk, _, values, excess) =>
        {
            var at = 0;
            foreach (var (leaf, start, count) in chunks[chunk])
            {
                foreach (var (column, intensity, harvested, physical) in open[leaf])
                {
                    var land = values[column].AsSpan(at, count);
                    harvested.Write(start, intensity == 1 ? land : Array.ConvertAll(land.ToArray(), area => area * intensity));
                    if (intensity != 1)
                        physical?.Write(start, land);
                }
                if (excess is not null)
                    _excess!.ValuesOf(zone.Group, leaf)!.Write(start, excess.AsSpan(at, count));
                at += count;
            }
        };
    }

    /// <summary>Fills in the sums over systems and the yields, once areas and production are stored.</summary>
    public void Derive(int[] zones, Workers workers) => workers.For(zones.Length, index =>
        {
            var zone = zones[index];
            foreach (var (parts, whole) in _summed.Where(pair => pair.Key.IsAmount))
            {
                foreach (var (crop, systems) in _systemsOf.Index())
                {
                    if (systems.Select(system => parts.ValuesOf(system, zone)).ToList() is var own && own.Contains(null))
                        continue;
                    if (own.FindAll(part => !part!.IsPlainlyZero) is { Count: > 1 } grown)
                        whole[crop, zone] = Chunks.Sum(grown.Select(part => part!.ToArray()));
                    else
                        whole.ValuesOf(crop, zone) = own.Find(part => !part!.IsPlainlyZero) ?? own[0];
                }
            }
            if (_yield is null)
                return;
            Divide(_yield, Production!, zone);
            if (_summed.TryGetValue(_yield, out var overall))
                Divide(overall, _summed[Production!], zone);
        });

    /// <summary>A piece where nothing is harvested has no yield.</summary>
    private static void Divide(LayerResult yield, LayerResult production, int zone)
    {
        for (var k = 0; k < yield.Keys.Count; k++)
        {
            if (production[k, zone] is { } tonnes && yield.Weights![k, zone] is { } areas)
                yield[k, zone] = [.. tonnes.Zip(areas, (amount, area) => area > 0 ? amount / area : double.NaN)];
        }
    }

    private LayerResult Declare(string name, Unit unit, LayerResult? weights = null)
    {
        var layer = New(name, _inputs.Systems.Keys, unit, weights);
        All.Add(layer);
        if (_inputs.Systems.Crops is { } crops)
            All.Add(_summed[layer] = New($"{name}.all", crops, unit, weights is null ? null : _summed[weights]));
        return layer;
    }

    private LayerResult New(string name, KeySpace keys, Unit unit, LayerResult? weights) =>
        new(name, _inputs.Level, keys, weights is null ? Quantity.CellAmount(unit) : Quantity.CellRate(unit))
        {
            Weights = weights,
            TotalsLevel = _inputs.Totals.Levels[0],
            Totals = _inputs.Totals.Tables[0],
        };
}
