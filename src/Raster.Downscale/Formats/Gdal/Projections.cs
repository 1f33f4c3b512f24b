using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Gdal;

/// <summary>CRS definitions, and the transforms between them that one run uses. Ask for transforms from one thread only.</summary>
internal sealed class Projections : IDisposable
{
    private const int LongitudeFirst = 0;

    private static readonly Lazy<bool> HasDatabase = new(() =>
    {
        using var known = Reference("EPSG:4326");
        return known is not null;
    });

    private readonly Dictionary<(string From, string To), PointTransform?> _transforms = [];
    private readonly List<IDisposable> _pools = [];

    /// <summary>An authority code, WKT or a PROJ string.</summary>
    public static Crs Parse(Text definition)
    {
        var text = definition.Value.Trim();
        // GDAL would fetch a URL or open a file by this name.
        var isDefinition = text.StartsWith('+') || text.EndsWith(']') || !text.AsSpan().ContainsAny('/', '\\');
        using var reference = isDefinition ? Reference(int.TryParse(text, out _) ? "EPSG:" + text : text) : null;
        if (reference is null)
            RequireDatabase();
        return (reference is null ? null : Describe(reference))
            ?? throw definition.Location.Error(
                $"'{text}' is not a known geographic or projected CRS. Give a code such as EPSG:4326, a PROJ string or WKT."
            );
    }

    /// <summary>The CRS that a file's own spatial reference stands for; null if it has none that places it on the Earth.</summary>
    public static Crs? FromFile(nint borrowedReference)
    {
        RequireDatabase();
        if (borrowedReference == 0)
            return null;
        using var reference = Native.OSRClone(borrowedReference);
        var crs = Describe(reference);
        // GeoPackage's stand-in for no CRS claims to be geographic.
        return crs is null || crs.Name.StartsWith("Undefined", StringComparison.OrdinalIgnoreCase) ? null : crs;
    }

    /// <summary>The CRS that the pipeline declares for a file, or else its own, provided that the file's extent can be in it.</summary>
    public static Crs Settle(InputFile file, Crs? own, Text? declared, double largestX, double largestY)
    {
        var crs = (declared is null ? own : Parse(declared))
            ?? throw file.Error("does not say which CRS it is in. Add 'crs', for example crs: EPSG:4326 for longitude and latitude.");
        if (crs.IsGeographic && (largestX > 541 || largestY > 100))
        {
            throw file.Error(
                $"is said to be in degrees ({crs.Name}), but has coordinates as large as {Words.Number(largestX)} and "
                    + $"{Words.Number(largestY)}. Give its true CRS with 'crs'."
            );
        }
        return crs;
    }

    public static bool AreSame(Crs first, Crs second)
    {
        if (first.Wkt == second.Wkt)
            return true;
        if (first == Crs.Plane || second == Crs.Plane)
            return false;
        using SpatialReference one = Reference(first.Wkt)!,
            other = Reference(second.Wkt)!;
        return Native.OSRIsSame(one, other) != 0;
    }

    /// <summary>Null if the two are the same.</summary>
    public PointTransform? Between(Crs from, Crs to, SourceLocation location)
    {
        if (!_transforms.TryGetValue((from.Wkt, to.Wkt), out var transform))
        {
            transform = AreSame(from, to) ? null : Pooled(from, to, location);
            _transforms[(from.Wkt, to.Wkt)] = transform;
        }
        return transform;
    }

    /// <summary>The longitude and latitude, in degrees, that a CRS is projected from; the CRS itself if it is not projected.</summary>
    public static Crs LonLatOf(Crs crs)
    {
        if (crs.IsGeographic || crs == Crs.Plane)
            return crs;
        using var reference = Reference(crs.Wkt)!;
        using var geographic = Native.OSRCloneGeogCS(reference);
        var isFromGreenwich = Native.OSRGetPrimeMeridian(reference, 0) == 0;
        return isFromGreenwich && Describe(geographic) is { IsGeographic: true } own ? own : Parse(new Text("EPSG:4326", default));
    }

