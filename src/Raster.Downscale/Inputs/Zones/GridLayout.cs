using System.Globalization;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>Works out the grid from its settings: first the CRS and cell size, then, once the zones are in that CRS, the extent.</summary>
internal sealed partial class GridLayout
{
    public const double MostCells = 4e9;
    public const int MostCellsAcross = 1_000_000;

    private static readonly Dictionary<string, (double Size, bool IsAngle)> Units = new(StringComparer.OrdinalIgnoreCase)
    {
        ["arcmin"] = (1.0 / 60, true),
        ["arcsec"] = (1.0 / 3600, true),
        ["deg"] = (1, true),
        ["degree"] = (1, true),
        ["degrees"] = (1, true),
        ["m"] = (1, false),
        ["km"] = (1000, false),
    };

    private readonly GridSettings _settings;

    // Fixes the CRS, the cell size and where cell edges fall; its extent counts only under `like`.
    private readonly Grid _lattice;

    /// <summary>Without a CRS of its own, the grid takes the one that <paramref name="zonesCrs"/> gives.</summary>
    public GridLayout(GridSettings settings, Func<Crs?> zonesCrs, Workspace workspace)
    {
        _settings = settings;
        if (settings.Bounds is { } b && !(b.Length == 4 && b[0] < b[2] && b[1] < b[3]))
        {
            throw settings
                .LocationOf("bounds")
                .Error("'bounds' must be [west, south, east, north], with west below east and south below north.");
        }

        if ((settings.Like is null) == (settings.Resolution is null))
        {
            throw settings.Location.Error(
                "'grid' needs either 'resolution', as in 5 arcmin, or 'like' with a raster to copy the grid from, but not both."
            );
        }

        if (settings.Resolution is { } resolution)
        {
            var crs = (settings.Crs is null ? zonesCrs() ?? workspace.Plane : Projections.Parse(settings.Crs))
                ?? throw settings.Location.Error("'grid' needs 'crs'.");
            var size = CellSize(resolution, crs);
            _lattice = new Grid(crs, settings.Bounds?[0] ?? 0, settings.Bounds?[3] ?? 0, size, size, 0, 0);
        }
        else
        {
            _lattice = Like(settings.Like!, settings.Crs, workspace);
        }
    }

    public Crs Crs => _lattice.Crs;

    /// <summary>Where to point when the grid is too fine.</summary>
    public SourceLocation Location => (_settings.Resolution ?? _settings.Like!).Location;

    /// <summary>The grid over the bounds, or else over the raster that it is like, or else over the zones.</summary>
    public Grid Cover(Envelope zones, Notes notes)
    {
        var box = BoxToCover(zones);
        if (_settings.Bounds is not null && Crs.IsGeographic && (box.Width > 360.001 || box.MinY < -90.001 || box.MaxY > 90.001))
        {
            throw _settings
                .LocationOf("bounds")
                .Error($"These bounds are not degrees, but the grid's CRS ({Crs.Name}) is. Give them in the grid's CRS.");
        }

        static double Near(double position) => Grid.Snap(position, 1e-6);
        var west = Near(_lattice.ColAt(box.MinX));
        var east = Near(_lattice.ColAt(box.MaxX));
        var north = Near(_lattice.RowAt(box.MaxY));
        var south = Near(_lattice.RowAt(box.MinY));
        var cols = Math.Max(1, Math.Ceiling(east) - Math.Floor(west));
        var rows = Math.Max(1, Math.Ceiling(south) - Math.Floor(north));
        RefuseOddSize(cols, rows);

        var grid = _lattice with
        {
            West = _lattice.X(Math.Floor(west)),
            North = _lattice.Y(Math.Floor(north)),
            Cols = (int)cols,
            Rows = (int)rows,
        };
        if (_settings.Bounds is not null && !new[] { west, east, north, south }.All(double.IsInteger))
            notes.Add("grid", $"the bounds were widened to whole cells: [{string.Join(", ", grid.Bounds.Select(Words.Value))}].");
        return grid;
    }

    [GeneratedRegex(@"^\s*([0-9.]+(?:[eE][+-]?[0-9]+)?)\s*(.*?)\s*$")]
    private static partial Regex NumberAndUnit();

