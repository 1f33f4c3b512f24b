using NetTopologySuite.Geometries;
using NetTopologySuite.Simplify;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Reports.Maps;

/// <summary>A level's borders, simplified for the report.</summary>
/// <param name="Name">The level's name.</param>
/// <param name="Step">The length in cells that coordinates count in.</param>
/// <param name="Labels">Each zone's label.</param>
/// <param name="Rings">Each zone's rings, as column and row in turn, each but the first as the change from the one before.</param>
internal sealed record Outlines(string Name, double Step, string[] Labels, long[][][] Rings)
{
    private const int MostZones = 20_000;

    /// <summary>Null if the level cannot be drawn with so many vertices.</summary>
    public static Outlines? Of(ZoneLevel level, int mostVertices, Workers workers)
    {
        var zones = level.Pieces.Zones;
        if (zones.Length > MostZones)
            return null;

        var grid = level.Pieces.Grid;
        var finest = Math.Max(grid.Cols, grid.Rows) / 6000.0;
        for (var tolerance = finest; tolerance < grid.Cols + grid.Rows; tolerance *= 2)
        {
            var step = tolerance / 2;
            var rings = workers.Map(zones.Length, zone =>
                Shapes
                    .PolygonsOf(zones[zone].Shape)
                    .SelectMany(polygon => polygon.Holes.Prepend(polygon.Shell))
                    .Select(ring => DouglasPeuckerLineSimplifier.Simplify(ring.Coordinates, tolerance))
                    .Where(ring => ring.Length > 3)
                    .Select(ring => DeltaEncode(ring, step))
                    .ToArray()
            );
            var coordinateCount = rings.Sum(zone => zone.Sum(ring => (long)ring.Length));
            if (coordinateCount <= 2L * mostVertices)
                return new Outlines(level.Name, step, level.Labels, rings);
        }
        return null;
    }

    private static long[] DeltaEncode(Coordinate[] ring, double step)
    {
        long[] coordinates =
        [
            .. ring.SkipLast(1).SelectMany(point => new[] { (long)Math.Round(point.X / step), (long)Math.Round(point.Y / step) }),
        ];
        return [.. coordinates.Select((value, index) => index < 2 ? value : value - coordinates[index - 2])];
    }
}
