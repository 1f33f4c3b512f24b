using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Union;

namespace Raster.Downscale.Tests.Grids;

/// <summary>Synthetic zones that overlap must together have the land of their union.</summary>
public class SharedLandTests : Sandbox
{
    [Fact]
    public void Zones_in_a_corner_of_one_cell_share_their_overlap()
    {
        // 0.16 ha each, with 0.04 ha in common.
        WriteZones("z", Plane, ("a", Box(0, 0, 40, 40)), ("b", Box(20, 20, 60, 60)));
        Expect.Close([0.14, 0.14], Hectares(), 1e-6);
    }

    [Fact]
    public void Two_copies_of_half_a_cell_do_not_fill_it()
    {
        WriteZones("z", Plane, ("a", Box(0, 0, 50, 100)), ("b", Box(0, 0, 50, 100)));
        Expect.Close([0.25, 0.25], Hectares(), 1e-6);
    }

    [Fact]
    public void Random_triangles_have_the_area_of_their_union()
    {
        var random = new Random(17);
        for (var trial = 0; trial < 20; trial++)
        {
            Coordinate Corner() => new(random.Next(3500) / 10.0, random.Next(3500) / 10.0);
            Geometry[] shapes = [.. Enumerable.Range(0, 4).Select(_ => Triangle(Corner(), Corner(), Corner()))];
            static string Json(Geometry shape) => $"[[{string.Join(',', shape.Coordinates.Select(at => $"[{at.X},{at.Y}]"))}]]";
            WriteZones("z", Plane, [.. shapes.Select((shape, index) => ($"z{index}", Json(shape)))]);

            Expect.Close(UnaryUnionOp.Union(shapes).Area / 1e4, Hectares().Sum(), 1e-4);
        }
    }

    private static Polygon Triangle(Coordinate a, Coordinate b, Coordinate c) => new(new LinearRing([a, b, c, a]));

    private double[] Hectares()
    {
        Run(
                """
                grid: {resolution: 100}
                zones: {z: {path: z.geojson, id: code}}
                steps: {s: {aggregate: {layer: cell_area, zones: z}}}
                output: {report: false}
                """
            )
            .Succeeds()
            .Says("they overlap");
        return Values("s");
    }
}
