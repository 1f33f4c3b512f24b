using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>One support's observations, which come last, after the earlier ones that they are conditioned on.</summary>
/// <param name="Members">The observations.</param>
/// <param name="Given">How many of them are only conditioned on.</param>
/// <param name="Pairs">For the lower triangle of the members, row by row, the pair of supports.</param>
internal sealed record ConditionedBlock(int[] Members, int Given, int[] Pairs);

/// <summary>
/// Makes the inverse of Keyzer's P sparse, after Vecchia: each observation is conditioned only on near ones that come before it. With
/// few observations that is all of them, and so exact.
/// </summary>
internal sealed class Conditioning
{
    private const int Neighbours = 60,
        MostNeighboursOfAVariable = 30;

    private readonly (int First, int Second)[] _pairs;

    public Conditioning(Evidence evidence, bool isSpatial, Workers workers)
    {
        Evidence = evidence;
        var own = Enumerable.Range(0, evidence.All.Length).GroupBy(index => evidence.All[index].Support).ToList();
        var count = Math.Min(Neighbours, MostNeighboursOfAVariable * evidence.Variables);
        var given = workers.Map(own.Count, block =>
            isSpatial ? evidence.Around(evidence.Centres[own[block].Key], count, before: own[block].First()).Observations : []
        );

        var pairs = new OrderedDictionary<(int, int), int>();
        Blocks = [.. own.Zip(given, (targets, earlier) =>
            {
                int[] members = [.. earlier, .. targets],
                    supports = Array.ConvertAll(members, index => evidence.All[index].Support),
                    indices = new int[members.Length * (members.Length + 1) / 2];
                for (int i = 0, at = 0; i < members.Length; i++)
                {
                    for (var j = 0; j <= i; j++, at++)
                    {
                        if (j > 0 && supports[j] == supports[j - 1])
                            indices[at] = indices[at - 1];
                        else
                            pairs.TryAdd((supports[i], supports[j]), 0, out indices[at]);
                    }
                }
                return new ConditionedBlock(members, earlier.Length, indices);
            })];
        _pairs = [.. pairs.Keys];
    }

    public Evidence Evidence { get; }

    public ConditionedBlock[] Blocks { get; }

    /// <summary>At [pair * structures + structure].</summary>
    public Correlation[] Correlations(Covariance covariance, Workers workers)
    {
        const int PairsAtOnce = 64;
        var count = covariance.Structures.Length;
        var all = new Correlation[_pairs.Length * covariance.Structures.Length];
        workers.For(count == 0 ? 0 : (_pairs.Length + PairsAtOnce - 1) / PairsAtOnce, part =>
        {
            for (var pair = part * PairsAtOnce; pair < Math.Min(_pairs.Length, (part + 1) * PairsAtOnce); pair++)
            {
                covariance.Correlate(
                    Evidence.Supports[_pairs[pair].First],
                    Evidence.Supports[_pairs[pair].Second],
                    all.AsSpan(pair * count, count)
                );
            }
        });
        return all;
    }

    /// <summary>
    /// The factor of a block's covariance; null if rounding has spoilt it. <paramref name="noise"/> is each observation's own
    /// variance.
    /// </summary>
    public Cholesky? Factor(ConditionedBlock block, Covariance covariance, Correlation[] correlations, double[] noise)
    {
        var size = block.Members.Length;
        var count = covariance.Structures.Length;
        var matrix = new double[size * size];
        for (int i = 0, at = 0; i < size; i++)
        {
            var row = Evidence.All[block.Members[i]];
            for (var j = 0; j <= i; j++, at++)
            {
                var column = Evidence.All[block.Members[j]];
                matrix[(i * size) + j] = covariance.Of(
                    row.Variable,
                    column.Variable,
                    correlations.AsSpan(block.Pairs[at] * count, count),
                    row.Support == column.Support ? Evidence.Supports[row.Support].NuggetShare : 0
                );
            }
            matrix[i * (size + 1)] += noise[block.Members[i]];
        }
        return Cholesky.Of(matrix, size);
    }
}
