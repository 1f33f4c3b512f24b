namespace Raster.Downscale.Solvers.Balancing;

/// <summary>The scales that the solver works in. Totals of 0 and free ones have no multiplier, and take no part in the search.</summary>
internal sealed class Scales
{
    private const int MostFittingRounds = 200;
    private const int RowsWorthSharing = 20_000;

    /// <summary><paramref name="problem"/> is any of the chunks, for what they all share.</summary>
    public Scales(Chunks<KernelProblem> chunks, KernelProblem problem, Workers workers)
    {
        var margins = problem.Margins;
        Sought = [.. Enumerable.Range(0, problem.Totals.Length).Where(total => problem.Totals[total] > 0)];
        Weights = NormalisedWeights(problem);
        SlackWeight = problem.Weights is null || Weights.Length == 0 ? 1 : Weights.Sum(weight => weight * weight) / Weights.Sum();
        AreUniform = problem.Coefficients is null && Weights.All(weight => weight == 1);

        var cells = margins.First.Length;
        var sums = chunks.Sum(workers, (chunk, _) =>
            [
                .. chunk.Margins.CellSums(chunk.Prior, chunk.Rows > RowsWorthSharing ? workers : null),
                .. chunk.Coefficients is null ? [] : Moments(chunk),
            ]
        );
        PriorSums = sums[..cells];
        var counted = problem.Coefficients is null ? PriorSums : sums[cells..^cells];
        var squared = problem.Coefficients is null ? PriorSums : sums[^cells..];
        PriorTargets = PriorSums;
        if (problem.FitsPrior)
        {
            double[] fitted = [.. counted];
            margins.Fit(fitted, problem.Totals, MostFittingRounds);
            PriorTargets =
            [
                .. fitted.Select((amount, cell) => counted[cell] > 0 ? amount * (PriorSums[cell] / counted[cell]) : PriorSums[cell]),
            ];
        }

        Rates = new double[problem.Totals.Length];
        foreach (var layer in margins.Layers)
        {
            foreach (var (cell, total) in layer.Index().Where(entry => entry.Item != Margins.None))
            {
                var meanCoefficient = counted[cell] > 0 ? squared[cell] / counted[cell] : 1;
                Rates[total] = Math.Max(Rates[total], Weights[cell % problem.Columns] * meanCoefficient);
            }
        }
        Rates.AsSpan().Replace(0, 1);
    }

    /// <summary>The totals that have a multiplier.</summary>
    public int[] Sought { get; }

    /// <summary>c, scaled so that the largest is 1.</summary>
    public double[] Weights { get; }

    /// <summary>The c of a row's slack: that of an average hectare.</summary>
    public double SlackWeight { get; }

    /// <summary>Whether c and d are 1 throughout, so that the solution is a scaling of rows and columns.</summary>
    public bool AreUniform { get; }

    /// <summary>What the prior adds up to in each cell of the margins.</summary>
    public double[] PriorSums { get; }

    /// <summary>What it is scaled to there.</summary>
    public double[] PriorTargets { get; }

    /// <summary>For each total, how fast ln x grows with its multiplier in a typical entry.</summary>
    public double[] Rates { get; }

    private static double[] NormalisedWeights(KernelProblem problem)
    {
        var largest = problem.Weights?.DefaultIfEmpty(1).Max() ?? 1;
        var weights = new double[problem.Columns];
        for (var j = 0; j < weights.Length; j++)
        {
            var given = problem.Weights?[j] ?? 0;
            weights[j] = given > 0 ? given / largest : 1;
        }
        return weights;
    }

    /// <summary>Each cell's sum of q d, and then each one's of q d d.</summary>
    private static double[] Moments(KernelProblem problem)
    {
        var counted = new double[problem.Margins.First.Length];
        var squared = new double[counted.Length];
        for (var cell = 0; cell < counted.Length; cell++)
        {
            if (problem.Margins.First[cell] == Margins.None)
                continue;
            var q = problem.Margins.EntriesOf(cell, problem.Prior);
            var d = problem.Margins.EntriesOf(cell, problem.Coefficients!);
            for (var i = 0; i < q.Length; i++)
            {
                counted[cell] += q[i] * d[i];
                squared[cell] += q[i] * d[i] * d[i];
            }
        }
        return [.. counted, .. squared];
    }
}
