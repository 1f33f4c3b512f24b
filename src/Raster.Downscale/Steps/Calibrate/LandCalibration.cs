using System.Numerics.Tensors;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Steps.Calibrate;

/// <summary>How a zone's land was shared among classes.</summary>
/// <param name="Shares">Of each piece, indexed [class][piece]; null if it failed or was only checked.</param>
/// <param name="Failure">Why it failed.</param>
/// <param name="Scale">What the totals were multiplied by to fit the land.</param>
/// <param name="EmptyLand">The hectares that no class may take.</param>
internal sealed record CalibratedZone(double[][]? Shares, string? Failure, double Scale, double EmptyLand)
{
    public int Passes { get; init; }

    /// <summary>The largest relative gap between a scaled total and its class's area.</summary>
    public double Error { get; init; }

    public ZoneOutcome ToOutcome(string step, string zone, string subject) =>
        new(step, zone, Failure is null ? ZoneStatus.Solved : ZoneStatus.Failed, Passes, Error)
        {
            Message = Failure is null ? null : $"{subject}: {Failure}",
        };
}

/// <summary>Shares out all of each piece among classes, as near to a prior as their totals in hectares allow.</summary>
internal sealed record LandCalibration(double Rounding, double Tolerance, Workers Workers)
{
    public const double UsualRounding = 0.02;

    // Totals this near to the land fill it.
    private const double Negligible = 1e-9;

    /// <summary>How far each total may be missed, as a share of it.</summary>
    public double Error { get; init; }

    public double ErrorWeight { get; init; } = 1;

    /// <summary>Whether every piece counts the same in the objective, and not every hectare.</summary>
    public bool CountsPieces { get; init; }

    public string Unit { get; init; } = Units.Hectares;

    /// <summary>What to do about classes that cannot get their totals.</summary>
    public required string Advice { get; init; }

    public static void CheckRounding(double rounding, SourceLocation location, ProblemList problems)
    {
        if (rounding is not (>= 0 and < 1))
            problems.Add(location, "'rounding' is a share of the zone's area, from 0 to below 1: write 0.05 for 5%.");
    }

    /// <summary>The note on the zones whose totals were scaled; null if there are none.</summary>
    public static string? ScalingNote(IEnumerable<(string Zone, double Scale)> zones)
    {
        var scaled = zones.Where(zone => Math.Abs(zone.Scale - 1) > 1e-7).OrderByDescending(zone => Math.Abs(zone.Scale - 1)).ToList();
        return scaled.Count == 0
            ? null
            : $"the totals of {Words.Count(scaled.Count, "zone")} were scaled to the area of the land: "
                + $"{Words.List(scaled.Select(zone => $"{zone.Zone} {(zone.Scale > 1 ? "up" : "down")} {Words.Number(Math.Round(100 * Math.Abs(zone.Scale - 1), 5))}%"), 5)}.";
    }

