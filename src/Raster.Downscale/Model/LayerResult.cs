using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Raster.Downscale.Grids;
using Raster.Downscale.Quantities;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Model;

/// <summary>A layer that a step makes: one number for each piece of a level and each combination of keys.</summary>
internal sealed class LayerResult(string name, ZoneLevel level, KeySpace keys, Quantity quantity)
{
    private readonly PieceValues?[][] _values = [.. Enumerable.Range(0, keys.Count).Select(_ => new PieceValues?[level.Count])];

    public string Name => name;

    public ZoneLevel Level => level;

    public KeySpace Keys => keys;

    public Quantity Quantity => quantity;

    /// <summary>Whether pieces hold their own amounts, which add up, or values such as densities, which are averaged.</summary>
    public bool IsAmount { get; } = quantity.IsCellAmount;

    /// <summary>For a map of an expression, each combination's allocations. Null for a layer that a solver or a fit made.</summary>
    public Origin[][]? Origins { get; init; }

    /// <summary>Whether a fit made it, so that a gap in it is no zone's lack of a figure.</summary>
    public bool IsFitted { get; init; }

    /// <summary>For an allocation of nested totals: for a combination, the sets of its zones that each share one known amount.</summary>
    public Func<int, IEnumerable<int[]>>? ZonesByTotal { get; set; }

    /// <summary>The planner sets it.</summary>
    public Provenance Provenance { get; set; } = Provenance.None;

    /// <summary>For a learned prior, how far it missed.</summary>
    public IHeldOutErrors? Errors { get; init; }

    /// <summary>For an allocation with an interval, the source of its bounds.</summary>
    public IDraws? Draws { get; set; }

    /// <summary>For the lower or upper bounds of an allocation, that allocation.</summary>
    public LayerResult? BoundOf { get; init; }

    /// <summary>What to weigh pieces by, in place of their area, when values are averaged over a cell.</summary>
    public LayerResult? Weights { get; init; }

    /// <summary>The level of the statistics that the layer was shared out from, if it was.</summary>
    public ZoneLevel? TotalsLevel { get; init; }

    /// <summary>For an allocation, the coarsest table of its totals.</summary>
    public Table? Totals { get; init; }

    /// <summary>The key value that stands for the land left over, if there is one.</summary>
    public string? Remainder { get; init; }

    /// <summary>Decides which values stay in memory. The planner sets it.</summary>
    public MemoryBudget? Memory { get; set; }

    /// <summary>The zones whose partition failed or was not run. A cell that any of them reaches into has no value.</summary>
    public HashSet<int> Withheld { get; } = [];

    /// <summary>
    /// A zone's pieces; null where the whole zone is missing. Neither readers nor the writer change the array afterwards.
    /// </summary>
    public double[]? this[int combination, int zone]
    {
        get => _values[combination][zone]?.ToArray();
        set => ValuesOf(combination, zone) = value is null ? null : Memory?.Keep(value) ?? new PieceValues(value);
    }

    /// <summary>The allocations whose gaps are gaps here too. An allocation is its own.</summary>
    public Origin[] OriginsOf(int combination) =>
        Origins?[combination] ?? (IsFitted ? [] : [new Origin(this, combination, IsFactor: true)]);

    /// <summary>A zone's pieces without fetching them all at once.</summary>
    public ref PieceValues? ValuesOf(int combination, int zone) => ref _values[combination][zone];

    /// <summary>Gives a zone values of 0, to be written over part by part.</summary>
    public PieceValues Start(int combination, int zone)
    {
        var count = level.Pieces.Zones[zone].Count;
        return ValuesOf(combination, zone) = Memory?.New(count) ?? new PieceValues(new double[count]);
    }

    /// <summary>Sets a zone's pieces for every combination.</summary>
    public void SetZone(int zone, double[]?[] values)
    {
        for (var combination = 0; combination < values.Length; combination++)
            this[combination, zone] = values[combination];
    }

    /// <summary>A tile's cells: the sum of their pieces for an amount, else their mean by area. NaN where no piece has a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillCells(int combination, Tile tile, double[] sums, double[] cover, double[] spare)
    {
        // A tile that lies wholly in one zone is its pieces, in their order.
        if (
            IsAmount
            && level.Pieces.In(tile) is [{ Count: Tile.Cells } only]
            && !Withheld.Contains(only.Zone)
            && _values[combination][only.Zone] is { } whole
        )
        {
            TensorPrimitives.Add(whole.Read(only.Start, only.Count, spare), 0, sums);
            return;
        }

        Array.Clear(sums);
        Array.Clear(cover);
        foreach (var segment in level.Pieces.In(tile))
        {
            var pieces = level.Pieces.Zones[segment.Zone];
            var cells = pieces.Cells.AsSpan(segment.Start, segment.Count);
            foreach (var cell in Withheld.Contains(segment.Zone) ? cells : [])
                cover[cell] = double.NaN;
            if (_values[combination][segment.Zone] is not { } own)
                continue;

            var values = own.Read(segment.Start, segment.Count, spare);
            var weights = Weights?.ValuesOf(combination, segment.Zone) is { } given
                ? given.Read(segment.Start, segment.Count)
                : pieces.Fractions.AsSpan(segment.Start, segment.Count);
            for (var piece = 0; piece < values.Length; piece++)
            {
                if (double.IsNaN(values[piece]))
                    continue;

                // A running mean, so that pieces of equal value give exactly that value.
                var (cell, fraction) = (cells[piece], weights[piece]);
                cover[cell] += fraction;
                sums[cell] += IsAmount ? values[piece] : (values[piece] - sums[cell]) * (fraction / cover[cell]);
            }
        }
        for (var cell = 0; cell < sums.Length; cell++)
            sums[cell] = cover[cell] > 0 ? sums[cell] : double.NaN;
    }
}
