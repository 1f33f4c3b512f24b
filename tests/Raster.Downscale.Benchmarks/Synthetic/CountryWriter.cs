using System.Text.Json;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Operation.OverlayNG;
using Raster.Downscale.Common;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Benchmarks.Synthetic;

/// <summary>
/// Writes the synthetic country as users would get a real one: each file in its own CRS and resolution. At scale n the
/// pixels are n times finer and there are n squared times as many districts.
/// </summary>
internal sealed class CountryWriter(string folder, int scale, int seed) : IDisposable
{
    // The open South Atlantic, so that nobody takes it for a real place.
    private const double MiddleEast = 500_000,
        MiddleNorth = 7_680_000;
    private const int TruthPixelsPerCell = 4;
    private const double SurveySpacing = 4000;

    private static readonly Crs Utm = Parse("EPSG:32727"),
        LonLat = Parse("EPSG:4326"),
        Mollweide = Parse("ESRI:54009");
    private static readonly Crs EqualArea = Parse("+proj=laea +lat_0=-21 +lon_0=-21 +datum=WGS84 +units=m");

    private readonly Landscape _land = new(seed);
    private readonly Projections _projections = new();
    private readonly Weather _weather = new(new Landscape(seed), seed);

    public void Write()
    {
        Directory.CreateDirectory(Path.Combine(folder, "suitability"));
        Directory.CreateDirectory(Path.Combine(folder, "truth"));
        WriteRaster("elevation", "m", GridOver(LonLat, 1.0 / 120), (x, y) => Math.Round(_land.Elevation(x, y)));
        WriteRaster("rainfall", "mm", GridOver(LonLat, 1.0 / 12), (x, y) => Math.Round(_land.Rainfall(x, y)), margin: 0.2);
        WriteRaster("soil", "", GridOver(EqualArea, 2000), (x, y) => _land.Soil(x, y), margin: 0.05);
        WriteRaster("population", "persons", GridOver(Mollweide, 1000), (x, y) => Math.Round(_land.PeoplePerKm2(x, y)) / (scale * scale));
        foreach (var crop in Landscape.Crops)
        {
            WriteRaster(
                $"suitability/{crop.Name}",
                "%",
                GridOver(LonLat, 1.0 / 24),
                (x, y) => Math.Ceiling(100 * _land.Suitability(crop, x, y)),
                margin: 0.1
            );
        }

        var districts = Borders.Draw(_land, 90 * scale * scale, seed);
        WriteZones(
            "districts",
            Utm,
            districts.Select(district => ((object)new { code = district.Code, province = district.Province }, district.Shape))
        );
        WriteZones(
            "provinces",
            LonLat,
            districts
                .GroupBy(district => district.Province)
                .Select(province =>
                    (
                        (object)new { code = province.Key, name = Borders.Provinces[province.Key - 1] },
                        OverlayNGRobust.Union(province.Select(district => district.Shape))
                    )
                )
        );
        WriteZones("basins", Utm, Borders.Basins(districts).Select(basin => ((object)new { name = basin.Name }, basin.Shape)));
        WriteLandCoverAndTruth(districts);
        WriteStations(90);
    }

    public void WriteStations(int count) =>
        _weather.WriteStations(folder, count, at => FromKilometres([at], LonLat) is var (lon, lat) ? (lon[0], lat[0]) : default);

    public void Dispose() => _projections.Dispose();

    private static Crs Parse(string definition) => Projections.Parse(new Text(definition, default));

    private (double[] X, double[] Y) FromKilometres(IReadOnlyList<Coordinate> points, Crs crs)
    {
        double[] x = [.. points.Select(point => MiddleEast + (1000 * point.X))],
            y = [.. points.Select(point => MiddleNorth + (1000 * point.Y))];
        _projections.Between(Utm, crs, default)?.Invoke(x, y);
        return (x, y);
    }

    private Grid GridOver(Crs crs, double pixelAtScaleOne)
    {
        var box = GeometryFactory.Default.ToGeometry(
            new Envelope(-Landscape.HalfWidth, Landscape.HalfWidth, -Landscape.HalfHeight, Landscape.HalfHeight)
        );
        var (x, y) = FromKilometres(box.Coordinates, crs);
        var size = pixelAtScaleOne / scale;
        double west = Math.Floor(x.Min() / size),
            north = Math.Ceiling(y.Max() / size);
        return new Grid(
            crs,
            west * size,
            north * size,
            size,
            size,
            (int)(Math.Ceiling(x.Max() / size) - west),
            (int)(north - Math.Floor(y.Min() / size))
        );
    }

