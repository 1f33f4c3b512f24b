using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Puts one zone's result into words: what did not fit, by how much, and which settings would help. Amounts are of land.</summary>
internal sealed class OutcomeTeller(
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
            AllocationStatus.Relaxed => Relaxed(result, result.Misfit!.Breach, result.TotalExcess, "placed"),
            AllocationStatus.Shortfall => Short(result),
            AllocationStatus.Infeasible => Failed(result, result.Misfit!),
            _ => Outcome(ZoneStatus.Failed, result) with
            {
                Message =
                    $"{Subject}: after {result.Passes} passes a total is still off by {Words.Value(result.Error)} of its size. "
                    + "Try a larger 'tolerance', weighting: area, or a prior that spans fewer orders of magnitude.",
            },
        };

    /// <summary>What a run would make of a zone with this misfit, or with none.</summary>
    public ZoneOutcome Foresee(Misfit? misfit)
    {
        var unsolved = new AllocationResult(AllocationStatus.Infeasible, 0, 0);
        if (misfit is null)
            return Outcome(ZoneStatus.Solved, unsolved);
        return settings.Infeasible switch
        {
            WhenInfeasible.Relax when misfit.CanBeRelaxed => Relaxed(
                unsolved,
                misfit.Breach,
                Caps(misfit.Breach).SkipLast(1).Max(cap => cap.Size),
                "will be placed"
            ),
            WhenInfeasible.Shortfall => Outcome(ZoneStatus.Shortfall, unsolved) with
            {
                Shortfall = misfit.Missing,
                Message = $"{Subject}: of {Land}, {Amount(misfit.Missing)} will not be placed",
            },
            _ => Failed(unsolved, misfit),
        };
    }

    private static (double Size, string Where, string Setting)[] Caps(Breach breach) =>
        [
            (breach.OverCapacity, "over capacity", "'capacity'"),
            (breach.OverPool, "over a pool's capacity", "the 'pools'"),
            (breach.OverLimit, "over limit", "'limit'"),
            (breach.OnZeroPrior, "where the prior is 0", "'prior'"),
        ];

    private ZoneOutcome Outcome(ZoneStatus status, AllocationResult result) =>
        new(step, zone.Root.Level.Ids[zone.Root.Zone], status, result.Passes, result.Error) { Keys = inputs.Separate.ValuesOf(zone.Group) };

    private ZoneOutcome Relaxed(AllocationResult result, Breach breach, double excess, string placed) =>
        Outcome(ZoneStatus.Relaxed, result) with
        {
            Excess = excess,
            OverCapacity = breach.OverCapacity,
            OverPool = breach.OverPool,
            OverLimit = breach.OverLimit,
            OnZeroPrior = breach.OnZeroPrior,
            Message = $"{Subject}: of {Land}, {placed} {Describe(breach)}",
        };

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

    private ZoneOutcome Failed(AllocationResult result, Misfit misfit)
    {
        var labels = misfit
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
        var advice = misfit.CanBeRelaxed
            ? $"To fit, the least would be {Describe(misfit.Breach)}. Set infeasible: relax to allow that, or infeasible: "
                + "shortfall to place what fits, "
                + $"or raise {string.Join(" and ", Broken(misfit.Breach).Select(cap => cap.Setting))}."
            : $"Even with every other cap lifted, the zone's totals are {Amount(misfit.Breach.OverCeiling)} over the ceiling. "
                + "Check the table's unit, raise 'ceiling', or set infeasible: shortfall to place what fits.";
        return Outcome(ZoneStatus.Failed, result) with
        {
            Shortfall = misfit.Missing,
            Message =
                $"{Subject}: {Amount(misfit.Wanted)}{(labels.Count > 0 ? $" of {Words.List(labels)}" : "")} do not fit; "
                + $"{Amount(misfit.Missing)} are left with no room.{string.Concat(gaps)} {advice}",
        };
    }

    /// <summary>Leaves out what is mere rounding beside the largest.</summary>
    private IEnumerable<(double Size, string Where, string Setting)> Broken(Breach breach) =>
        Caps(breach).Where(cap => cap.Size >= Math.Min(1e-9 * zone.Land, Caps(breach).Max(other => other.Size)));

    private string Describe(Breach breach) => string.Join(", ", Broken(breach).Select(cap => $"{Amount(cap.Size)} {cap.Where}"));

    private string Amount(double amount) => $"{Words.Number(amount)} {inputs.Unit}".TrimEnd();
}
