using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Minus the multinomial log likelihood of zones' figures, given the sum of each family of zones. Figures are multiplied by a
/// weight, so that penalties mean the same in any unit. For one thread at a time.
/// </summary>
internal sealed class ShareLoss(ObservedZone[][] families, double weight) : ILoss
{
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

            var logSum = LogSum(expected);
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

    /// <summary>The loss alone, which takes half the time.</summary>
    public double At(double[] coefficients)
    {
        var loss = 0.0;
        foreach (var zones in families)
        {
            var logs = Array.ConvertAll(zones, zone => zone.LogAmount(coefficients, []));
            var logSum = LogSum(logs);
            for (var z = 0; z < zones.Length; z++)
                loss -= weight * zones[z].Figure * (logs[z] - logSum);
        }
        return loss;
    }

    /// <summary>The loss of a fit that meets every figure.</summary>
    public double Least() =>
        families.Sum(zones =>
        {
            var total = zones.Sum(zone => zone.Figure);
            return -weight * zones.Where(zone => zone.Figure > 0).Sum(zone => zone.Figure * Math.Log(zone.Figure / total));
        });

    public double[] Information(double[] coefficients)
    {
        var size = coefficients.Length;
        if (_visited != coefficients)
            At(coefficients, new double[size]);

        var information = new CrossProducts(size);
        foreach (var (expected, departures) in _last)
        {
            for (var zone = 0; zone < expected.Length; zone++)
                information.Add(departures.AsSpan(zone * size, size), expected[zone]);
        }
        return information.Finish();
    }

    private static double LogSum(double[] logs)
    {
        var largest = logs.Max();
        return largest + Math.Log(logs.Sum(own => Math.Exp(own - largest)));
    }
}
