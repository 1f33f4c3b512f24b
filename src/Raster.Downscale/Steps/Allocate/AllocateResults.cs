using System.Numerics.Tensors;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Solvers.Allocation;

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
        var areaUnit = inputs.Unit ?? inputs.Totals.Tables[0].Heading;
        Harvested = Declare(step, areaUnit);
        _physical = inputs.Intensities is not null || inputs.Systems.IsSplit ? Declare($"{step}.physical", areaUnit) : null;
        if (inputs.Production?.Tables[0] is { } table)
        {
            Production = Declare($"{step}.production", table.Unit ?? table.Heading);
            _yield = Declare($"{step}.yield", $"{Production.Unit}/{areaUnit}", weights: Harvested);
        }
        if (relaxes)
            All.Add(_excess = New($"{step}.excess", inputs.Separate.Groups, areaUnit, null));
    }

    public List<LayerResult> All { get; } = [];

    public LayerResult Harvested { get; }

    public LayerResult? Production { get; }

    public void Store(ZoneProblem zone, AllocationResult result)
    {
        var (leaves, starts) = (zone.Root.Leaves, zone.Problem.Margins.BlockStarts);
        var zeros = leaves.Index().ToDictionary(leaf => leaf.Item, leaf => new double[starts[leaf.Index + 1] - starts[leaf.Index]]);
        foreach (
            var (leaf, combination) in zone.Known.SelectMany(known =>
                _inputs.Systems.Of[known.Crop].Select(combination => (known.Leaf, combination))
            )
        )
        {
            Harvested[combination, leaf] = zeros[leaf];
            _physical?[combination, leaf] = zeros[leaf];
        }

        double[] PartOf(double[] values, int block) => leaves.Length == 1 ? values : values[starts[block]..starts[block + 1]];
        foreach (var cell in zone.Problem.OpenCells())
        {
            var (block, column) = Math.DivRem(cell, zone.Combinations.Length);
            var (land, intensity) = (PartOf(result.Values[column], block), zone.Problem.Intensity?[cell] ?? 1);
            _physical?[zone.Combinations[column], leaves[block]] = land;
            Harvested[zone.Combinations[column], leaves[block]] = intensity == 1 ? land : Array.ConvertAll(land, area => area * intensity);
        }
        foreach (var (block, leaf) in leaves.Index())
            _excess?[zone.Group, leaf] = result.Excess is null ? zeros[leaf] : PartOf(result.Excess, block);
    }

    /// <summary>Fills in the sums over systems and the yields, once areas and production are stored.</summary>
    public void Derive(Workers workers) => workers.For(_inputs.Level.Count, zone =>
        {
            foreach (var (parts, whole) in _summed.Where(pair => pair.Key.IsAmount))
            {
                foreach (var (crop, systems) in _systemsOf.Index())
                {
                    if (systems.Select(system => parts[system, zone]).ToList() is var own && own.Contains(null))
                        continue;
                    var sum = whole[crop, zone] = new double[own[0]!.Length];
                    own.ForEach(part => TensorPrimitives.Add<double>(sum, part, sum));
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

    private LayerResult Declare(string name, string? unit, LayerResult? weights = null)
    {
        var layer = New(name, _inputs.Systems.Keys, unit, weights);
        All.Add(layer);
        if (_inputs.Systems.Crops is { } crops)
            All.Add(_summed[layer] = New($"{name}.all", crops, unit, weights is null ? null : _summed[weights]));
        return layer;
    }

    private LayerResult New(string name, KeySpace keys, string? unit, LayerResult? weights) =>
        new(name, _inputs.Level, keys)
        {
            IsAmount = weights is null,
            Weights = weights,
            Unit = unit,
            TotalsLevel = _inputs.Totals.Levels[0],
        };
}
