using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// The equations of a Newton step. Two totals interact only through a block that both reach into, so with many districts
/// the matrix is sparse, and its factor stays so once the districts' own totals are eliminated first.
/// </summary>
internal sealed class NewtonSystem
{
    private readonly int[] _sought;

    // For each block, its unknowns, and for each of those the block's columns that count towards it.
    private readonly (int Unknown, int[] Columns)[][] _unknowns;

    public NewtonSystem(KernelProblem problem, int[] sought, int[][] cells)
    {
        _sought = sought;
        var unknownOf = sought.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _unknowns = Array.ConvertAll(cells, own =>
            problem
                .Margins.Layers.SelectMany(layer => own.Select((cell, column) => (Total: layer[cell], Column: column)))
                .Where(member => unknownOf.ContainsKey(member.Total))
                .GroupBy(
                    member => unknownOf[member.Total],
                    (unknown, members) => (unknown, members.Select(member => member.Column).ToArray())
                )
                .ToArray()
        );
    }

    /// <summary>Solves (H + D) s = gaps, all indexed by total. Null if rounding has made the matrix indefinite.</summary>
    public double[]? Solve(PassSums[] blocks, double[] damping, double[] gaps)
    {
        var entries = new CoordinateStorage<double>(
            _sought.Length,
            _sought.Length,
            _sought.Length + _unknowns.Sum(own => own.Length * own.Length)
        );
        foreach (var (unknown, total) in _sought.Index())
            entries.At(unknown, unknown, damping[total]);
        foreach (var (own, sums) in _unknowns.Zip(blocks))
        {
            foreach (var (row, rowColumns) in own)
            {
                foreach (var (column, columns) in own)
                    entries.At(row, column, Coupling(sums, rowColumns, columns));
            }
        }

        var solution = new double[_sought.Length];
        try
        {
            var order = blocks.Length == 1 ? ColumnOrdering.Natural : ColumnOrdering.MinimumDegreeAtPlusA;
            SparseCholesky
                .Create(SparseMatrix.OfIndexed(entries, inplace: true), order)
                .Solve(Array.ConvertAll(_sought, total => gaps[total]), solution);
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // CSparse has no exception type of its own for this.
            return null;
        }

        var step = new double[gaps.Length];
        foreach (var (total, value) in _sought.Zip(solution))
            step[total] = value;
        return step;
    }

    private static double Coupling(PassSums sums, int[] first, int[] second)
    {
        double coupling = 0;
        foreach (var j in first)
        {
            foreach (var k in second)
                coupling += sums.Hessian[PassSums.At(Math.Max(j, k), Math.Min(j, k))];
        }
        return coupling;
    }
}
