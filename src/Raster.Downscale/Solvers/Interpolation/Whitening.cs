using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>The sparse inverse of Keyzer's P, which turns errors into independent ones of variance 1.</summary>
internal sealed class Whitening
{
    private readonly Evidence _evidence;

    // For each observation, the weights of the members of its block.
    private readonly (int[] Members, double[] Weights)[] _rows;

    public Whitening(Conditioning conditioning, Covariance covariance, double[] noise, Workers workers)
    {
        var correlations = conditioning.Correlations(covariance, workers);
        _evidence = conditioning.Evidence;
        _rows =
        [
            .. workers
                .Map(conditioning.Blocks.Length, index =>
                {
                    var block = conditioning.Blocks[index];
                    var factor = conditioning.Factor(block, covariance, correlations, noise)
                        ?? throw new FitException("the covariance leaves no room for two observations to differ");
                    return Enumerable
                        .Range(block.Given, block.Members.Length - block.Given)
                        .Select(row => (block.Members, factor.RowOfInverse(row)))
                        .ToArray();
                })
                .SelectMany(rows => rows),
        ];
    }

    public double[] Apply(double[] values) => Array.ConvertAll(_rows, row =>
        {
            var sum = 0.0;
            for (var i = 0; i < row.Members.Length; i++)
                sum += row.Weights[i] * values[row.Members[i]];
            return sum;
        });

    /// <summary>The values times the inverse of the covariance.</summary>
    public double[] Precision(double[] values)
    {
        var result = new double[values.Length];
        foreach (var ((members, weights), white) in _rows.Zip(Apply(values)))
        {
            for (var i = 0; i < members.Length; i++)
                result[members[i]] += weights[i] * white;
        }
        return result;
    }

    /// <summary>For each station, the part of that inverse that links its own variables, row by row.</summary>
    public double[][] PrecisionAtStations()
    {
        var count = _evidence.Variables;
        var all = _evidence.All;
        double[][] parts = [.. Enumerable.Range(0, _evidence.Stations).Select(_ => new double[count * count])];
        foreach (var (members, weights) in _rows)
        {
            foreach (
                var station in members.Zip(weights).Where(own => !_evidence.IsAverage(own.First)).GroupBy(own => all[own.First].Support)
            )
            {
                foreach (var (row, column) in station.SelectMany(row => station.Select(column => (row, column))))
                    parts[station.Key][(all[row.First].Variable * count) + all[column.First].Variable] += row.Second * column.Second;
            }
        }
        return parts;
    }
}
