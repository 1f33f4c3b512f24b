using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Solves a problem in which every entry counts towards one total, at an intensity of 1. Such a problem is a flow, so whether
/// its totals fit, and the least breach if they do not, are known exactly.
/// </summary>
internal sealed class NetworkAllocator(SlicedProblem problem, double tolerance, Workers workers)
{
    // Most feasible zones are solved by now, and so never pay for a flow network.
    private const int PassesBeforeDoubt = 12;

    private int _passes;

    /// <summary>Totals that fit but for rounding count as fitting.</summary>
    private double ShareThatMustFit => 1 - (tolerance / 2);

    private double[] Totals => problem.Shape.Totals;

    public AllocationResult Solve(WhenInfeasible policy)
    {
        var solver = PlainlyLacksRoom() ? null : new NewtonSolver(problem.ToKernel(), tolerance, workers);
        if (solver is not null && solver.Iterate(PassesBeforeDoubt))
            return Finish(solver, AllocationStatus.Solved);

        var flow = new FlowNetwork(problem, spills: false, workers);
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

    public Misfit? FindMisfit() => FindMisfit(new FlowNetwork(problem, spills: false, workers));

    /// <summary>Leaves the network holding the least breach, if there is a misfit.</summary>
    private Misfit? FindMisfit(FlowNetwork flow)
    {
        var crowded = flow.Place(ShareThatMustFit);
        if (crowded.Length == 0)
            return null;

        var wanted = crowded.Sum(total => Totals[total]);
        var missing = flow.ToAmount(flow.Graph.Unplaced.Sum()) + ((1 - ShareThatMustFit) * wanted);
        flow.Graph.Relaxed = true;
        var fitsUnderCeiling = flow.Place(ShareThatMustFit).Length == 0;
        flow.Place(1);
        return new Misfit(crowded, wanted, missing, fitsUnderCeiling ? flow.Breach() with { OverCeiling = 0 } : flow.Breach());
    }

    private bool PlainlyLacksRoom()
    {
        // What each total could reach alone, followed by all the room there is.
        var reach = problem.Slabs.Sum(workers, (slab, _) =>
        {
            double[] room = [.. Enumerable.Range(0, slab.Rows).Select(slab.RoomOf)],
                own = [.. new double[Totals.Length], room.Sum()];
            foreach (var cell in slab.OpenCells())
            {
                var ((column, first, end), total) = (slab.Margins.Locate(cell), slab.Margins.First[cell]);
                for (var row = first; row < end && own[total] < Totals[total]; row++)
                    own[total] += slab.Prior[column][row] > 0 ? Math.Min(room[row], slab.LimitOf(row, column)) : 0;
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
        return result.ValuesOf?.Invoke(problem.Slabs.Count) is { } spilled
            ? result with
            {
                Unplaced =
                [
                    .. Enumerable.Range(0, problem.Shape.Margins.Blocks).SelectMany(block => spilled.Select(column => column[block])),
                ],
            }
            : result;
    }

    private AllocationResult ChooseByPrior(SlicedProblem flowed, FlowNetwork flow, AllocationStatus status)
    {
        var breach = new LeastBreach(flowed, flow, workers);
        var result = Finish(new NewtonSolver(breach.Rest, tolerance, workers), status);
        return result.ValuesOf is { } free ? result with { ValuesOf = slab => breach.Complete(slab, free(slab)) } : result;
    }

    private AllocationResult Finish(NewtonSolver solver, AllocationStatus status) =>
        solver.Iterate(NewtonSolver.DefaultMaxPasses)
            ? new AllocationResult(status, _passes + solver.Passes, solver.Error) { ValuesOf = solver.Solution }
            : new AllocationResult(AllocationStatus.NotConverged, _passes + solver.Passes, solver.Error);
}