    /// <summary>Samples a function at the pixels' centres, on land and a margin of sea.</summary>
    private void WriteRaster(string name, string unit, Grid grid, Func<double, double, double> valueAt, double margin = 0)
    {
        var toUtm = _projections.Between(grid.Crs, Utm, default);
        GeoTiffWriter.Write(
            Path.Combine(folder, name + ".tif"),
            grid,
            $"synthetic {name.Replace('/', ' ')}",
            unit,
            Tile.Over(grid.Window)
                .Select(tile =>
                {
                    double[] x = [.. Enumerable.Range(0, Tile.Cells).Select(cell => grid.X(tile.Locate(cell).Col + 0.5))];
                    double[] y = [.. Enumerable.Range(0, Tile.Cells).Select(cell => grid.Y(tile.Locate(cell).Row + 0.5))];
                    toUtm?.Invoke(x, y);
                    return (
                        tile,
                        x.Zip(y, (east, north) => (X: (east - MiddleEast) / 1000, Y: (north - MiddleNorth) / 1000))
                            .Select(at => _land.Inland(at.X, at.Y) >= -margin ? valueAt(at.X, at.Y) : double.NaN)
                            .ToArray()
                    );
                })
        );
    }

    /// <summary>The statistics are counted by pixel centres, and so independently of the product's coverage.</summary>
    private void WriteLandCoverAndTruth(District[] districts)
    {
        var index = new STRtree<(District District, IndexedPointInAreaLocator Inside)>();
        foreach (var district in districts)
            index.Insert(district.Shape.EnvelopeInternal, (district, new IndexedPointInAreaLocator(district.Shape)));

        Grid fine = GridOver(Utm, 500),
            coarse = GridOver(Utm, 500 * TruthPixelsPerCell);
        var (statistics, farms) = (new Statistics(districts, seed), new Farms(_land, seed));
        var truth = Array.ConvertAll(Landscape.Crops, _ => new double[coarse.Window.Count]);
        int CellAt(double x, double y) =>
            coarse.Window.IndexOf((int)coarse.ColAt(MiddleEast + (1000 * x)), (int)coarse.RowAt(MiddleNorth + (1000 * y)));

        WriteRaster("landcover", "", fine, (x, y) =>
        {
            var (cover, point) = (_land.LandCover(x, y), new Coordinate(x, y));
            if (
                index.Query(new Envelope(point)).FirstOrDefault(found => found.Inside.Locate(point) != Location.Exterior).District
                is not { } district
            )
            {
                return cover;
            }

            _weather.Count(district.Province, x, y);
            farms.Count(district, x, y, fine.CellWidth * fine.CellHeight / 10_000);
            var (east, north) = (Math.Round(MiddleEast + (1000 * x), 3), Math.Round(MiddleNorth + (1000 * y), 3));
            if (east % SurveySpacing < fine.CellWidth && north % SurveySpacing < fine.CellHeight)
                farms.Visit(x, y, (east, north));

            foreach (var (crop, share) in (cover == Landscape.Cropland ? _land.CropShares(x, y) : []).Index())
            {
                var hectares = share * fine.CellWidth * fine.CellHeight / 10_000;
                var (kind, at) = (Landscape.Crops[crop], (MiddleEast + (1000 * x), MiddleNorth + (1000 * y)));
                statistics.Count(district, crop, hectares, _land.SystemShares(kind, x, y), _land.Suitability(kind, x, y), at);
                truth[crop][CellAt(x, y)] += hectares;
            }
            return cover;
        });
        foreach (var (crop, hectares) in Landscape.Crops.Zip(truth))
        {
            WriteRaster(
                $"truth/{crop.Name}",
                "ha",
                coarse,
                (x, y) => Math.Round(hectares[CellAt(x, y)] * scale * scale) / (scale * scale),
                margin: 0.02
            );
        }

        WriteRaster("irrigated", "", fine, (x, y) => _land.LandCover(x, y) == Landscape.Cropland && _land.IsIrrigable(x, y) ? 1 : 0);
        statistics.Write(folder);
        farms.Write(folder);
        _weather.WriteAverages(folder);
    }

    private void WriteZones(string name, Crs crs, IEnumerable<(object Properties, Geometry Shape)> zones)
    {
        double[][] Ring(LineString ring)
        {
            var (x, y) = FromKilometres(ring.Coordinates, crs);
            var digits = crs.IsGeographic ? 5 : 0;
            return [.. x.Zip(y, (east, north) => new[] { Math.Round(east, digits), Math.Round(north, digits) })];
        }

        // Neighbours' borders are rounded apart here and there, which leaves specks of holes in their union.
        var features = zones.Select(zone =>
            JsonSerializer.Serialize(
                new
                {
                    type = "Feature",
                    properties = zone.Properties,
                    geometry = new
                    {
                        type = "MultiPolygon",
                        coordinates = Shapes
                            .PolygonsOf(zone.Shape)
                            .Select(polygon =>
                                polygon.Holes.Where(hole => new Polygon(hole).Area > 0.1).Prepend(polygon.Shell).Select(Ring)
                            ),
                    },
                }
            )
        );
        var declared = crs.IsGeographic ? "" : """ "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32727"}},""";
        File.WriteAllText(
            Path.Combine(folder, name + ".geojson"),
            $"{{\"type\": \"FeatureCollection\", \"name\": \"synthetic_{name}\",{declared} \"features\": [\n"
                + $"{string.Join(",\n", features)}\n]}}\n"
        );
    }
}
