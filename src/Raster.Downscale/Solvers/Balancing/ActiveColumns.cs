using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>The columns that can hold anything, with the scales that the solver works in.</summary>
internal sealed class ActiveColumns
{
    public ActiveColumns(KernelProblem problem)
    {
        var whole = problem.WholeTotals ?? problem.Totals;
        Source = [.. Enumerable.Range(0, problem.Columns).Where(j => problem.Totals[j] > 0 || problem.Coefficients is not null)];
        Totals = [.. Source.Select(j => problem.Totals[j])];
        Sizes = [.. Source.Select(j => whole[j] > 0 ? whole[j] : 1)];

        var largest = Sizes.DefaultIfEmpty(1).Max();
        Weights = [.. Sizes.Select(size => problem.Weighting == Weighting.Shares ? size / largest : 1)];
        StretchWeight = Count == 0 ? 1 : TensorPrimitives.Dot<double>(Weights, Sizes) / Sizes.Sum();
        AreUniform = problem.Coefficients is null && Weights.All(weight => weight == 1);

        PriorSums = [.. Source.Select(j => problem.Prior[j].Sum())];
        Rates = [.. Source.Select((j, k) => Weights[k] * TypicalCoefficient(problem, j))];
    }

    public int Count => Source.Length;

    /// <summary>Each one's index in the problem.</summary>
    public int[] Source { get; }

    public double[] Totals { get; }

    /// <summary>What errors are relative to.</summary>
    public double[] Sizes { get; }

    /// <summary>c, scaled so that the largest is 1.</summary>
    public double[] Weights { get; }

    /// <summary>The c of a row's stretch: that of an average hectare.</summary>
    public double StretchWeight { get; }

    /// <summary>Whether c and d are 1 throughout, so that the solution is a scaling of rows and columns.</summary>
    public bool AreUniform { get; }

    public double[] PriorSums { get; }

    /// <summary>How fast ln x grows with mu in a typical entry.</summary>
    public double[] Rates { get; }

    private static double TypicalCoefficient(KernelProblem problem, int column)
    {
        if (problem.Coefficients?[column] is not { } d)
            return 1;
        double first = 0,
            second = 0;
        for (var i = 0; i < d.Length; i++)
        {
            first += problem.Prior[column][i] * d[i];
            second += problem.Prior[column][i] * d[i] * d[i];
        }
        return second > 0 ? second / first : 1;
    }
}
