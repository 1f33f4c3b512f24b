using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Minus the multinomial log likelihood of zones' figures, given the sum of each family of zones. Figures are multiplied by a
/// weight, so that penalties mean the same in any unit. For one thread at a time.
/// </summary>
internal sealed class ShareLoss(ObservedZone[][] families, double weight) : ILoss
{
    // So many zones' terms stay in the cache.
    private const int ZonesAtOnce = 256;

    // At the coefficients last visited: each family's expected figures, and its zones' mean terms less the family's.
    private readonly (double[] Expected, double[] Departures)[] _last = new (double[], double[])[families.Length];
    private double[]? _visited;

    public double At(double[] coefficients, double[] gradient)
    {
        var size = coefficients.Length;
        var loss = 0.0;
        foreach (var (f, zones) in families.Index())
        {
            if (_last[f].Departures?.Length != zones.Length * size)
                _last[f] = (new double[zones.Length], new double[zones.Length * size]);
            var (expected, departures) = _last[f];
            for (var z = 0; z < zones.Length; z++)
                expected[z] = zones[z].LogAmount(coefficients, departures.AsSpan(z * size, size));

            var largest = expected.Max();
            var logSum = largest + Math.Log(expected.Sum(own => Math.Exp(own - largest)));
            var total = weight * zones.Sum(zone => zone.Figure);
            var mean = new double[size];
            for (var z = 0; z < zones.Length; z++)
            {
                loss -= weight * zones[z].Figure * (expected[z] - logSum);
                expected[z] = total * Math.Exp(expected[z] - logSum);
                TensorPrimitives.MultiplyAdd<double>(departures.AsSpan(z * size, size), expected[z] / total, mean, mean);
            }
            for (var z = 0; z < zones.Length; z++)
            {
                var own = departures.AsSpan(z * size, size);
                TensorPrimitives.Subtract<double>(own, mean, own);
                TensorPrimitives.MultiplyAdd<double>(own, -weight * zones[z].Figure, gradient, gradient);
            }
        }
        _visited = coefficients;
        return loss;
    }

    public double[] Information(double[] coefficients)
    {
        var size = coefficients.Length;
        if (_visited != coefficients)
            At(coefficients, new double[size]);

        var information = new double[size * size];
        var byTerm = new double[size * ZonesAtOnce];
        var allZones = _last.SelectMany(family => Enumerable.Range(0, family.Expected.Length).Select(zone => (family, zone)));
        foreach (var batch in allZones.Chunk(ZonesAtOnce))
        {
            foreach (var (at, ((expected, departures), zone)) in batch.Index())
            {
                var root = Math.Sqrt(expected[zone]);
                for (var i = 0; i < size; i++)
                    byTerm[(i * batch.Length) + at] = root * departures[(zone * size) + i];
            }
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    information[(i * size) + j] += TensorPrimitives.Dot<double>(
                        byTerm.AsSpan(i * batch.Length, batch.Length),
                        byTerm.AsSpan(j * batch.Length, batch.Length)
                    );
                }
            }
        }
        return information;
    }
}
