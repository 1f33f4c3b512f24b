using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Solves a problem in which every entry counts towards one total, at an intensity of 1. Such a problem is a flow, so whether
/// its totals fit, and the least breach if they do not, are known exactly.
/// </summary>
internal sealed class NetworkAllocator(AllocationProblem problem, double tolerance, Workers workers)
{
    // Most feasible zones are solved by now, and so never pay for a flow network.
    private const int PassesBeforeDoubt = 12;

    private int _passes;

    /// <summary>Totals that fit but for rounding count as fitting.</summary>
    private double ShareThatMustFit => 1 - (tolerance / 2);

    public AllocationResult Solve(WhenInfeasible policy)
    {
        var solver = PlainlyLacksRoom() ? null : new NewtonSolver(problem.ToKernel(), tolerance, workers);
        if (solver is not null && solver.Iterate(PassesBeforeDoubt))
            return Finish(solver, AllocationStatus.Solved);

        var flow = new FlowNetwork(problem);
        if (FindMisfit(flow) is not { } misfit)
            return Finish(solver ?? new NewtonSolver(problem.ToKernel(), tolerance, workers), AllocationStatus.Solved);

        _passes = solver?.Passes ?? 0;
        var result = policy switch
        {
            WhenInfeasible.Shortfall => PlaceWhatFits(),
            WhenInfeasible.Relax when misfit.CanBeRelaxed => ChooseByPrior(problem, flow, AllocationStatus.Relaxed),
            _ => new AllocationResult(AllocationStatus.Infeasible, _passes, misfit.Missing / misfit.Wanted),
        };
        return result with { Misfit = misfit };
    }

    public Misfit? FindMisfit() => FindMisfit(new FlowNetwork(problem));

    /// <summary>Leaves the network holding the least breach, if there is a misfit.</summary>
    private Misfit? FindMisfit(FlowNetwork flow)
    {
        var crowded = flow.Place(ShareThatMustFit);
        if (crowded.Length == 0)
            return null;

        var wanted = crowded.Sum(total => problem.Totals[total]);
        var missing = flow.ToAmount(flow.Graph.Unplaced.Sum()) + ((1 - ShareThatMustFit) * wanted);
        flow.Graph.Relaxed = true;
        var fitsUnderCeiling = flow.Place(ShareThatMustFit).Length == 0;
        flow.Place(1);
        return new Misfit(crowded, wanted, missing, fitsUnderCeiling ? flow.Breach() with { OverCeiling = 0 } : flow.Breach());
    }

    private bool PlainlyLacksRoom()
    {
        double[] room = [.. Enumerable.Range(0, problem.Rows).Select(problem.RoomOf)],
            reach = new double[problem.Totals.Length];
        foreach (var cell in problem.OpenCells())
        {
            var ((column, first, end), total) = (problem.Margins.Locate(cell), problem.Margins.First[cell]);
            for (var row = first; row < end && reach[total] < problem.Totals[total]; row++)
                reach[total] += problem.Prior[column][row] > 0 ? Math.Min(room[row], problem.LimitOf(row, column)) : 0;
        }
        return room.Sum() < problem.Totals.Sum() * ShareThatMustFit
            || reach.Where((most, total) => most < problem.Totals[total] * ShareThatMustFit).Any();
    }

    private AllocationResult PlaceWhatFits()
    {
        var wider = problem.WithSpillRows();
        var flow = new FlowNetwork(wider, spills: true);
        flow.Place(1);
        var result = ChooseByPrior(wider, flow, AllocationStatus.Shortfall);
        if (result.Status != AllocationStatus.Shortfall)
            return result;

        var ends = wider.Margins.BlockStarts[1..];
        var spills = ends.Select(end => end - 1).ToHashSet();
        return result with
        {
            Values = Array.ConvertAll(result.Values, column => column.Where((_, row) => !spills.Contains(row)).ToArray()),
            Unplaced = [.. ends.SelectMany(end => result.Values.Select(column => column[end - 1]))],
        };
    }

    private AllocationResult ChooseByPrior(AllocationProblem flowed, FlowNetwork flow, AllocationStatus status)
    {
        var breach = new LeastBreach(flowed, flow);
        var result = Finish(new NewtonSolver(breach.Rest, tolerance, workers), status);
        if (result.Status == status)
            breach.Complete(result.Values);
        return result;
    }

    private AllocationResult Finish(NewtonSolver solver, AllocationStatus status) =>
        solver.Iterate(NewtonSolver.DefaultMaxPasses)
            ? new AllocationResult(status, _passes + solver.Passes, solver.Error) { Values = solver.Solution() }
            : new AllocationResult(AllocationStatus.NotConverged, _passes + solver.Passes, solver.Error);
}
