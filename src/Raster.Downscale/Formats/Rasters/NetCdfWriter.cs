using System.Globalization;
using System.Runtime.InteropServices;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Writes a layer as one compressed NetCDF-4 variable after the CF conventions, with a dimension for each key.</summary>
internal sealed class NetCdfWriter : IDisposable
{
    private const int Chunk = Tile.Size;

    private readonly Stack<Action> _releases = [];
    private readonly List<string> _labels = [];
    private readonly Grid _grid;
    private readonly nint _root;
    private readonly nint _text;
    private readonly nint _double;
    private readonly nint _values;

    /// <summary>Names are made safe, and each key comes with its values.</summary>
    public NetCdfWriter(string path, Grid grid, string name, string unit, IReadOnlyList<(string Name, string[] Values)> keys)
    {
        _grid = grid;
        Native.CPLErrorReset();
        var dataset = GdalOutput.Opened(
            Native.GDALCreateMultiDimensional(Native.GDALGetDriverByName("netCDF"), path, [null], ["CONVENTIONS=CF-1.8", null])
        );
        _releases.Push(dataset.Dispose);
        try
        {
            _root = Held(Native.GDALDatasetGetRootGroup(dataset), Native.GDALGroupRelease);
            _text = Held(Native.GDALExtendedDataTypeCreateString(0), Native.GDALExtendedDataTypeRelease);
            _double = TypeOf(Native.Float64);

            var isDegrees = grid.Crs.IsGeographic;
            var taken = new HashSet<string>(isDegrees ? ["lat", "lon", "crs"] : ["y", "x", "crs"]);
            string Safe(string given)
            {
                var safe = string.Concat(given.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
                safe = char.IsAsciiLetter(safe[0]) ? safe : "v" + safe;
                while (!taken.Add(safe))
                    safe += "_";
                return safe;
            }

            var unitOfAxes = CfUnits.OfAxes(grid.Crs);
            nint[] dimensions =
            [
                .. keys.Select(key => KeyDimension(Safe(key.Name), key.Values, Safe)),
                Axis(
                    isDegrees ? ("lat", "latitude", "degrees_north") : ("y", "projection_y_coordinate", unitOfAxes),
                    "Y",
                    [.. Enumerable.Range(0, grid.Rows).Select(row => grid.Y(row + 0.5))]
                ),
                Axis(
                    isDegrees ? ("lon", "longitude", "degrees_east") : ("x", "projection_x_coordinate", unitOfAxes),
                    "X",
                    [.. Enumerable.Range(0, grid.Cols).Select(col => grid.X(col + 0.5))]
                ),
            ];
            var chunks = string.Join(',', [.. keys.Select(_ => 1), Math.Min(Chunk, grid.Rows), Math.Min(Chunk, grid.Cols)]);
            _values = Variable(Safe(name), dimensions, TypeOf(Native.Float32), "COMPRESS=DEFLATE", "ZLEVEL=2", "BLOCKSIZE=" + chunks);
            Succeeds(Native.GDALMDArraySetNoDataValueAsDouble(_values, GeoTiffWriter.Nodata));
            Describe(
                _values,
                ("long_name", name),
                ("units", CfUnits.Of(unit)),
                ("unit_label", unit),
                ("coordinates", string.Join(' ', _labels))
            );
            using var reference = grid.Crs == Crs.Plane ? null : Projections.Reference(grid.Crs.Wkt);
            if (reference is not null)
                Georeference(reference);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Writes the map at an index of each key. Cells that are never written are missing.</summary>
    public unsafe void Write(int[] indices, IEnumerable<(Tile Tile, double[] Values)> tiles)
    {
        var cells = new float[Tile.Cells];
        var single = TypeOf(Native.Float32);
        foreach (var (tile, values) in tiles)
        {
            var (col, row, cols, rows) = tile.Window.Intersect(_grid.Window);
            GeoTiffWriter.ToStored(values, cells);
            fixed (float* buffer = cells)
            {
                Succeeds(
                    Native.GDALMDArrayWrite(
                        _values,
                        [.. indices, row, col],
                        [.. indices.Select(_ => 1), rows, cols],
                        0,
                        [.. indices.Select(_ => 0), Tile.Size, 1],
                        single,
                        buffer,
                        0,
                        0
                    )
                );
            }
        }
    }

    /// <summary>Closes the file, and throws if it could not be written whole.</summary>
    public void Finish()
    {
        Dispose();
        GdalOutput.Check(0);
    }

    public void Dispose()
    {
        while (_releases.TryPop(out var release))
            release();
    }

    private static void Succeeds(int truth) => GdalOutput.Check(truth == 0 ? Native.Failure : 0);

    /// <summary>GDAL writes only the projections that CF has a name for. Any other goes in as text, which CF allows too.</summary>
    private void Georeference(SpatialReference reference)
    {
        var isNamed = !GeoTiffWriter.NeedsSidecar(_grid.Crs) && Native.GDALMDArraySetSpatialRef(_values, reference) != 0;
        if (isNamed && Native.CPLGetLastErrorType() < Native.Failure)
            return;
        Native.CPLErrorReset();
        Describe(Variable("crs", [], TypeOf(Native.Int32)), ("crs_wkt", _grid.Crs.Wkt), ("spatial_ref", _grid.Crs.Wkt));
        Describe(_values, ("grid_mapping", "crs"));
    }

    /// <summary>Checks a new handle, and has it released when the writer is disposed.</summary>
    private nint Held(nint handle, Action<nint> release)
    {
        Succeeds(handle == 0 ? 0 : 1);
        _releases.Push(() => release(handle));
        return handle;
    }

    private nint TypeOf(int type) => Held(Native.GDALExtendedDataTypeCreate(type), Native.GDALExtendedDataTypeRelease);

    private nint Variable(string name, nint[] dimensions, nint type, params string[] options) =>
        Held(
            Native.GDALGroupCreateMDArray(_root, name, dimensions.Length, dimensions, type, [.. options, null]),
            Native.GDALMDArrayRelease
        );

    private void Describe(nint variable, params (string Name, string Value)[] attributes)
    {
        foreach (var (name, value) in attributes.Where(attribute => attribute.Value.Length > 0))
        {
            var handle = Held(Native.GDALMDArrayCreateAttribute(variable, name, 0, 0, _text, 0), Native.GDALAttributeRelease);
            Succeeds(Native.GDALAttributeWriteString(handle, value));
        }
    }

    private unsafe (nint Dimension, nint Variable) Coordinates<T>(string name, nint type, T[] values, string? label = null)
        where T : unmanaged
    {
        var dimension = Held(Native.GDALGroupCreateDimension(_root, name, null, null, values.Length, 0), Native.GDALDimensionRelease);
        var variable = Variable(label ?? name, [dimension], type);
        fixed (T* buffer = values)
            Succeeds(Native.GDALMDArrayWrite(variable, [0], [values.Length], 0, [1], type, buffer, 0, 0));
        return (dimension, variable);
    }

    private nint Axis((string Name, string Standard, string Unit) names, string axis, double[] centres)
    {
        var (dimension, variable) = Coordinates(names.Name, _double, centres);
        Describe(variable, ("standard_name", names.Standard), ("units", names.Unit), ("axis", axis));
        return dimension;
    }

    /// <summary>
    /// Years and other rising whole numbers stay numbers. CF allows no text as a coordinate variable, so that is a label.
    /// </summary>
    private nint KeyDimension(string name, string[] values, Func<string, string> freeName)
    {
        static int NumberOf(string value) =>
            int.TryParse(value, CultureInfo.InvariantCulture, out var number) && $"{number}" == value ? number : -1;

        var numbers = Array.ConvertAll(values, NumberOf);
        var areRising = numbers.Prepend(-1).Zip(numbers).All(pair => pair.First < pair.Second);
        if (areRising)
            return Coordinates(name, TypeOf(Native.Int32), numbers).Dimension;
        var texts = Array.ConvertAll(values, value => Held(Marshal.StringToCoTaskMemUTF8(value), Marshal.FreeCoTaskMem));
        _labels.Add(freeName(name + "_name"));
        return Coordinates(name, _text, texts, _labels[^1]).Dimension;
    }
}
