using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The allocation within one top zone, for one combination of the separate keys. Its blocks are the finest zones.</summary>
internal sealed class ZoneProblem
{
    private readonly AllocateInputs _inputs;
    private readonly List<double> _totals = [];
    private readonly List<int> _depths = [];

    // The totals that each combination of crop and system counts towards in each finest zone; absent where it is 0 or unknown.
    private readonly Dictionary<(int Leaf, int Combination), (int First, int Second)> _cells = [];
    private readonly Dictionary<int, double> _sizes = [];

    public ZoneProblem(
        AllocateInputs inputs,
        Reconciliation reconciled,
        ZoneNode root,
        int group,
        int[] crops,
        Weighting weighting,
        Workers workers
    )
    {
        (_inputs, Root, Group) = (inputs, root, group);
        var constraints = crops
            .SelectMany(crop => reconciled.Constraints(crop, root).Select(constraint => (Crop: crop, Constraint: constraint)))
            .ToList();
        Known = [.. constraints.SelectMany(entry => entry.Constraint.Leaves.Select(leaf => (leaf, entry.Crop)))];
        constraints.RemoveAll(entry => entry.Constraint.Amount == 0);
        Divided =
        [
            .. constraints
                .Where(entry => ShareZones.Spans(entry.Constraint, inputs.Systems))
                .Select(entry => inputs.Totals.Describe(entry.Crop, entry.Constraint.Label)),
        ];
        var parts = Divided.Count == 0 ? constraints : new ShareZones(inputs, root, group, workers).Divide(constraints);
        foreach (
            var own in parts.GroupBy(part => (part.Crop, Zone: inputs.Systems.ZoneOf(part.Constraint.Leaves[0])), part => part.Constraint)
        )
        {
            AddTotals(own.Key.Crop, [.. own]);
        }

        Combinations = [.. _sizes.Keys.Order()];
        var pools = inputs.Pools.Where(pool => Combinations.Any(pool.Members.Contains)).ToList();
        PoolCapacities = [.. pools.Select(pool => pool.Capacity)];

        var cells = root.Leaves.SelectMany(leaf => Combinations.Select(combination => (leaf, combination))).ToList();
        var ids = cells.ConvertAll(cell => _cells.GetValueOrDefault(cell, (First: Margins.None, Second: Margins.None)));
        Shape = new AllocationProblem([.. _totals], Array.ConvertAll(Combinations, _ => Array.Empty<double>()), [])
        {
            Margins = new Margins(
                root.BlockStartsIn(inputs.Level),
                Combinations.Length,
                [.. ids.Select(id => id.First)],
                ids.Exists(id => id.Second >= 0) ? [.. ids.Select(id => id.Second)] : null
            ),
            Intensity = inputs.Intensities is { } intensities
                ? [.. cells.Select(cell => _cells.ContainsKey(cell) ? intensities.Of(cell.combination, cell.leaf) : 1)]
                : null,
            Depths = [.. _depths],
            Limit = inputs.Limit is null ? null : Array.ConvertAll(Combinations, _ => Array.Empty<double>()),
            Capacity = inputs.Capacity is null ? null : [],
            Ceiling = inputs.Ceiling is null ? null : [],
            Pools =
            [
                .. pools.Select(pool => new PoolCap(
                    [.. Combinations.Index().Where(column => pool.Members.Contains(column.Item)).Select(column => column.Index)],
                    []
                )),
            ],
        };
        double[] landByColumn = [.. Combinations.Select((combination, column) => _sizes[combination] / MeanIntensity(column))];
        Land = landByColumn.Sum();
        if (weighting == Weighting.Shares)
            Shape = Shape with { Weights = landByColumn };
    }

    public ZoneNode Root { get; }

    public int Group { get; }

    /// <summary>The problem without its rows' values.</summary>
    public AllocationProblem Shape { get; }

    public BoundInput[] PoolCapacities { get; }

    /// <summary>The combination of crop and system behind each column.</summary>
    public int[] Combinations { get; }

    /// <summary>What to call each total.</summary>
    public List<string> Labels { get; } = [];

    /// <summary>The finest zones and crops that have a figure, of their own or shared, be it 0.</summary>
    public List<(int Leaf, int Crop)> Known { get; }

    /// <summary>The constraints that had to be divided among zones with shares of their own.</summary>
    public List<string> Divided { get; }

    /// <summary>The land that the totals need.</summary>
    public double Land { get; }

    /// <summary>The given harvests a year in one finest zone, with its crops and systems weighted as in the whole zone.</summary>
    public double IntensityIn(int block)
    {
        double harvested = 0;
        double physical = 0;
        foreach (var (column, combination) in Combinations.Index())
        {
            var cell = (block * Combinations.Length) + column;
            if (Shape.Intensity is null || Shape.Margins.First[cell] == Margins.None)
                continue;
            harvested += _sizes[combination];
            physical += _sizes[combination] / Shape.Intensity[cell];
        }
        return physical > 0 ? harvested / physical : 1;
    }

    private double MeanIntensity(int column) =>
        Shape.Intensity is null
            ? 1
            : Enumerable
                .Range(0, Shape.Margins.Blocks)
                .Select(block => (block * Combinations.Length) + column)
                .Where(cell => Shape.Margins.First[cell] >= 0)
                .Average(cell => Shape.Intensity[cell]);

    /// <summary>
    /// System shares hold for the constraints in one zone of shares together, and each constraint for the systems together. So where there
    /// are several of both, an entry counts towards two totals.
    /// </summary>
    private void AddTotals(int crop, List<Constraint> parts)
    {
        var (systems, amount) = (_inputs.Systems, parts.Sum(part => part.Amount));
        var used = systems
            .SharesIn(crop, parts[0].Leaves[0])
            .Select(system => (system.Combination, Amount: amount * system.Share))
            .Where(system => system.Amount > 0)
            .ToList();
        var byPart = parts.Count > 1 ? parts.ConvertAll(part => AddTotal(part.Amount, _inputs.Totals.Keys.Label(crop), part)) : null;
        foreach (var (combination, size) in used)
        {
            _sizes[combination] = _sizes.GetValueOrDefault(combination) + size;
            var bySystem =
                byPart is null || used.Count > 1
                    ? AddTotal(size, systems.Keys.Label(combination), byPart is null ? parts[0] : null)
                    : Margins.None;
            foreach (var (index, part) in parts.Index())
            {
                Array.ForEach(part.Leaves, leaf =>
                    _cells[(leaf, combination)] = byPart is null ? (bySystem, Margins.None) : (byPart[index], bySystem)
                );
            }
        }
    }

    private int AddTotal(double amount, string keys, Constraint? constraint)
    {
        _totals.Add(amount);
        _depths.Add((constraint?.Owner ?? Root).Depth);
        Labels.Add(
            constraint is null || (constraint.Owner == Root && !constraint.IsRest) ? keys
            : keys.Length > 0 ? $"{keys} in {constraint.Label}"
            : constraint.Label
        );
        return _totals.Count - 1;
    }
}
