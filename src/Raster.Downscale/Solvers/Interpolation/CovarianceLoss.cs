using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>Minus the normal log likelihood of some residuals (Keyzer's equation 2.3), by the numbers of a covariance.</summary>
internal sealed class CovarianceLoss(Conditioning conditioning, CovarianceForm form, double[] residuals, double[] noise, Workers workers)
    : ILoss
{
    private (double[] At, double[][] Gradients, double[] ByEntry)? _last;

    public double At(double[] coefficients, double[] gradient)
    {
        if (Array.Exists(coefficients[form.FirstRange..], number => Math.Abs(number) > 30))
            return double.PositiveInfinity;

        var covariance = form.ToCovariance(coefficients);
        var correlations = conditioning.Correlations(covariance, workers);
        var blocks = workers.Map(conditioning.Blocks.Length, index =>
            Of(conditioning.Blocks[index], coefficients, covariance, correlations)
        );
        var byEntry = new double[covariance.Nugget.Length * (1 + form.Structures)];
        foreach (var block in blocks)
        {
            TensorPrimitives.Add<double>(gradient, block.Gradient, gradient);
            TensorPrimitives.Add<double>(byEntry, block.ByEntry, byEntry);
        }
        _last = (coefficients, Array.ConvertAll(blocks, block => block.Gradient), byEntry);
        return blocks.Sum(block => block.Loss);
    }

    /// <summary>The blocks' gradients are uncorrelated, so their outer products add up to the information.</summary>
    public double[] Information(double[] coefficients)
    {
        var size = coefficients.Length;
        if (_last?.At != coefficients)
            At(coefficients, new double[size]);

        var information = new double[size * size];
        foreach (var gradient in _last!.Value.Gradients)
        {
            for (var i = 0; i < size; i++)
            {
                TensorPrimitives.MultiplyAdd<double>(
                    gradient,
                    gradient[i],
                    information.AsSpan(i * size, size),
                    information.AsSpan(i * size, size)
                );
            }
        }
        form.AddCurvatureOfRoots(_last.Value.ByEntry, information);
        return information;
    }

    private (double Loss, double[] Gradient, double[] ByEntry) Of(
        ConditionedBlock block,
        double[] numbers,
        Covariance covariance,
        Correlation[] correlations
    )
    {
        var size = block.Members.Length;
        var gradient = new double[numbers.Length];
        var byEntry = new double[covariance.Nugget.Length * (1 + form.Structures)];
        if (conditioning.Factor(block, covariance, correlations, noise) is not { } factor)
            return (double.PositiveInfinity, gradient, byEntry);

        // The loss's derivative by the block's covariance is (sum of u u' - after after' + before before') / 2, where the u are the
        // rows of the inverse factor that belong to the block's own observations.
        var white = Array.ConvertAll(block.Members, index => residuals[index]);
        factor.Whiten(white);
        double[] before = [.. white[..block.Given], .. new double[size - block.Given]];
        factor.Unwind(before);
        var loss = 0.0;
        double[] after = [.. before];
        var rows = new List<double[]>();
        for (var own = block.Given; own < size; own++)
        {
            rows.Add(factor.RowOfInverse(own));
            loss += (white[own] * white[own] / 2) - Math.Log(rows[^1][own]);
            TensorPrimitives.MultiplyAdd<double>(rows[^1], white[own], after, after);
        }

        var slopes = new double[size];
        for (var i = 0; i < size; i++)
        {
            TensorPrimitives.Multiply<double>(before, before[i], slopes);
            TensorPrimitives.MultiplyAdd<double>(after, -after[i], slopes, slopes);
            foreach (var row in rows)
                TensorPrimitives.MultiplyAdd<double>(row, row[i], slopes, slopes);
            slopes[i] /= 2;
            AddRow(block, i, slopes, covariance, correlations, byEntry, gradient);
        }
        form.ChainToRoots(byEntry, numbers, gradient);
        return (loss, gradient, byEntry);
    }

    private void AddRow(
        ConditionedBlock block,
        int i,
        double[] slopes,
        Covariance covariance,
        Correlation[] correlations,
        double[] byEntry,
        double[] gradient
    )
    {
        var evidence = conditioning.Evidence;
        var count = form.Structures;
        var entries = covariance.Nugget.Length;
        var row = evidence.All[block.Members[i]];
        var pairs = block.Pairs.AsSpan(i * (i + 1) / 2, i + 1);
        for (var s = 0; s < count; s++)
        {
            var sill = covariance.Structures[s].Sill;
            double byRange = 0,
                byStretch = 0,
                byShear = 0;
            for (var j = 0; j <= i; j++)
            {
                var column = evidence.All[block.Members[j]];
                var own = correlations[(pairs[j] * count) + s];
                var entry = (row.Variable * covariance.Variables) + column.Variable;
                if (s == 0 && row.Support == column.Support)
                    byEntry[entry] += slopes[j] * evidence.Supports[row.Support].NuggetShare;
                byEntry[((1 + s) * entries) + entry] += slopes[j] * own.Value;
                var weight = slopes[j] * sill[entry];
                byRange += weight * own.ByRange;
                byStretch += weight * own.ByStretch;
                byShear += weight * own.ByShear;
            }
            gradient[form.FirstRange + s] += byRange;
            if (form.HasDirection)
            {
                gradient[^2] += byStretch;
                gradient[^1] += byShear;
            }
        }
    }
}