    public void Dispose() => _pools.ForEach(pool => pool.Dispose());

    public static SpatialReference? Reference(string definition)
    {
        GdalLibrary.Require();
        var reference = Native.OSRNewSpatialReference(0);
        Native.OSRSetAxisMappingStrategy(reference, LongitudeFirst);
        if (Native.OSRSetFromUserInput(reference, definition) == 0)
            return reference;
        reference.Dispose();
        return null;
    }

    /// <summary>A CRS as PROJJSON; null for the plane.</summary>
    public static string? AsJson(Crs crs)
    {
        using var reference = crs == Crs.Plane ? null : Reference(crs.Wkt);
        if (reference is null || Native.OSRExportToPROJJSON(reference, out var text, 0) != 0)
            return null;
        var json = Native.Text(text);
        Native.VSIFree(text);
        return json;
    }

    /// <summary>Without it no code is known, and a file's CRS is lost or misread.</summary>
    private static void RequireDatabase()
    {
        if (!HasDatabase.Value)
        {
            throw new SourceLocation("PROJ").Error(
                "PROJ's database, proj.db, was not found or is another version's. "
                    + "Set PROJ_DATA to the folder that has the one of this GDAL, or unset PROJ_DATA and PROJ_LIB."
            );
        }
    }

    private static Crs? Describe(SpatialReference reference)
    {
        var angular = Native.OSRIsGeographic(reference) != 0;
        if (!angular && Native.OSRIsProjected(reference) == 0)
            return null;
        if (Native.OSRExportToWktEx(reference, out var text, ["FORMAT=WKT2_2018", null]) != 0)
            return null;

        var wkt = Native.Text(text);
        Native.VSIFree(text);

        var ellipsoid = new Ellipsoid(Native.OSRGetSemiMajor(reference, 0), Native.OSRGetSemiMinor(reference, 0));
        var unit = angular ? Native.OSRGetAngularUnits(reference, 0) : Native.OSRGetLinearUnits(reference, 0);

        // A rotated pole's degrees are no longitudes and latitudes, and are handled as a projection's metres are.
        var inDegrees = angular && Native.OSRIsDerivedGeographic(reference) == 0 && Math.Abs(double.RadiansToDegrees(unit) - 1) < 1e-6;
        return new Crs(wkt, Native.Text(Native.OSRGetName(reference)), inDegrees, angular ? unit * ellipsoid.SemiMajor : unit, ellipsoid);
    }

    private PointTransform Pooled(Crs from, Crs to, SourceLocation location)
    {
        if (from == Crs.Plane || to == Crs.Plane)
        {
            throw location.Error(
                $"Some inputs have no CRS, while this or another is in {(from == Crs.Plane ? to : from).Name}. "
                    + "Give 'crs' to the grid and to each that has none."
            );
        }

        var pool = new HandlePool<Transformation>(() =>
        {
            using SpatialReference source = Reference(from.Wkt)!,
                target = Reference(to.Wkt)!;
            var transformation = Native.OCTNewCoordinateTransformation(source, target);
            if (transformation.IsInvalid)
                throw location.Error($"There is no way from {from.Name} to {to.Name}. Check both CRSs. GDAL says: {Native.LastError()}.");
            return transformation;
        });
        _pools.Add(pool);

        // Makes the first handle now, so that an impossible transform fails here and not in the middle of a run.
        pool.Borrow().Dispose();

        return (x, y) =>
        {
            if (x.IsEmpty)
                return;
            var succeeded = new int[x.Length];
            using var loan = pool.Borrow();
            _ = Native.OCTTransformEx(loan.Handle, x.Length, x, y, 0, succeeded);
            for (var i = 0; i < x.Length; i++)
            {
                if (succeeded[i] == 0 || !double.IsFinite(x[i] + y[i]))
                    x[i] = y[i] = double.NaN;
            }
        };
    }
}
