using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Markov;

/// <summary>
/// One block of Howitt and Reynaud's programme 8 to 12, with the minus sign that equation 8 lacks. It finds the T of greatest
/// entropy, with rows that add up to 1, for which after[t][c] = sum_a before[t][a] T[a][c] + an error. The dual is minimised by damped
/// Newton steps; the multipliers of two columns meet only through those of the rows, and are eliminated column by column.
/// </summary>
/// <param name="before">Indexed [time][a].</param>
/// <param name="after">Indexed [time][c].</param>
/// <param name="supports">Those of T.</param>
/// <param name="errors">Those of the errors, in units of the scales.</param>
/// <param name="scales">For each c.</param>
internal sealed class EntropyBlock(double[][] before, double[][] after, Supports supports, Supports errors, double[] scales)
{
    private const int MostSteps = 300;
    private const double Tolerance = 1e-7;

    private int Times => before.Length;

    private int Size => scales.Length;

    /// <summary>T, or null if the errors' supports are too narrow for any.</summary>
    public double[][]? Solve()
    {
        var point = Evaluate(new double[(Times + 1) * Size]);
        var damping = 1e-3;

        // An entropy is never negative, so a dual below 0 proves that there is no solution.
        for (var step = 0; step < MostSteps && point.Value >= 0; step++)
        {
            if (point.Error <= Tolerance)
                return point.Transitions;
            var next = Step(point, damping) is { } moved ? Evaluate(moved) : null;
            var isBetter = next is not null && (next.Value < point.Value || (next.Value < point.Value + 1e-9 && next.Error < point.Error));
            if (isBetter)
            {
                point = next!;
                damping = Math.Max(1e-16, damping / 5);
            }
            else
            {
                damping *= 8;
            }
        }
        return null;
    }

    /// <summary>Multipliers stand at [c * times + t] for the observations, followed by one for each row.</summary>
    private Point Evaluate(double[] at)
    {
        var gaps = new double[at.Length];
        var errorRates = new double[Times * Size];
        double[][] transitions = [.. scales.Select(_ => new double[Size])];
        double[][] rates = [.. scales.Select(_ => new double[Size])];
        double value = 0;
        for (var a = 0; a < Size; a++)
        {
            var row = (Times * Size) + a;
            gaps[row] = -1;
            value -= at[row];
            for (var c = 0; c < Size; c++)
            {
                var tilt = at[row];
                for (var t = 0; t < Times; t++)
                    tilt += before[t][a] * at[(c * Times) + t];
                var (logSum, mean, variance) = supports.At(tilt);
                transitions[a][c] = mean;
                rates[c][a] = variance;
                value += logSum;
                gaps[row] += mean;
                for (var t = 0; t < Times; t++)
                    gaps[(c * Times) + t] += before[t][a] * transitions[a][c];
            }
        }
        for (var i = 0; i < errorRates.Length; i++)
        {
            var (c, t) = Math.DivRem(i, Times);
            var (logSum, mean, variance) = errors.At(at[i] * scales[c]);
            value = value + logSum - (at[i] * after[t][c]);
            gaps[i] = gaps[i] + (scales[c] * mean) - after[t][c];
            errorRates[i] = scales[c] * scales[c] * variance;
        }

        double UnitOf(int gap) => gap < errorRates.Length ? 1000 * scales[gap / Times] * errors.Points[^1] : 1;
        var error = gaps.Select((gap, i) => Math.Abs(gap) / UnitOf(i)).Max();
        return new Point(at, value, gaps, transitions, rates, errorRates, error);
    }

    private double[]? Step(Point point, double damping)
    {
        var schur = new double[Size * Size];
        var rowSteps = point.Gaps[^Size..];
        var columns = new Cholesky[Size];
        for (var c = 0; c < Size; c++)
        {
            if (Cholesky.Of(CurvatureOf(point, c, damping), Times) is not { } factor)
                return null;

            double[][] links = [.. point.Rates[c].Select((rate, a) => Array.ConvertAll(before, shares => shares[a] * rate))];
            var gaps = point.Gaps[(c * Times)..((c + 1) * Times)];
            factor.Whiten(gaps);
            for (var a = 0; a < Size; a++)
            {
                factor.Whiten(links[a]);
                rowSteps[a] -= TensorPrimitives.Dot<double>(links[a], gaps);
                schur[a * (Size + 1)] += point.Rates[c][a] + damping;
                for (var b = 0; b <= a; b++)
                    schur[(a * Size) + b] -= TensorPrimitives.Dot<double>(links[a], links[b]);
            }
            columns[c] = factor;
        }
        if (Cholesky.Of(schur, Size) is not { } rows)
            return null;

        rows.Solve(rowSteps);
        var steps = columns.SelectMany(
            (column, c) =>
            {
                double[] own =
                [
                    .. before.Select(
                        (shares, t) =>
                            point.Gaps[(c * Times) + t] - shares.Select((share, a) => share * point.Rates[c][a] * rowSteps[a]).Sum()
                    ),
                ];
                column.Solve(own);
                return own;
            }
        );
        return [.. point.At.Zip(steps.Concat(rowSteps), (at, step) => at - step)];
    }

    /// <summary>Damping counts as more variance in every unknown, which keeps it in scale with each multiplier.</summary>
    private double[] CurvatureOf(Point point, int c, double damping)
    {
        var matrix = new double[Times * Times];
        var weighted = new double[Size];
        for (var t = 0; t < Times; t++)
        {
            for (var a = 0; a < Size; a++)
                weighted[a] = before[t][a] * (point.Rates[c][a] + damping);
            for (var u = 0; u <= t; u++)
                matrix[(t * Times) + u] = TensorPrimitives.Dot<double>(weighted, before[u]);
            matrix[t * (Times + 1)] += point.ErrorRates[(c * Times) + t] + (damping * Math.Pow(scales[c] * errors.Points[^1], 2));
        }
        return matrix;
    }

    private sealed record Point(
        double[] At,
        double Value,
        double[] Gaps,
        double[][] Transitions,
        double[][] Rates,
        double[] ErrorRates,
        double Error
    );
}