    /// <summary>A class whose total is NaN takes what the others leave. The prior is indexed [class][piece].</summary>
    public CalibratedZone Fit(string[] classes, double[] totals, double[][] prior, double[] areas, bool solve)
    {
        double[] LandOpenTo(Func<double, bool> takes)
        {
            var open = new double[areas.Length];
            foreach (var column in prior.Where((_, j) => takes(totals[j])))
            {
                for (var piece = 0; piece < areas.Length; piece++)
                    open[piece] = column[piece] > 0 ? areas[piece] : open[piece];
            }
            return open;
        }

        var hasFree = Array.Exists(totals, double.IsNaN);
        double[] usable = LandOpenTo(total => total > 0),
            land = hasFree ? LandOpenTo(total => total != 0) : usable;
        double sum = totals.Where(total => total > 0).Sum(),
            room = usable.Sum(),
            empty = areas.Zip(land, (area, open) => area - open).Sum();
        var fills = !hasFree || sum >= room * (1 - Negligible);
        foreach (var size in fills ? (double[])[room, hasFree || !totals.Contains(0) ? room : LandOpenTo(_ => true).Sum()] : [])
        {
            if (Math.Abs(sum - size) > (Rounding + Negligible) * size)
                return new CalibratedZone(null, Mismatch(sum, size, areas.Sum() - size), 1, empty);
        }

        // Totals that need all the land open to them leave none of it to the others, which the solver would only approach.
        if (fills && Error == 0)
        {
            prior =
            [
                .. prior.Select(
                    (column, j) => double.IsNaN(totals[j]) ? [.. column.Zip(usable, (value, open) => open > 0 ? 0 : value)] : column
                ),
            ];
        }
        var scale = fills && sum > 0 ? room / sum : 1;
        var targets = Array.ConvertAll(totals, total => total * scale);
        var balancer = new LandBalancer(
            targets,
            prior,
            CountsPieces ? [.. prior.Select(_ => areas)] : null,
            CountsPieces ? Array.ConvertAll(land, area => area > 0 ? 1.0 : 0) : land,
            Tolerance,
            Workers,
            Error > 0 ? new ErrorTerms(Array.ConvertAll(targets, target => target > 0 ? Error * target : 0), ErrorWeight) : null
        );
        var zone = new CalibratedZone(null, OutOfReach(balancer.TargetsOutOfReach(), classes, targets), scale, empty);
        return zone.Failure is null && solve ? Finish(zone, balancer.Solve(), targets, areas) : zone;
    }

    private CalibratedZone Finish(CalibratedZone zone, LandBalance balance, double[] targets, double[] areas)
    {
        zone = zone with { Passes = balance.Passes, Error = balance.Error };
        if (balance.Values is not { } shares)
        {
            return zone with
            {
                Failure = balance.TargetsClash
                    ? $"each total fits the land open to it, but not all do together. {Advice}"
                    : $"after {balance.Passes} passes a total is still off by {Words.Value(balance.Error)} of its size. "
                        + "Try a larger 'tolerance'.",
            };
        }

        foreach (var column in shares)
        {
            for (var piece = 0; piece < column.Length; piece++)
                column[piece] = Math.Min(1, CountsPieces ? column[piece] : column[piece] / areas[piece]);
        }
        var gaps = targets
            .Zip(shares)
            .Where(own => own.First > 0)
            .Select(own => Math.Abs((TensorPrimitives.Dot<double>(own.Second, areas) / own.First) - 1));
        return zone with { Shares = shares, Error = gaps.DefaultIfEmpty(0).Max() };
    }

    private string Mismatch(double sum, double land, double empty) =>
        Rounding == 0 && empty > Negligible * land
            ? $"the totals need all {Words.Number(land + empty)} {Unit}, "
                + $"but {Words.Number(empty)} {Unit} are closed to every one of them. {Advice}"
            : $"the totals add up to {Words.Number(sum)} {Unit}, but the land is {Words.Number(land)} {Unit}"
                + (empty > Negligible * land ? $", not counting {Words.Number(empty)} {Unit} that are closed to them" : "")
                + $". {(land > 0 ? $"That is a gap of {Words.Percent(Math.Abs((sum / land) - 1))}, and only" : "Only")} up to "
                + $"{Words.Percent(Rounding)} is scaled away. "
                + (sum < land ? "Name a 'remainder' to take the land left over, " : "Check that no land is counted twice, ")
                + "check the table's 'unit', or raise 'rounding'."
                + (empty > Negligible * land && sum > land ? $" {Advice}" : "");

    private string? OutOfReach(OutOfReach[] misses, string[] classes, double[] targets) =>
        misses.Length == 0
            ? null
            : string.Join(
                "; ",
                misses.Select(miss =>
                    $"{classes[miss.Column]} needs {Words.Number(targets[miss.Column])} {Unit}, but "
                    + (
                        targets[miss.Column] > miss.Most
                            ? $"only {Words.Number(miss.Most)} {Unit} are open to it"
                            : $"{Words.Number(miss.Least)} {Unit} are open to it alone"
                    )
                )
            ) + $". {Advice}";
}
