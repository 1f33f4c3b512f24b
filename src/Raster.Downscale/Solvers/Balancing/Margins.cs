namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Which totals the entries count towards. Rows come in blocks, such as districts, and all rows of a block agree. A cell
/// here is one column of one block, at [block * columns + column].
/// </summary>
/// <param name="BlockStarts">Each block's first row, followed by the number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="First">Each cell's total; <see cref="None"/> keeps the cell empty.</param>
/// <param name="Second">A further total that a cell counts towards, or <see cref="None"/>; null if no cell has one.</param>
internal sealed record Margins(int[] BlockStarts, int Columns, int[] First, int[]? Second = null)
{
    public const int None = -1;

    public int Blocks => BlockStarts.Length - 1;

    public int Rows => BlockStarts[^1];

    public IEnumerable<int[]> Layers => Second is null ? [First] : [First, Second];

    /// <summary>One block, and one total for each column.</summary>
    public static Margins ByColumn(int rows, int columns) => new([0, rows], columns, [.. Enumerable.Range(0, columns)]);

    /// <summary>The cell's further total, or <see cref="None"/>.</summary>
    public int SecondOf(int cell) => Second?[cell] ?? None;

    public (int Column, int FirstRow, int EndRow) Locate(int cell) =>
        (cell % Columns, BlockStarts[cell / Columns], BlockStarts[(cell / Columns) + 1]);

    public ReadOnlySpan<double> EntriesOf(int cell, double[][] matrix)
    {
        var (column, first, end) = Locate(cell);
        return matrix[column].AsSpan(first..end);
    }

    /// <summary>Each cell's sum of a matrix, indexed [column][row]; 0 for cells that stay empty.</summary>
    public double[] CellSums(double[][] matrix, Workers? workers = null) =>
        (workers ?? Workers.One).Map(First.Length, cell => First[cell] == None ? 0 : Sums.Of(EntriesOf(cell, matrix)));

    /// <summary>What amounts by cell come to in each total.</summary>
    public double[] AddUp(double[] byCell, int totals)
    {
        var sums = new double[totals];
        foreach (var layer in Layers)
        {
            for (var cell = 0; cell < layer.Length; cell++)
            {
                if (layer[cell] != None)
                    sums[layer[cell]] += byCell[cell];
            }
        }
        return sums;
    }

    /// <summary>Iterative proportional fitting of amounts by cell, in place. One round is exact where no cell has two totals.</summary>
    public void Fit(double[] byCell, double[] totals, int mostRounds)
    {
        var rounds = Second is null ? 1 : mostRounds;
        var moved = true;
        for (var round = 0; moved && round < rounds; round++)
        {
            moved = false;
            foreach (var layer in Layers)
            {
                var sums = AddUp(byCell, totals.Length);
                for (var cell = 0; cell < layer.Length; cell++)
                {
                    var total = layer[cell];
                    if (total != None && sums[total] > 0 && !double.IsNaN(totals[total]))
                    {
                        moved |= Math.Abs(sums[total] - totals[total]) > 1e-13 * totals[total];
                        byCell[cell] = byCell[cell] / sums[total] * totals[total];
                    }
                }
            }
        }
    }
}
