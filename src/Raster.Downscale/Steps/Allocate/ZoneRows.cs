using Raster.Downscale.Grids;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Allocation;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The pieces of one top zone as the chunks of an allocation, read once and kept in memory or in a spill file.</summary>
internal sealed class ZoneRows
{
    private const int EntriesInChunk = 1 << 20;

    // Measured: a packed entry, and the matrices that relaxing adds; an arc with its share of the nodes and of the merged problem.
    private const long BytesPerEntry = 32,
        BytesPerArc = 60,
        BytesPerRow = 160;

    private readonly AllocateInputs _inputs;
    private readonly ZoneProblem _zone;

    public ZoneRows(AllocateInputs inputs, ZoneProblem zone)
    {
        (_inputs, _zone) = (inputs, zone);
        Ranges = PieceRange.InChunks(
            inputs.Level.Pieces,
            zone.Root.Leaves,
            EntriesInChunk / Math.Max(8, zone.Shape.Columns),
            PageFile.PageSize
        );
    }

    /// <summary>Each chunk's pieces.</summary>
    public List<PieceRange[]> Ranges { get; }

    public List<PieceGaps> Gaps { get; } = [];

    /// <summary>About what solving takes with every chunk in memory.</summary>
    public long BytesInMemory =>
        (long)_zone.Shape.Rows * (BytesPerRow + (BytesPerEntry * _zone.Shape.Columns * (_inputs.Limit is null ? 1 : 2))) + BytesOfFlow;

    /// <summary>About what it takes with the chunks in a spill file, and so many threads.</summary>
    public long BytesSpilled(int threads) => (16L * _zone.Shape.Rows) + (2 * BytesPerEntry * EntriesInChunk * threads) + BytesOfFlow;

    /// <summary>
    /// Rows with limits or pools of their own cannot be merged for a flow, and totals that cross are relaxed on all rows at
    /// once.
    /// </summary>
    private long BytesOfFlow =>
        _inputs.Limit is not null || _zone.Shape.Margins.Second is not null ? BytesPerArc * _zone.Shape.Rows * _zone.Shape.Columns : 0;

    public SlicedProblem Read(ArrayStore store, Workers workers)
    {
        var blockOf = _zone.Root.Leaves.Index().ToDictionary(leaf => leaf.Item, leaf => leaf.Index);
        var read = workers.Map(Ranges.Count, chunk =>
        {
            var starts = new int[blockOf.Count + 1];
            foreach (var range in Ranges[chunk])
                starts[blockOf[range.Zone] + 1] = range.Count;
            for (var block = 0; block < blockOf.Count; block++)
                starts[block + 1] += starts[block];

            var (rows, gaps) = Read(Ranges[chunk], starts);
            var fetchers = new List<Func<double[]>>();

            // Each array is left behind as its place in the store.
            var placed = rows.WithRows(starts, values =>
            {
                fetchers.Add(store.Put(values));
                return [fetchers.Count - 1];
            });
            return (Fetch: (Func<AllocationProblem>)(() => placed.WithRows(starts, place => fetchers[(int)place[0]]())), Gaps: gaps);
        });
        Gaps.AddRange(PieceGaps.Joined(read.SelectMany(chunk => chunk.Gaps)));
        return new SlicedProblem(_zone.Shape, new Chunks<AllocationProblem>(read.Length, chunk => read[chunk].Fetch(), store));
    }

    private (AllocationProblem Rows, List<PieceGaps> Gaps) Read(PieceRange[] ranges, int[] starts)
    {
        int[] shared = _zone.Combinations.Length > 0 ? [_zone.Group] : [];
        var data = _inputs.Pieces.Read(
            _inputs.Level,
            ranges,
            [
                (_inputs.Prior, _zone.Combinations),
                (_inputs.Limit, _zone.Combinations),
                (_inputs.Capacity, shared),
                (_inputs.Ceiling, shared),
                .. _zone.PoolCapacities.Select(capacity => (capacity, shared)),
            ]
        );
        var rows = _zone.Shape with
        {
            Margins = _zone.Shape.Margins with { BlockStarts = starts },
            Prior = data[_inputs.Prior]!,
            Areas = data.Areas,
            Limit = data[_inputs.Limit],
            Capacity = data[_inputs.Capacity]?.FirstOrDefault(),
            Ceiling = data[_inputs.Ceiling]?.FirstOrDefault(),
            Pools = [.. _zone.Shape.Pools.Zip(_zone.PoolCapacities, (pool, capacity) => pool with { Capacity = data[capacity]![0] })],
        };
        return (rows, data.Gaps);
    }
}
