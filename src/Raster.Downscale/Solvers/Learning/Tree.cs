using System.Numerics;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>Sends the pieces whose bin in a column is above a threshold to the second branch.</summary>
internal readonly record struct Split(int Column, byte Threshold);

/// <summary>An oblivious tree: all nodes of one depth share their split, so the splits' answers are the bits of a leaf's number.</summary>
internal sealed record Tree(Split[] Splits, double[] Leaves)
{
    /// <summary>Finds each piece's leaf. Bins are indexed [column][piece].</summary>
    public void Route(byte[][] bins, Span<byte> leaves)
    {
        leaves.Clear();
        foreach (var (depth, (column, threshold)) in Splits.Index())
        {
            var bit = (byte)(1 << depth);
            var values = bins[column];
            var piece = 0;
            for (; piece + Vector<byte>.Count <= leaves.Length; piece += Vector<byte>.Count)
            {
                var isAbove = Vector.GreaterThan(new Vector<byte>(values, piece), new Vector<byte>(threshold));
                (new Vector<byte>(leaves[piece..]) | (isAbove & new Vector<byte>(bit))).CopyTo(leaves[piece..]);
            }
            for (; piece < leaves.Length; piece++)
                leaves[piece] |= values[piece] > threshold ? bit : (byte)0;
        }
    }
}

/// <summary>Boosted trees, whose leaves add up to a log.</summary>
/// <param name="Trees">The trees.</param>
/// <param name="Training">The pieces that they were grown on, which are asked for again and again.</param>
/// <param name="TrainingLogs">Their sum there.</param>
internal sealed record Forest(List<Tree> Trees, Design Training, double[] TrainingLogs)
{
    /// <summary>The caller must not change them.</summary>
    public double[] Logs(Design design)
    {
        if (design == Training)
            return TrainingLogs;

        var logs = new double[design.Count];
        var leaves = new byte[design.Count];
        foreach (var tree in Trees)
        {
            tree.Route(design.Bins, leaves);
            var values = tree.Leaves;
            for (var piece = 0; piece < leaves.Length; piece++)
                logs[piece] += values[leaves[piece]];
        }
        return logs;
    }
}
