using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Solves a problem in which every entry counts towards one total, at an intensity of 1. Such a problem is a flow, so whether
/// its totals fit, and the minimum violation if they do not, are known exactly.
/// </summary>
internal sealed class NetworkAllocator(SlicedProblem problem, double tolerance, Workers workers)
{
    // Most feasible zones are solved by now, and so never pay for a flow network.
    private const int PassesBeforeFeasibilityTest = 12;

    private int _passes;

    /// <summary>Totals that fit but for rounding count as fitting.</summary>
    private double ShareThatMustFit => 1 - (tolerance / 2);

    private double[] Totals => problem.Shape.Totals;

    public AllocationResult Solve(WhenInfeasible policy)
    {
        var solver = PlainlyLacksRoom() ? null : new NewtonSolver(problem.ToKernel(), tolerance, workers);
        if (solver is not null && solver.Iterate(PassesBeforeFeasibilityTest))
            return Finish(solver, AllocationStatus.Solved);

        var flow = new FlowNetwork(problem, spills: false, workers);
        var infeasibility = FindInfeasibility(flow);
        if (infeasibility is null)
            return Finish(solver ?? new NewtonSolver(problem.ToKernel(), tolerance, workers), AllocationStatus.Solved);

        _passes = solver?.Passes ?? 0;
        var result = policy switch
        {
            WhenInfeasible.Shortfall => PlaceWhatFits(),
            WhenInfeasible.Relax when infeasibility.CanBeRelaxed => ChooseByPrior(problem, flow, AllocationStatus.Relaxed),
            _ => new AllocationResult(AllocationStatus.Infeasible, _passes, infeasibility.Missing / infeasibility.Wanted),
        };
        return result with { Infeasibility = infeasibility };
    }

    public Infeasibility? FindInfeasibility() => FindInfeasibility(new FlowNetwork(problem, spills: false, workers));

    /// <summary>Leaves the network holding the minimum violation, if there is an infeasibility.</summary>
    private Infeasibility? FindInfeasibility(FlowNetwork flow)
    {
        var crowded = flow.Place(ShareThatMustFit);
        if (crowded.Length == 0)
            return null;

        var wanted = crowded.Sum(total => Totals[total]);
        var missing = flow.ToAmount(flow.Graph.Unplaced.Sum()) + ((1 - ShareThatMustFit) * wanted);
        flow.Graph.Relaxed = true;
        var fitsUnderCeiling = flow.Place(ShareThatMustFit).Length == 0;
        flow.Place(1);
        var violation = flow.Violation();
        if (fitsUnderCeiling)
            violation = violation with { OverCeiling = 0 };
        return new Infeasibility(crowded, wanted, missing, violation);
    }

    private bool PlainlyLacksRoom()
    {
        // What each total could reach alone, followed by all the room there is.
        var reach = problem.Chunks.Sum(workers, (chunk, _) =>
        {
            double[] room = [.. Enumerable.Range(0, chunk.Rows).Select(chunk.RoomOf)];
            double[] own = [.. new double[Totals.Length], room.Sum()];
            foreach (var cell in chunk.OpenCells())
            {
                var (column, first, end) = chunk.Margins.Locate(cell);
                var total = chunk.Margins.First[cell];
                for (var row = first; row < end && own[total] < Totals[total]; row++)
                    own[total] += chunk.Prior[column][row] > 0 ? Math.Min(room[row], chunk.LimitOf(row, column)) : 0;
            }
            return own;
        });
        return reach.Zip(Totals.Append(Totals.Sum())).Any(total => total.First < total.Second * ShareThatMustFit);
    }

    private AllocationResult PlaceWhatFits()
    {
        var wider = problem.WithSpillRows(workers);
        var flow = new FlowNetwork(wider, spills: true, workers);
        flow.Place(1);
        var result = ChooseByPrior(wider, flow, AllocationStatus.Shortfall);
        if (result.ValuesOf is null)
            return result;

        // The spill rows are the last chunk, one row for each block.
        var spilled = result.ValuesOf(problem.Chunks.Count);
        var blocks = Enumerable.Range(0, problem.Shape.Margins.Blocks);
        return result with { Unplaced = [.. blocks.SelectMany(block => spilled.Select(column => column[block]))] };
    }

    private AllocationResult ChooseByPrior(SlicedProblem flowed, FlowNetwork flow, AllocationStatus status)
    {
        var violation = new MinimumViolation(flowed, flow, workers);
        var result = Finish(new NewtonSolver(violation.Rest, tolerance, workers), status);
        var freeValuesOf = result.ValuesOf;
        if (freeValuesOf is null)
            return result;
        return result with { ValuesOf = chunk => violation.Complete(chunk, freeValuesOf(chunk)) };
    }

    private AllocationResult Finish(NewtonSolver solver, AllocationStatus status) =>
        solver.Iterate(NewtonSolver.DefaultMaxPasses)
            ? new AllocationResult(status, _passes + solver.Passes, solver.Error) { ValuesOf = solver.Solution }
            : new AllocationResult(AllocationStatus.NotConverged, _passes + solver.Passes, solver.Error);
}
