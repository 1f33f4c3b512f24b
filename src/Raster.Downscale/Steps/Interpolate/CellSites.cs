using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>The pieces of a segment that have every covariate, as sites.</summary>
/// <param name="Pieces">Their places within the segment.</param>
/// <param name="Sites">Their cells' centres and covariates.</param>
/// <param name="Novel">How many have a category that no station has.</param>
internal sealed record CellSites(int[] Pieces, Site[] Sites, int Novel)
{
    public static CellSites Of(ZoneLevel level, Segment segment, Field[] fields, Regressors regressors, Frame frame)
    {
        var (grid, sites) = (level.Pieces.Grid, Expressions.Nodes.Sites.Of(level.Pieces, segment));
        var cells = Array.ConvertAll(level.Pieces.Zones[segment.Zone].Cells[segment.Start..segment.End], cell => segment.Tile.Locate(cell));
        var positions = frame.PositionsOf(
            Array.ConvertAll(cells, cell => grid.X(cell.Col + 0.5)),
            Array.ConvertAll(cells, cell => grid.Y(cell.Row + 0.5))
        );
        var values = Array.ConvertAll(fields, field => sites[field]);
        var known = positions
            .Select((at, piece) => (Piece: piece, Site: new Site(at, regressors.Encode(values, piece)!)))
            .Where(own => own.Site.Covariates is not null && !double.IsNaN(own.Site.At.X))
            .ToList();
        return new CellSites(
            [.. known.Select(own => own.Piece)],
            [.. known.Select(own => own.Site)],
            known.Count(own => regressors.IsNovel(values, own.Piece))
        );
    }
}
