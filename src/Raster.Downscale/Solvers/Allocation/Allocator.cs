using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Shares out one zone's totals. The policy comes into play only once the totals are proved not to fit, so a feasible
/// zone has the same answer under every policy.
/// </summary>
internal sealed class Allocator(AllocationProblem problem, double tolerance, Workers workers)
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
            WhenInfeasible.Relax when CanRelax(misfit) => Relax(flow),
            _ => new AllocationResult(AllocationStatus.Infeasible, _passes, misfit.Missing / misfit.Columns.Sum(j => problem.Totals[j])),
        };
        return result with { Misfit = misfit };
    }

    /// <summary>Tells, without solving, why the totals do not fit; null if they do.</summary>
    public Misfit? FindMisfit() => FindMisfit(new FlowNetwork(problem));

    public static bool CanRelax(Misfit misfit) => misfit.Breach.OverCeiling == 0;

    /// <summary>Leaves the network holding the least breach, if there is a misfit.</summary>
    private Misfit? FindMisfit(FlowNetwork flow)
    {
        flow.Supply(ShareThatMustFit);
        var crowded = CheapestFlow.Place(flow);
        if (crowded.Length == 0)
            return null;

        var missing = flow.ToAmount(flow.Unplaced.Sum()) + ((1 - ShareThatMustFit) * crowded.Sum(j => problem.Totals[j]));
        flow.Relaxed = true;
        var fitsUnderCeiling = CheapestFlow.Place(flow).Length == 0;
        flow.Supply(1);
        CheapestFlow.Place(flow);
        return new Misfit(crowded, missing, fitsUnderCeiling ? flow.Breach() with { OverCeiling = 0 } : flow.Breach());
    }

    private bool PlainlyLacksRoom()
    {
        double[] room = [.. Enumerable.Range(0, problem.Rows).Select(problem.RoomOf)];
        for (var j = 0; j < problem.Columns; j++)
        {
            double reach = 0,
                wanted = problem.Totals[j] * ShareThatMustFit;
            for (var i = 0; i < room.Length && reach < wanted; i++)
                reach += problem.Prior[j][i] > 0 ? Math.Min(room[i], problem.LimitOf(i, j)) : 0;
            if (reach < wanted)
                return true;
        }
        return room.Sum() < problem.Totals.Sum() * ShareThatMustFit;
    }

    private AllocationResult Relax(FlowNetwork flow)
    {
        var result = ChooseByPrior(problem, flow, AllocationStatus.Relaxed);
        if (result.Status != AllocationStatus.Relaxed)
            return result;

        var excess = new double[problem.Rows];
        for (var i = 0; i < excess.Length; i++)
        {
            double held = 0,
                overLimits = 0;
            for (var j = 0; j < problem.Columns; j++)
            {
                held += result.Values[j][i];
                overLimits += Math.Max(0, result.Values[j][i] - problem.LimitOf(i, j));
            }
            var over = Math.Max(overLimits, held - problem.RoomOf(i));
            // A row that is exactly full is over by rounding as often as not.
            excess[i] = over > 1e-12 * held ? over : 0;
        }
        return result with { Excess = excess };
    }

    /// <summary>Adds a boundless row of zero prior. The least use of that row is the most placed in the real ones.</summary>
    private AllocationResult PlaceWhatFits()
    {
        static double[]? Unbounded(double[]? caps) => caps is null ? null : [.. caps, double.PositiveInfinity];
        var spill = problem.Rows;
        var wider = problem with
        {
            Prior = [.. problem.Prior.Select(column => (double[])[.. column, 0])],
            Areas = [.. problem.Areas, problem.Areas.DefaultIfEmpty(1).Sum()],
            Capacity = Unbounded(problem.Capacity),
            Ceiling = Unbounded(problem.Ceiling),
            Limit = problem.Limit?.Select(column => Unbounded(column)!).ToArray(),
        };
        var flow = new FlowNetwork(wider) { SpillRow = spill };
        flow.Supply(1);
        CheapestFlow.Place(flow);

        var result = ChooseByPrior(wider, flow, AllocationStatus.Shortfall);
        return result with
        {
            Values = [.. result.Values.Select(column => column[..spill])],
            Unplaced = [.. result.Values.Select(column => column[spill])],
        };
    }

    private AllocationResult ChooseByPrior(AllocationProblem flowed, FlowNetwork flow, AllocationStatus status)
    {
        var breach = new LeastBreach(flowed, flow);
        return Finish(new NewtonSolver(breach.Rest, tolerance, workers), status, breach);
    }

    private AllocationResult Finish(NewtonSolver solver, AllocationStatus status, LeastBreach? breach = null)
    {
        if (!solver.Iterate(NewtonSolver.DefaultMaxPasses))
            return new AllocationResult(AllocationStatus.NotConverged, _passes + solver.Passes, solver.Error);

        var values = solver.Solution();
        breach?.Complete(values);

        // Measured on the answer itself, not taken on trust from the solver.
        var error = problem.Totals.Select((total, j) => total > 0 ? Math.Abs(values[j].Sum() - total) / total : 0).Aggregate(0.0, Math.Max);
        return error <= tolerance * 1.001
            ? new AllocationResult(status, _passes + solver.Passes, error) { Values = values }
            : new AllocationResult(AllocationStatus.NotConverged, _passes + solver.Passes, error);
    }
}
