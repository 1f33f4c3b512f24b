using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Solvers.Allocation;

/// <summary>
/// Many allocations break the caps equally little, and a cheapest flow is a lumpy one of them. This keeps what they all
/// have in common, and states the rest as a kernel problem, so that the prior chooses among them.
/// </summary>
internal sealed class LeastBreach
{
    private readonly AllocationProblem _problem;
    private readonly FlowNetwork _flow;
    private readonly FreeMoves _moves;

    public LeastBreach(AllocationProblem problem, FlowNetwork cheapestFlow)
    {
        (_problem, _flow) = (problem, cheapestFlow);
        _moves = new FreeMoves(cheapestFlow);

        var standIn = StandInPrior();
        var totals = new double[problem.Columns];
        var prior = new double[problem.Columns][];
        var limit = problem.Limit is null ? null : new double[problem.Columns][];
        double[] capacity = [.. Enumerable.Range(0, problem.Rows).Select(FirmSumOf)];
        for (var j = 0; j < problem.Columns; j++)
        {
            prior[j] = FreePrior(j, standIn);
            totals[j] = problem.Totals[j];
            if (limit is not null)
                limit[j] = new double[problem.Rows];
            for (var i = 0; limit is not null && i < problem.Rows; i++)
            {
                var settled = Settled(i, j);
                totals[j] -= settled;
                capacity[i] = Math.Max(0, capacity[i] - settled);
                limit[j][i] = _moves.OfEntry(i, j) == Freedom.WithinCap ? problem.LimitOf(i, j) : double.PositiveInfinity;
            }
            if (totals[j] < 0 || !prior[j].Any(value => value > 0))
                totals[j] = 0;
        }

        var rest = new KernelProblem(problem.Rows, totals, prior)
        {
            Capacity = capacity,
            Filled = [.. Enumerable.Range(0, problem.Rows).Select(row => _moves.OfRowSum(row) != Freedom.WithinCap)],
            Limit = limit,
            Weighting = problem.Weighting,
            WholeTotals = problem.Totals,
        };
        Rest = rest with { Stretch = StretchOf(rest) };
    }

    /// <summary>What is left to decide. It always has a solution.</summary>
    public KernelProblem Rest { get; }

    /// <summary>Adds the settled amounts to a solution of <see cref="Rest"/>.</summary>
    public void Complete(double[][] solution)
    {
        for (var j = 0; _problem.Limit is not null && j < _problem.Columns; j++)
        {
            for (var i = 0; i < _problem.Rows; i++)
                solution[j][i] += Settled(i, j);
        }
    }

    private double Settled(int row, int column) =>
        _moves.OfEntry(row, column) switch
        {
            Freedom.BeyondCap => _problem.LimitOf(row, column),
            Freedom.Fixed when _flow.FlowOf(row, column) > 0 => _problem.LimitOf(row, column),
            _ => 0,
        };

    /// <summary>The row's sum where that is fixed, and else its capacity.</summary>
    private double FirmSumOf(int row)
    {
        if (_moves.OfRowSum(row) != Freedom.Fixed)
            return _problem.RoomOf(row);
        var held = _flow.HeldBy(row);
        return held == 0 ? 0
            : held == _flow.RoomOf(row) ? _problem.RoomOf(row)
            : _problem.CeilingOf(row);
    }

    /// <summary>Shares for opened entries: by capacity, and by area as far as capacity falls short or is unbounded.</summary>
    private double[] StandInPrior()
    {
        double[] room = [.. Enumerable.Range(0, _problem.Rows).Select(_problem.RoomOf)];
        double area = _problem.Areas.Sum(),
            lacking = Math.Max(0, _problem.Totals.Sum() - room.Sum());
        var weights = room.Any(double.IsInfinity)
            ? _problem.Areas
            : [.. room.Zip(_problem.Areas, (own, size) => own + (lacking * size / area))];
        var sum = weights.Sum();
        return [.. weights.Select(weight => Math.Max(weight / sum, 1e-30))];
    }

    private double[] FreePrior(int column, double[] standIn)
    {
        var given = _problem.Prior[column];
        var sum = given.Sum();
        var prior = new double[given.Length];
        for (var row = 0; row < prior.Length; row++)
        {
            if (_moves.OfEntry(row, column) != Freedom.Fixed)
                prior[row] = given[row] > 0 ? Math.Max(given[row] / sum, double.Epsilon) : standIn[row];
        }
        return prior;
    }

    /// <summary>
    /// A row's exp(lambda) is its demand over its sum. A stretch prior equal to the expected sum therefore makes the excess
    /// follow the demand, which is the prior. Without it the excess would pile up where capacity is scarcest.
    /// </summary>
    private Stretch? StretchOf(KernelProblem rest)
    {
        int[] rows = [.. Enumerable.Range(0, rest.Rows).Where(row => _moves.OfRowSum(row) == Freedom.BeyondCap)];
        var stretch = new Stretch(new double[rest.Rows], new double[rest.Rows]);
        double excess = 0;
        foreach (var row in rows)
        {
            // Settled amounts alone may be past the capacity already.
            var start = Math.Max(_problem.RoomOf(row), Enumerable.Range(0, rest.Columns).Sum(j => Settled(row, j)));
            stretch.Most[row] = Math.Max(0, _problem.CeilingOf(row) - start);
            excess += _flow.ToAmount(_flow.HeldBy(row)) - start;
        }
        if (excess <= 0)
            return null;

        var demand = new double[rest.Rows];
        for (var j = 0; j < rest.Columns; j++)
        {
            var sum = rest.Prior[j].Sum();
            for (var i = 0; sum > 0 && i < demand.Length; i++)
                demand[i] += rest.Prior[j][i] / sum * rest.Totals[j];
        }

        var level = LevelThatHolds(excess, rows, demand, stretch.Most);
        foreach (var row in rows)
            stretch.Prior[row] = Math.Max(rest.CapacityOf(row) + Math.Min(stretch.Most[row], level * demand[row]), excess * 1e-60);
        TensorPrimitives.Multiply(stretch.Prior, excess / stretch.Prior.Sum(), stretch.Prior);
        return stretch;
    }

    /// <summary>The level at which min(most, level x demand) adds up to the excess.</summary>
    private static double LevelThatHolds(double excess, int[] rows, double[] demand, double[] most)
    {
        double level = 0;
        while (true)
        {
            double capped = 0,
                free = 0;
            foreach (var row in rows)
            {
                if (level * demand[row] < most[row])
                    free += demand[row];
                else
                    capped += most[row];
            }
            var next = (excess - capped) / free;
            if (!(next > level && double.IsFinite(next)))
                return level;
            level = next;
        }
    }
}
