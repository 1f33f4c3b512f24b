using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Chooses the spacings of the field's lattices from the sizes of the zones, never from their figures.</summary>
internal static class FieldScales
{
    private const double MetresInDegree = 111_195;
    private const int MostLattices = 8;

    // Bounds the number of knots, at about its square.
    private const double MostKnotsAcross = 250;

    /// <summary>From twice a large zone's width down to an eighth of it, or to two small zones' width if that is less.</summary>
    public static SplineLattice Lattice(ZoneLevel small, double hectares, PieceInputs pieces, bool isGlobe)
    {
        var metresInUnit = isGlobe ? MetresInDegree : small.Pieces.Grid.Crs.MetresPerUnit;
        var side = Math.Sqrt(hectares * 1e4) / metresInUnit;
        double WidthOf(ZoneLevel level) => side / Math.Sqrt(level.Pieces.Zones.Count(zone => zone.Count > 0));

        var large = WidthOf(small.Lineage.LastOrDefault(level => level.Count > 1) ?? small);
        var cell = side / Math.Sqrt(small.Pieces.CellsInside.Sum());
        var extent = Math.Max(side, Spread(pieces, isGlobe));
        var coarsest = Math.Max(2 * large, extent / 3);
        // A field with no covariates must be fine enough to meet each small zone's figure.
        var forSmallZones = WidthOf(small) * (pieces.Covariates.Length == 0 ? 0.5 : 2);
        var finest = Math.Max(Math.Min(large / 8, forSmallZones), Math.Max(cell, extent / MostKnotsAcross));
        var count = Math.Clamp(1 + (int)Math.Round(Math.Log2(coarsest / finest)), 1, MostLattices);
        double[] spacings = [.. Enumerable.Range(0, count).Select(lattice => coarsest / (1 << lattice))];
        return new SplineLattice(spacings, WidthOf(small), isGlobe, pieces.East, pieces.North);
    }

    /// <summary>The side of a square whose points are as far apart as the pieces, which a long thin country's area does not tell.</summary>
    private static double Spread(PieceInputs pieces, bool isGlobe)
    {
        var points = pieces.East.Zip(pieces.North).Where(point => double.IsFinite(point.First + point.Second)).ToList();
        double Variance(Func<double, double, double> coordinate)
        {
            var values = points.ConvertAll(point => coordinate(point.First, point.Second));
            var mean = values.Average();
            return values.Average(value => (value - mean) * (value - mean));
        }

        if (points.Count == 0)
            return 0;
        if (!isGlobe)
            return Math.Sqrt(6 * (Variance((x, _) => x) + Variance((_, y) => y)));
        var inSpace =
            Variance((lon, lat) => double.CosPi(lat / 180) * double.CosPi(lon / 180))
            + Variance((lon, lat) => double.CosPi(lat / 180) * double.SinPi(lon / 180))
            + Variance((_, lat) => double.SinPi(lat / 180));
        return double.RadiansToDegrees(Math.Sqrt(6 * inSpace));
    }
}
