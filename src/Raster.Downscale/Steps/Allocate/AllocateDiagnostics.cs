using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Puts one zone's result into words: what did not fit, by how much, and which settings would help. Amounts are of land.</summary>
internal sealed class AllocateDiagnostics(
    string step,
    AllocateSettings settings,
    AllocateInputs inputs,
    ZoneProblem zone,
    List<PieceGaps> missing
)
{
    private string Land => Amount(zone.Land) + (inputs.Intensities is null ? "" : " of physical area");

    private string Subject => zone.Root.Label + inputs.Separate.Suffix(zone.Group);

    public ZoneOutcome Tell(AllocationResult result) =>
        result.Status switch
        {
            AllocationStatus.Solved => Outcome(ZoneStatus.Solved, result),
            AllocationStatus.Relaxed when result.Factors is not null => Intensified(result, "placed"),
            AllocationStatus.Relaxed => Relaxed(result, result.Infeasibility!.Violation, result.TotalExcess, "placed"),
            AllocationStatus.Shortfall => Short(result),
            AllocationStatus.Infeasible => Failed(result, result.Infeasibility!),
            _ => Outcome(ZoneStatus.Failed, result) with
            {
                Message =
                    $"{Subject}: after {result.Passes} passes a total is still off by {Words.Value(result.Error)} of its size. "
                    + "Try a larger 'tolerance', weighting: area, or a prior that spans fewer orders of magnitude.",
            },
        };

    /// <summary>What a run would make of the zone.</summary>
    public ZoneOutcome Foresee(Allocator allocator)
    {
        var infeasibility = allocator.FindInfeasibility();
        var unsolved = new AllocationResult(AllocationStatus.Infeasible, 0, 0);
        if (infeasibility is null)
            return Outcome(ZoneStatus.Solved, unsolved);

        var excess = Caps(infeasibility.Violation).SkipLast(1).Max(cap => cap.Size);
        if (settings.Infeasible == WhenInfeasible.Intensify && infeasibility.CanBeRelaxed)
        {
            var (factors, remaining) = allocator.ForeseeIntensified();
            return Intensified(unsolved with { Factors = factors, Infeasibility = remaining, TotalExcess = excess }, "will be placed");
        }
        return settings.Infeasible switch
        {
            WhenInfeasible.Relax when infeasibility.CanBeRelaxed => Relaxed(unsolved, infeasibility.Violation, excess, "will be placed"),
            WhenInfeasible.Shortfall => Outcome(ZoneStatus.Shortfall, unsolved) with
            {
                Shortfall = infeasibility.Missing,
                Message = $"{Subject}: of {Land}, {Amount(infeasibility.Missing)} will not be placed",
            },
            _ => Failed(unsolved, infeasibility),
        };
    }

    private static (double Size, string Where, string Setting)[] Caps(Violation violation) =>
        [
            (violation.OverCapacity, "over capacity", "'capacity'"),
            (violation.OverPool, "over a pool's capacity", "the 'pools'"),
            (violation.OverLimit, "over limit", "'limit'"),
            (violation.OnZeroPrior, "where the prior is 0", "'prior'"),
        ];

    private ZoneOutcome Outcome(ZoneStatus status, AllocationResult result) =>
        new(step, zone.Root.Level.Ids[zone.Root.Zone], status, result.Passes, result.Error) { Keys = inputs.Separate.ValuesOf(zone.Group) };

    private ZoneOutcome Relaxed(AllocationResult result, Violation violation, double excess, string placed) =>
        Outcome(ZoneStatus.Relaxed, result) with
        {
            Excess = excess,
            OverCapacity = violation.OverCapacity,
            OverPool = violation.OverPool,
            OverLimit = violation.OverLimit,
            OnZeroPrior = violation.OnZeroPrior,
            Message = $"{Subject}: of {Land}, {placed} {Describe(violation)}",
        };

    /// <summary>A zone counts as relaxed if raising its capacity was not enough.</summary>
    private ZoneOutcome Intensified(AllocationResult result, string placed)
    {
        var harvests = new ImpliedHarvests(inputs, zone, result.Factors!);
        var violation = result.Infeasibility?.Violation;
        if (!harvests.Any)
            return violation is null ? Outcome(ZoneStatus.Solved, result) : Relaxed(result, violation, result.TotalExcess, placed);

        var message = $"{Subject}: {Land} imply {harvests.Describe()}";
        if (violation is null)
            return harvests.AddTo(Outcome(ZoneStatus.Intensified, result)) with { Excess = result.TotalExcess, Message = message };

        // A factor that just fits leaves rounding over capacity, which is no sign of land without any.
        if (violation.OverCapacity <= settings.Tolerance * zone.Land)
            violation = violation with { OverCapacity = 0 };
        return harvests.AddTo(Relaxed(result, violation, result.TotalExcess, placed)) with
        {
            Message = $"{message}; even so, {placed} {Describe(violation)}",
        };
    }

    private ZoneOutcome Short(AllocationResult result)
    {
        var unplaced = result.Unplaced!;
        var byKey =
            inputs.Systems.Keys.Names.Length == 0
                ? null
                : unplaced
                    .Index()
                    .GroupBy(
                        cell => inputs.Systems.Keys.Label(zone.Combinations[cell.Index % zone.Combinations.Length]),
                        (label, cells) => (label, Land: cells.Sum(cell => cell.Item))
                    )
                    .Where(key => key.Land > 0)
                    .OrderByDescending(key => key.Land)
                    .ToDictionary();
        return Outcome(ZoneStatus.Shortfall, result) with
        {
            Error = zone.Shape.AddUp(unplaced).Zip(zone.Shape.Totals, (rest, total) => rest / total).Append(result.Error).Max(),
            Shortfall = unplaced.Sum(),
            Unplaced = byKey,
            Message =
                $"{Subject}: of {Land}, {Amount(unplaced.Sum())} not placed"
                + (byKey is null ? "" : $" ({Words.List(byKey.Select(entry => $"{entry.Key} {Words.Number(entry.Value)}"), 3)})"),
        };
    }

    private ZoneOutcome Failed(AllocationResult result, Infeasibility infeasibility)
    {
        var labels = infeasibility
            .Totals.OrderByDescending(total => zone.Shape.Totals[total])
            .Select(total => zone.Labels[total])
            .Where(label => label.Length > 0)
            .ToList();
        var gaps = missing
            .GroupBy(gap => gap.Input.Input.Role, (role, own) => (role, Share: (double)own.Sum(gap => gap.InAnyKey) / zone.Shape.Rows))
            .Where(input => input.Share > 0.5)
            .Select(input =>
                $" The {input.role} is missing in {Words.Percent(Math.Min(1, input.Share))} of this zone: check that its rasters cover it."
            );
        var intensify =
            infeasibility.Violation.OverCapacity > 0 && settings.Capacity is not null
                ? " If fields give more than one harvest a year, set infeasible: intensify."
                : "";
        var advice = infeasibility.CanBeRelaxed
            ? $"To fit, the least would be {Describe(infeasibility.Violation)}. Set infeasible: relax to allow that, or infeasible: "
                + "shortfall to place what fits, "
                + $"or raise {string.Join(" and ", Broken(infeasibility.Violation).Select(cap => cap.Setting))}.{intensify}"
            : $"Even with every other cap lifted, the zone's totals are {Amount(infeasibility.Violation.OverCeiling)} over the ceiling. "
                + "Check the table's unit, raise 'ceiling', or set infeasible: shortfall to place what fits.";
        return Outcome(ZoneStatus.Failed, result) with
        {
            Shortfall = infeasibility.Missing,
            Message =
                $"{Subject}: {Amount(infeasibility.Wanted)}{(labels.Count > 0 ? $" of {Words.List(labels)}" : "")} do not fit; "
                + $"{Amount(infeasibility.Missing)} are left with no room.{string.Concat(gaps)} {advice}",
        };
    }

    /// <summary>Leaves out what is mere rounding beside the largest.</summary>
    private IEnumerable<(double Size, string Where, string Setting)> Broken(Violation violation) =>
        Caps(violation).Where(cap => cap.Size >= Math.Min(1e-9 * zone.Land, Caps(violation).Max(other => other.Size)));

    private string Describe(Violation violation) => string.Join(", ", Broken(violation).Select(cap => $"{Amount(cap.Size)} {cap.Where}"));

    private string Amount(double amount) =>
        $"{Words.Number(amount)} {(inputs.Totals.Unit.IsCertain ? inputs.Totals.Unit.Label : "")}".TrimEnd();
}
