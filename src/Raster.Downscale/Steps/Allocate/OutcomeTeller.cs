using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Puts one zone's result into words: what did not fit, by how much, and which settings would help.</summary>
internal sealed record OutcomeTeller(string Step, AllocateSettings Settings, AllocateInputs Inputs, int Group, int Zone, ZoneProblem Read)
{
    private string Subject =>
        $"{Inputs.Level.Name} {Inputs.Level.Labels[Zone]}" + (Inputs.Groups.Names.Length > 0 ? $", {Inputs.Groups.Label(Group)}" : "");

    private double Total => Read.Problem.Totals.Sum();

    public ZoneOutcome Tell(AllocationResult result) =>
        result.Status switch
        {
            AllocationStatus.Solved => Outcome(ZoneStatus.Solved, result),
            AllocationStatus.Relaxed => Relaxed(result, result.Misfit!.Breach, result.Excess!.Sum(), "placed"),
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
        return misfit is null
            ? Outcome(ZoneStatus.Solved, unsolved)
            : Settings.Infeasible switch
            {
                WhenInfeasible.Relax when Allocator.CanRelax(misfit) => Relaxed(
                    unsolved,
                    misfit.Breach,
                    Math.Max(misfit.Breach.OverCapacity, misfit.Breach.OverLimit),
                    "will be placed"
                ),
                WhenInfeasible.Shortfall => Outcome(ZoneStatus.Shortfall, unsolved) with
                {
                    Shortfall = misfit.Missing,
                    Message = $"{Subject}: of {Amount(Total)}, {Amount(misfit.Missing)} will not be placed",
                },
                _ => Failed(unsolved, misfit),
            };
    }

    private ZoneOutcome Outcome(ZoneStatus status, AllocationResult result) =>
        new(Step, Inputs.Level.Ids[Zone], status, result.Passes, result.Error)
        {
            Keys = Inputs.Groups.Names.Length > 0 ? Inputs.Groups.Choice(Group).Values : null,
        };

    private ZoneOutcome Relaxed(AllocationResult result, Breach breach, double excess, string placed) =>
        Outcome(ZoneStatus.Relaxed, result) with
        {
            Excess = excess,
            OverCapacity = breach.OverCapacity,
            OverLimit = breach.OverLimit,
            OnZeroPrior = breach.OnZeroPrior,
            Message = $"{Subject}: of {Amount(Total)}, {placed} {Describe(breach)}",
        };

    private ZoneOutcome Short(AllocationResult result)
    {
        var lacking = Enumerable
            .Range(0, Read.Problem.Columns)
            .Where(j => result.Unplaced![j] > 0)
            .OrderByDescending(j => result.Unplaced![j])
            .ToList();
        var byKey = Inputs.Totals.Keys.Names.Length > 0 ? lacking.ToDictionary(LabelOf, j => result.Unplaced![j]) : null;
        return Outcome(ZoneStatus.Shortfall, result) with
        {
            Error = lacking.Select(j => result.Unplaced![j] / Read.Problem.Totals[j]).Append(result.Error).Max(),
            Shortfall = result.Unplaced!.Sum(),
            Unplaced = byKey,
            Message =
                $"{Subject}: of {Amount(Total)}, {Amount(result.Unplaced!.Sum())} not placed"
                + (byKey is null ? "" : $" ({Words.List(byKey.Select(entry => $"{entry.Key} {Words.Number(entry.Value)}"), 3)})"),
        };
    }

    private ZoneOutcome Failed(AllocationResult result, Misfit misfit)
    {
        var (breach, wanted) = (misfit.Breach, misfit.Columns.Sum(j => Read.Problem.Totals[j]));
        var crops =
            Inputs.Totals.Keys.Names.Length > 0
                ? $" of {Words.List(misfit.Columns.OrderByDescending(j => Read.Problem.Totals[j]).Select(LabelOf))}"
                : "";
        var gaps = Read
            .Missing.Where(input => input.Value.InAnyKey > Read.Problem.Rows / 2)
            .Select(input =>
                $" The {input.Key.Role} is missing in {Words.Percent((double)input.Value.InAnyKey / Read.Problem.Rows)} of this "
                + "zone: check that its rasters cover it."
            );
        string[] loosen =
        [
            .. new[] { ("'capacity'", breach.OverCapacity), ("'limit'", breach.OverLimit), ("'prior'", breach.OnZeroPrior) }
                .Where(cap => Matters(cap.Item2))
                .Select(cap => cap.Item1),
        ];
        var advice = Allocator.CanRelax(misfit)
            ? $"To fit, the least would be {Describe(breach)}. Set infeasible: relax to allow that, or infeasible: "
                + "shortfall to place what fits, "
                + $"or raise {string.Join(" and ", loosen)}."
            : $"Even with every other cap lifted, the zone's totals are {Amount(breach.OverCeiling)} over the ceiling. "
                + "Check the table's unit, raise 'ceiling', or set infeasible: shortfall to place what fits.";
        return Outcome(ZoneStatus.Failed, result) with
        {
            Shortfall = misfit.Missing,
            Message =
                $"{Subject}: {Amount(wanted)}{crops} do not fit; "
                + $"{Amount(misfit.Missing)} are left with no room.{string.Concat(gaps)} {advice}",
        };
    }

    private string Describe(Breach breach) =>
        string.Join(
            ", ",
            new[]
            {
                (Size: breach.OverCapacity, Where: "over capacity"),
                (Size: breach.OverLimit, Where: "over limit"),
                (Size: breach.OnZeroPrior, Where: "where the prior is 0"),
            }
                .Where(part => Matters(part.Size))
                .Select(part => $"{Amount(part.Size)} {part.Where}")
        );

    private bool Matters(double amount) => amount > 1e-13 * Total;

    private string Amount(double amount) =>
        Words.Number(amount) + (Inputs.Unit == Inputs.Totals.Heading && Inputs.Totals.Unit is null ? "" : " " + Inputs.Unit);

    private string LabelOf(int column) => Inputs.Totals.Keys.Label(Read.Combinations[column]);
}
