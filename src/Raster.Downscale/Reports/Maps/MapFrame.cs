using NetTopologySuite.Geometries;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Reports.Maps;

/// <summary>Where a level lies, as the page's scripts need it to place cells and outlines.</summary>
internal static class MapFrame
{
    /// <summary>The cells that the zones reach.</summary>
    public static Window ExtentOf(Pieces pieces)
    {
        var box = pieces
            .Zones.Where(zone => zone.Count > 0)
            .Aggregate(new Envelope(), (all, zone) => all.ExpandedBy(zone.Shape.EnvelopeInternal));
        return Window.Covering(box.MinX, box.MinY, box.MaxX, box.MaxY, pieces.Grid.Window);
    }

    public static object Of(Grid grid) =>
        new
        {
            grid.West,
            grid.North,
            grid.CellWidth,
            grid.CellHeight,
            grid.Crs.IsGeographic,
        };

    public static object Of(Window extent) =>
        new
        {
            extent.Col,
            extent.Row,
            extent.Cols,
            extent.Rows,
        };
}
