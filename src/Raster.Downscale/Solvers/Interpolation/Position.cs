namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// A spot in space: east, north and up from the middle of the stations, so that one formula serves a plane and the globe.
/// </summary>
internal readonly record struct Position(double X, double Y, double Z)
{
    public static Position Mean(IReadOnlyCollection<Position> all) =>
        new(all.Average(at => at.X), all.Average(at => at.Y), all.Average(at => at.Z));

    public double SquaredDistanceTo(Position other) =>
        ((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)) + ((Z - other.Z) * (Z - other.Z));

    /// <summary>The nearest of some candidates with their distances, the nearest first.</summary>
    public (int Index, double Distance)[] Nearest(Position[] positions, ReadOnlySpan<int> candidates, int count)
    {
        var nearest = new (int Index, double Distance)[Math.Min(count, candidates.Length)];
        var found = 0;
        foreach (var candidate in nearest.Length == 0 ? [] : candidates)
        {
            var squared = SquaredDistanceTo(positions[candidate]);
            if (found == nearest.Length && squared >= nearest[^1].Distance)
                continue;
            var at = found < nearest.Length ? found++ : found - 1;
            for (; at > 0 && nearest[at - 1].Distance > squared; at--)
                nearest[at] = nearest[at - 1];
            nearest[at] = (candidate, squared);
        }
        foreach (ref var entry in nearest.AsSpan())
            entry.Distance = Math.Sqrt(entry.Distance);
        return nearest;
    }

    /// <summary>Splits items into two halves across their longest extent.</summary>
    public static (T[] First, T[] Second) Halve<T>(T[] items, Func<T, Position> positionOf)
    {
        Func<T, double>[] axes = [item => positionOf(item).X, item => positionOf(item).Y, item => positionOf(item).Z];
        T[] sorted = [.. items.OrderBy(axes.MaxBy(axis => items.Max(axis) - items.Min(axis))!)];
        return (sorted[..(items.Length / 2)], sorted[(items.Length / 2)..]);
    }
}
