using System.Numerics;

namespace Raster.Downscale.Solvers.Balancing;

/// <summary>Given the columns' multipliers, finds each row's own exactly, one block of rows at a time.</summary>
internal abstract class RowSolver(RowChunk chunk, int columns)
{
    protected static readonly Vector<double> Infinity = new(double.PositiveInfinity);

    /// <summary>x for the block last solved.</summary>
    public Vector<double>[] Entries { get; } = new Vector<double>[columns];

    /// <summary>-dx/dlambda for the block last solved: c x below the limit, and 0 at it.</summary>
    public Vector<double>[] Slopes { get; } = new Vector<double>[columns];

    protected RowChunk Chunk { get; } = chunk;

    /// <summary>Solves a block. Returns how fast each full row's overflow falls with lambda, and 0 for rows with room.</summary>
    public abstract Vector<double> Solve(int block);
}
