namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// A problem with the rows merged that a flow cannot tell apart: those of one block that have the same priors above 0, and no limit or
/// pool but 0. Their capacities and ceilings add up, so the merged flow is exact, and millions of rows often become a few hundred.
/// </summary>
internal sealed class RowGroups
{
    /// <summary>With <paramref name="spills"/>, the last chunk's rows stay apart, each as the last of its block.</summary>
    public RowGroups(SlicedProblem problem, bool spills, Workers workers)
    {
        var chunks = problem.Chunks.Each(workers, (chunk, index) => Merge(chunk, keepsApart: spills && index == problem.Chunks.Count - 1));
        var joined = AllocationProblem.Joined(Array.ConvertAll(chunks, chunk => chunk.Merged));
        var nextRowOfBlock = joined.Margins.BlockStarts[..^1];
        var joinedRows = Array.ConvertAll(chunks, chunk => new int[chunk.Merged.Rows]);
        var keys = new ulong[joined.Rows];
        foreach (var (chunk, joinedRowOf) in chunks.Zip(joinedRows))
        {
            var starts = chunk.Merged.Margins.BlockStarts;
            for (var block = 0; block < nextRowOfBlock.Length; block++)
            {
                for (var row = starts[block]; row < starts[block + 1]; row++)
                {
                    joinedRowOf[row] = nextRowOfBlock[block];
                    keys[joinedRowOf[row]] = chunk.Keys[row];
                    nextRowOfBlock[block]++;
                }
            }
        }

        // Each chunk was merged alone, so groups with one key may still stand in several chunks.
        var (merged, groupOf, _) = Merge(joined, keys);
        Merged = merged;
        GroupOf = Array.ConvertAll(chunks, chunk => chunk.GroupOf);
        foreach (var (groups, joinedRowOf) in GroupOf.Zip(joinedRows))
        {
            foreach (ref var group in groups.AsSpan())
                group = groupOf[joinedRowOf[group]];
        }
    }

    /// <summary>One row for each group. Its priors say only whether they are above 0.</summary>
    public AllocationProblem Merged { get; }

    /// <summary>Indexed [chunk][row].</summary>
    public int[][] GroupOf { get; }

    /// <summary>A row's key is a hash of which of its values are 0. A key of 0 keeps it apart.</summary>
    private static (AllocationProblem Merged, int[] GroupOf, ulong[] Keys) Merge(AllocationProblem chunk, bool keepsApart)
    {
        var keys = new ulong[chunk.Rows];
        var apart = new bool[chunk.Rows];
        var salt = 0x9E3779B97F4A7C15;
        var caps = (chunk.Limit ?? []).Concat(chunk.Pools.Select(pool => pool.Capacity)).ToList();

        // Columns that share an array in one chunk do so in all.
        foreach (var column in chunk.Prior.Distinct().Concat(caps.Distinct()))
        {
            salt = ((salt ^ (salt >> 29)) * 0xBF58476D1CE4E5B9) + 1;
            for (var row = 0; row < keys.Length; row++)
                keys[row] += column[row] > 0 ? salt << 1 : 0;
        }
        foreach (var column in caps.Distinct())
        {
            for (var row = 0; row < keys.Length; row++)
                apart[row] |= column[row] is > 0 and < double.PositiveInfinity;
        }
        return Merge(chunk, [.. keys.Zip(apart, (key, isApart) => isApart || keepsApart ? 0 : key | 1)]);
    }

    private static (AllocationProblem Merged, int[] GroupOf, ulong[] Keys) Merge(AllocationProblem problem, ulong[] keys)
    {
        var groupOf = new int[problem.Rows];
        var firsts = new List<int>();
        var starts = new int[problem.Margins.Blocks + 1];
        var groupOfKey = new Dictionary<ulong, int>();
        for (var block = 0; block < problem.Margins.Blocks; block++)
        {
            groupOfKey.Clear();
            for (var row = problem.Margins.BlockStarts[block]; row < problem.Margins.BlockStarts[block + 1]; row++)
            {
                if (keys[row] == 0 || !groupOfKey.TryGetValue(keys[row], out var group))
                {
                    group = firsts.Count;
                    groupOfKey[keys[row]] = group;
                    firsts.Add(row);
                }
                groupOf[row] = group;
            }
            starts[block + 1] = firsts.Count;
        }

        double[] Sums(Func<int, double> valueOf)
        {
            var sums = new double[firsts.Count];
            for (var row = 0; row < groupOf.Length; row++)
                sums[groupOf[row]] += valueOf(row);
            return sums;
        }
        var merged = problem.WithRows(starts, column => [.. firsts.Select(row => column[row])]) with
        {
            Areas = Sums(row => problem.Areas[row]),
            Capacity = Sums(problem.RoomOf),
            Ceiling = Sums(problem.CeilingOf),
        };
        return (merged, groupOf, [.. firsts.Select(row => keys[row])]);
    }
}
