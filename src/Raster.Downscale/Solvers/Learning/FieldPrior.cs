namespace Raster.Downscale.Solvers.Learning;

/// <summary>What a <see cref="FieldRegression"/> assumes before it sees a figure. Spreads are standard deviations of logs.</summary>
/// <param name="Dispersion">The variance of a figure of average size, over its square.</param>
/// <param name="ZoneSpread">That of a zone's own effect, which its neighbours do not share.</param>
/// <param name="SpreadOf">The most that a lattice's knots may have, from its place and its spacing in finest zones' widths.</param>
/// <param name="Steps">How many Newton steps the fit takes.</param>
internal sealed record FieldPrior(double Dispersion, double ZoneSpread, Func<int, double, double> SpreadOf, int Steps)
{
    /// <summary>The most that the slopes may have, for a standard deviation of their covariates.</summary>
    public const double SlopeSpread = 0.1;

    /// <summary>For what the covariates leave unexplained in small zones.</summary>
    public static FieldPrior SmallZones { get; } = new(Dispersion: 0.4, ZoneSpread: 0.3, SpreadOf: (_, _) => 0.4, Steps: 4);

    /// <summary>For a few large zones, whose totals have little noise and tell nothing of fine detail.</summary>
    public static FieldPrior Totals { get; } =
        new(Dispersion: 0.02, ZoneSpread: 0.01, SpreadOf: (place, _) => 0.6 * Math.Pow(0.6, place), Steps: 9) { ShareKept = 0.75 };

    /// <summary>For a few zones and no covariates, where the field is all that there is.</summary>
    public static FieldPrior Surface { get; } =
        new(Dispersion: 0.01, ZoneSpread: 0.001, SpreadOf: (_, spacing) => Math.Min(1, 0.4 * Math.Pow(spacing, 1.5)), Steps: 9);

    /// <summary>The share of the fitted field that is used. One that meets large zones' totals overshoots in their far corners.</summary>
    public double ShareKept { get; init; } = 1;

    /// <summary>
    /// Whether a zone with very little land, such as a city or an islet, is kept from bending the field of all the others.
    /// </summary>
    public bool DiscountsSpecks => ZoneSpread < 0.1;
}
