using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Steps.Calibrate;

namespace Raster.Downscale.Steps.Markov;

internal enum Transitions
{
    /// <summary>The region's, tilted towards each district's own crops.</summary>
    Local,

    /// <summary>The region's in every district, as the paper has it.</summary>
    Regional,

    /// <summary>No chain: the surveys' shares, fitted to each year's totals.</summary>
    Proportional,
}

internal enum StateWeighting
{
    /// <summary>Every state of every district counts the same, as in the paper.</summary>
    States,
    Area,
}

internal sealed record MarkovSettings : Settings
{
    [Amounts]
    public required Text Totals { get; init; }

    [Amounts]
    public required Text History { get; init; }

    [Amounts]
    public Text? Sizes { get; init; }

    public Text? Time { get; init; }

    public int Order { get; init; } = 2;

    /// <summary>The first and last year that the regional chain is fitted to.</summary>
    public Text[]? Fit { get; init; }

    public Transitions Transitions { get; init; }

    public StateWeighting Weighting { get; init; }

    public double Error { get; init; }

    public double[] Supports { get; init; } = [0, 0.5, 1];

    /// <summary>In standard deviations.</summary>
    public double[] ErrorSupports { get; init; } = [-3, 0, 3];

    /// <summary>A table by district and crop, or a block of districts with lists of crops.</summary>
    public YamlValue? Forbidden { get; init; }

    /// <summary>A table by <c>from</c> and <c>to</c>.</summary>
    public Text? Prior { get; init; }

    public double Rounding { get; init; } = LandCalibration.UsualRounding;

    public double Tolerance { get; init; } = 1e-7;

    internal void CheckNumbers(ProblemList problems)
    {
        static bool Rises(double[] points) => points.Length > 1 && points.Zip(points.Skip(1)).All(pair => pair.First < pair.Second);

        Tolerances.Check(Tolerance, LocationOf("tolerance"), problems);
        Tolerances.CheckError(Error, LocationOf("error"), problems);
        LandCalibration.CheckRounding(Rounding, LocationOf("rounding"), problems);
        if (Order < 1)
            problems.Add(LocationOf("order"), "'order' is how many past years a crop depends on, and must be 1 or more.");
        if (!Rises(Supports) || Supports is not [0, .., 1])
            problems.Add(LocationOf("supports"), "'supports' must rise from 0 to 1, as in [0, 0.5, 1].");
        if (!Rises(ErrorSupports) || ErrorSupports is not [< 0, .., > 0])
            problems.Add(LocationOf("error_supports"), "'error_supports' must rise from below 0 to above 0, as in [-3, 0, 3].");

        var chainKey = Array.Find(["prior", "fit", "supports", "error_supports", "weighting"], Given.ContainsKey);
        if (Transitions == Transitions.Proportional && chainKey is not null)
            problems.Add(LocationOf(chainKey), $"transitions: proportional uses no chain, so it takes no '{chainKey}'.");
    }
}
