using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>
/// The intervals of an allocation. Its draws are made anew from the result whenever bounds are wanted, and are never kept.
/// </summary>
internal sealed class AllocateIntervals : IDraws
{
    // Where no small zones were observed, they are taken to be this many times narrower than the zone of a total.
    private const double AssumedZonesAcross = 8;

    private readonly AllocateInputs _inputs;
    private readonly AllocateSettings _settings;
    private readonly LayerResult _harvested;
    private readonly Workspace _workspace;

    public AllocateIntervals(AllocateInputs inputs, AllocateSettings settings, LayerResult harvested, Workspace workspace)
    {
        _inputs = inputs;
        _settings = settings;
        _harvested = harvested;
        _workspace = workspace;
        Probability = settings.Interval!.Value;

        // About 25 draws fall beyond each bound.
        Count = Math.Clamp(8 * (int)Math.Ceiling(50 / (1 - Probability) / 8), 256, SpatialNoise.MostDraws);
        Low = BoundLayer("low");
        High = BoundLayer("high");
        harvested.Draws = this;
    }

    public double Probability { get; }

    /// <summary>The number of draws.</summary>
    public int Count { get; }

    public LayerResult Low { get; }

    public LayerResult High { get; }

    /// <summary>Fills in the pieces' bounds, once a part has been allocated.</summary>
    public void BoundPieces(Part part, Action<string> note)
    {
        foreach (var zone in part.ZonesOf(_inputs.Level))
        {
            for (var k = 0; k < _harvested.Keys.Count; k++)
            {
                Low.ValuesOf(k, zone) = _harvested.ValuesOf(k, zone);
                High.ValuesOf(k, zone) = _harvested.ValuesOf(k, zone);
            }
        }

        var groups = Groups(part);
        _workspace.Progress.Map(
            $"{_harvested.Name} intervals",
            groups.Count,
            group => groups[group].Size,
            group => BoundPieces(groups[group])
        );
        TellSources(note);
    }

    public BoundRatios[][] BoundsOfSums(ZoneLevel target, IReadOnlyList<int[]> sets)
    {
        var groups = Groups(Part.Whole).ToLookup(group => group.Combination);
        var sums = new DrawnSums(this, _inputs.Level, target, _workspace.Memory.Bytes / (8 * _workspace.Workers.Threads));
        return _workspace.Workers.Map(sets.Count, set => sums.Bounds([.. sets[set].SelectMany(k => groups[k])]));
    }

    public GroupDraws DrawsOf(DrawGroup group, IEnumerable<(PieceRange Range, DrawnPiece[] Pieces)> pages)
    {
        var learned = LearnedErrorsOf(group.Combination);
        var root = group.Root;
        var cellsAcross = learned is var (_, level)
            ? Math.Sqrt(level.Pieces.CellsInside.Where(cells => cells > 0).Average())
            : Math.Sqrt(root.Level.Pieces.CellsInside[root.Zone]) / AssumedZonesAcross;

        // A crop's systems stray together.
        var crop = _inputs.Totals.Keys.Find(_harvested.Keys.Choice(group.Combination));
        var noise = new SpatialNoise(Seeds.Of(_inputs.Totals.Keys.Label(crop)), cellsAcross);
        var pieces = pages.SelectMany(page => page.Pieces).Where(piece => piece.Amount > 0);
        return new GroupDraws(pieces, noise, learned?.Model ?? ErrorModel.Assumed, Count);
    }

    private LayerResult BoundLayer(string which) =>
        new($"{_harvested.Name}.{which}", _harvested.Level, _harvested.Keys, _harvested.Quantity) { BoundOf = _harvested };

    /// <summary>Those with an amount above 0, in the partitions that have results.</summary>
    private List<DrawGroup> Groups(Part part)
    {
        var placed = new PlacedTotals(_inputs.Totals.In(part), _settings.Rounding, _harvested);
        var keepsCaps = _settings.Infeasible is WhenInfeasible.Fail or WhenInfeasible.Shortfall;
        return
        [
            .. from crop in Enumerable.Range(0, _inputs.Totals.Keys.Count)
            from total in placed.Of(crop)
            where total.Constraint.Amount > 0
            from combination in _inputs.Systems.Of[crop]
            select new DrawGroup(_inputs, _harvested, keepsCaps, combination, total.Root, total.Constraint.Leaves),
        ];
    }

    private bool BoundPieces(DrawGroup group)
    {
        var pages = group.Pages();
        var source = DrawsOf(group, pages);
        var draws = new double[Count];
        foreach (var (range, pieces) in pages)
        {
            var lows = new double[pieces.Length];
            var highs = new double[pieces.Length];
            foreach (var (at, piece) in pieces.Index().Where(own => own.Item.Amount > 0))
            {
                source.Fill(piece, draws);
                (lows[at], highs[at]) = GroupDraws.Bounds(draws, piece.Amount, Probability);
            }
            foreach (var (layer, values) in new[] { (Low, lows), (High, highs) })
            {
                var stored = range.Start == 0 ? layer.Start(group.Combination, range.Zone) : layer.ValuesOf(group.Combination, range.Zone)!;
                stored.Write(range.Start, values);
            }
        }
        return true;
    }

    /// <summary>The errors of a learned prior on zones within those of the totals. They say nothing of that prior times a map.</summary>
    private (ErrorModel Model, ZoneLevel Level)? LearnedErrorsOf(int combination)
    {
        var prior = ResultField.Behind(_inputs.Prior.Fields[combination]);
        if (prior?.Result.Errors is not { } errors || !errors.Level.IsWithin(_inputs.Totals.Levels[0]))
            return null;
        if (errors.Of(prior.Combination) is not { } model)
            return null;

        var unit = _inputs.Totals.Unit;
        var isSameUnit = errors.Unit.IsSameAs(unit) || (!errors.Unit.IsCertain && !unit.IsCertain);
        return (isSameUnit ? model : model with { Density = null }, errors.Level);
    }

    private void TellSources(Action<string> note)
    {
        var sources = Enumerable.Range(0, _harvested.Keys.Count).ToLookup(k => LearnedErrorsOf(k)?.Level);
        var hasCaps = (_inputs.Capacity ?? _inputs.Limit) is not null || _inputs.Pools.Length > 0;
        var ofCaps = hasCaps ? " Those errors are without the caps, so the intervals are too narrow where a wrong cap moves the map." : "";
        foreach (var keys in sources)
        {
            var which = sources.Count > 1 ? $" for {Words.List(keys.Select(_harvested.Keys.Label))}" : "";
            note(
                keys.Key is { } level
                    ? $"the intervals{which} come from the learned prior's errors by {level.Name}, on figures that it did not see. "
                        + $"How far cells stray within a {level.Name} is an assumption.{ofCaps}"
                    : $"the width of the intervals{which} is an assumption: that of cropland shares' errors in Brazil, the USA and Malawi. "
                        + "It is measured only where the prior is a learn step's result as it stands, with six or more figures, "
                        + $"not all 0, for zones within a {_inputs.Totals.Levels[0].Name}."
            );
        }
    }
}