    private static double CellSize(Text resolution, Crs crs)
    {
        var parts = NumberAndUnit().Match(resolution.Value).Groups;
        if (!double.TryParse(parts[1].Value, CultureInfo.InvariantCulture, out var number) || !double.IsNormal(number))
        {
            throw resolution.Location.Error(
                $"'{resolution}' is not a cell size. Write one above 0, such as 5 arcmin, 30 arcsec, 100 m or 1 km."
            );
        }

        if (parts[2].Length == 0)
            return number;
        if (!Units.TryGetValue(parts[2].Value, out var unit))
        {
            throw resolution.Location.Error(
                $"'{parts[2].Value}' is not a unit of resolution. {Words.Suggest(parts[2].Value, Units.Keys, "units")}"
            );
        }

        if (unit.IsAngle != crs.IsGeographic)
        {
            if (crs is { IsAngular: true, IsGeographic: false })
            {
                throw resolution.Location.Error(
                    $"The grid's CRS ({crs.Name}) has angles of its own. Give the resolution as a bare number of those."
                );
            }

            throw resolution.Location.Error(
                crs.IsGeographic
                    ? $"The grid's CRS ({crs.Name}) is in degrees, so '{resolution}' does not fit it. "
                        + "Use arcmin or arcsec (30 arcsec is about 1 km), or a projected CRS."
                    : $"The grid's CRS ({crs.Name}) is projected, so '{resolution}' does not fit it. Use m or km, or crs: EPSG:4326."
            );
        }
        return unit.IsAngle ? number / Math.Round(1 / unit.Size) : number * unit.Size / crs.MetresPerUnit;
    }

    private static Grid Like(Text path, Text? crs, Workspace workspace)
    {
        using var raster = workspace.Files.OpenRaster(path, tile => new RasterFile(
            tile,
            crs: crs,
            anyVariable: true,
            fallback: workspace.Plane
        ));
        var file = raster.File;
        var layout = raster.Layout;
        if (layout.IsRotated)
            throw file.Error("is rotated, and a grid must be north-up. Give 'crs' and 'resolution' in place of 'like'.");
        if (raster.First.OwnCrs is { } own && !Projections.AreSame(own, layout.Crs))
        {
            throw crs!.Location.Error(
                $"{file.Name} is in {own.Name}, and 'like' copies its CRS. Remove 'crs', or give 'resolution' in place of 'like'."
            );
        }

        var far = layout.Corner(layout.Cols, layout.Rows);
        return new Grid(
            layout.Crs,
            Math.Min(layout.X0, far.X),
            Math.Max(layout.Y0, far.Y),
            Math.Abs(layout.ColX),
            Math.Abs(layout.RowY),
            layout.Cols,
            layout.Rows
        );
    }

    private Envelope BoxToCover(Envelope zones)
    {
        if (_settings.Bounds is [var west, var south, var east, var north])
            return new Envelope(west, east, south, north);
        if (_settings.Like is not null)
            return _lattice.Extent;
        if (zones.IsNull)
            throw _settings.Location.Error("With no zones to cover, 'grid' needs 'bounds' or 'like'.");
        if (Crs.IsGeographic && zones.Width > 360)
            return new Envelope(-180, 180, zones.MinY, zones.MaxY);
        return zones;
    }

    private void RefuseOddSize(double cols, double rows)
    {
        var size = $"{Words.Number(cols)} x {Words.Number(rows)} cells";
        if (!(cols * rows <= MostCells) || Math.Max(cols, rows) > MostCellsAcross)
        {
            throw Location.Error(
                $"The grid would have {size}; the limit is {Words.Number(MostCells)} in all and {Words.Number(MostCellsAcross)} a side. "
                    + $"Its cells are about {Words.Number(_lattice.CellMetres)} m wide: choose larger ones, or set 'bounds'."
            );
        }

        // A bare 5 is far more often meant as arcmin than as degrees.
        var isCoarse = Crs.IsGeographic && _lattice.CellWidth > 2 && cols * rows < 400;
        if (isCoarse && _settings is { Resolution: { } bare, Bounds: null } && !char.IsLetter(bare.Value[^1]))
        {
            throw Location.Error(
                $"A resolution of {bare} means {bare} degrees, which gives only {size}. "
                    + $"Write '{bare} arcmin', or '{bare} deg' if you mean degrees."
            );
        }
    }
}
