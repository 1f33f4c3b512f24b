using System.Numerics.Tensors;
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

    public string Unit { get; init; } = "ha";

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
        if (scaled.Count == 0)
            return null;

        static string Change(double scale) => $"{(scale > 1 ? "up" : "down")} {Words.Number(Math.Round(100 * Math.Abs(scale - 1), 5))}%";
        var changes = Words.List(scaled.Select(zone => $"{zone.Zone} {Change(zone.Scale)}"), 5);
        return $"the totals of {Words.Count(scaled.Count, "zone")} were scaled to the area of the land: {changes}.";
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
                {
                    if (column[piece] > 0)
                        open[piece] = areas[piece];
                }
            }
            return open;
        }

        var hasFree = Array.Exists(totals, double.IsNaN);
        var usable = LandOpenTo(total => total > 0);
        var land = hasFree ? LandOpenTo(total => total != 0) : usable;
        var sum = totals.Where(total => total > 0).Sum();
        var room = usable.Sum();
        var empty = areas.Zip(land, (area, open) => area - open).Sum();
        var fills = !hasFree || sum >= room * (1 - Negligible);
        if (fills)
        {
            // With no free class, land that is open only to classes with a total of 0 must be accounted for too.
            double[] sizes = !hasFree && totals.Contains(0) ? [room, LandOpenTo(_ => true).Sum()] : [room];
            foreach (var size in sizes)
            {
                if (Math.Abs(sum - size) > (Rounding + Negligible) * size)
                    return new CalibratedZone(null, Mismatch(sum, size, areas.Sum() - size), 1, empty);
            }
        }

        // Totals that need all the land open to them leave none of it to the others, which the solver would only approach.
        if (fills && Error == 0)
        {
            double[] OnlyOnSpareLand(double[] column) => [.. column.Zip(usable, (value, open) => open > 0 ? 0 : value)];
            prior = [.. prior.Select((column, j) => double.IsNaN(totals[j]) ? OnlyOnSpareLand(column) : column)];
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

    private string Mismatch(double sum, double land, double closed)
    {
        var hasClosed = closed > Negligible * land;
        if (Rounding == 0 && hasClosed)
            return $"the totals need all {Area(land + closed)}, but {Area(closed)} are closed to every one of them. {Advice}";

        var notCounting = hasClosed ? $", not counting {Area(closed)} that are closed to them" : "";
        var only = land > 0 ? $"That is a gap of {Words.Percent(Math.Abs((sum / land) - 1))}, and only" : "Only";
        var remedy = sum < land ? "Name a 'remainder' to take the land left over" : "Check that no land is counted twice";
        var message =
            $"the totals add up to {Area(sum)}, but the land is {Area(land)}{notCounting}. "
            + $"{only} up to {Words.Percent(Rounding)} is scaled away. {remedy}, check the table's 'unit', or raise 'rounding'.";
        return hasClosed && sum > land ? $"{message} {Advice}" : message;
    }

    private string? OutOfReach(OutOfReach[] misses, string[] classes, double[] targets)
    {
        string Describe(OutOfReach miss)
        {
            var target = targets[miss.Column];
            var reach = target > miss.Most ? $"only {Area(miss.Most)} are open to it" : $"{Area(miss.Least)} are open to it alone";
            return $"{classes[miss.Column]} needs {Area(target)}, but {reach}";
        }

        return misses.Length == 0 ? null : $"{string.Join("; ", misses.Select(Describe))}. {Advice}";
    }

    private string Area(double amount) => $"{Words.Number(amount)} {Unit}";
}
