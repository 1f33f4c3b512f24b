using System.Text.Json;
using CsCheck;
using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Tests.Formats;

/// <summary>Synthetic NetCDF files of three by two degrees from 10 E, 42 N, whose rows from the north are 1 2 3 and 4 x 6.</summary>
public class NetCdfTests : Sandbox
{
    private static readonly double[] Map = [1, 2, 3, 4, Missing, 6];

    private static readonly (string X, string Y, string Attribute, string OfX, string OfY)[] Namings =
    [
        ("lon", "lat", "units", "degrees_east", "degrees_north"),
        ("longitude", "latitude", "long_name", "east", "north"),
        ("i", "j", "standard_name", "longitude", "latitude"),
        ("a", "b", "units", "degree_E", "degree_N"),
    ];

    // How the gap is stored, and the attributes that say so.
    private static readonly (double Stored, Dictionary<string, object> Attributes)[] Marks =
    [
        (-99, new() { ["_FillValue"] = -99 }),
        (-99, new() { ["missing_value"] = -99 }),
        (-99, new() { ["_FillValue"] = -88, ["missing_value"] = new[] { -77, -99 } }),
        (9000, new() { ["valid_range"] = new[] { 0, 1000 } }),
        (-5, new() { ["valid_min"] = 0 }),
        (9000, new() { ["valid_max"] = 1000 }),
    ];

    [Fact]
    public void One_field_reads_alike_in_every_order_direction_type_and_way_of_marking_gaps()
    {
        var files = new List<object>();
        var orders = Expect.AnyOf("yx", "xy", "tyx", "yxt", "xty");
        var forms = Gen.Select(
            orders,
            Gen.Bool,
            Gen.Bool,
            Expect.AnyOf("i2", "i4", "f4", "f8"),
            Gen.Bool,
            Expect.AnyOf(Namings),
            Expect.AnyOf(Marks)
        );
        Expect.ForAll(forms, form => files.Add(Describe($"f{files.Count}.{(files.Count % 2 == 0 ? "nc" : "cdf")}", form)), 60);
        WriteFiles(files);

        var names = Enumerable.Range(0, files.Count).Select(number => $"f{number}.{(number % 2 == 0 ? "nc" : "cdf")}");
        Assert.All(names, name =>
        {
            Read($"path: {name}").Succeeds();
            Expect.Close(Map, Cells("m"), 1e-6);
        });
    }

    [Theory]
    [InlineData("2", 2)]
    [InlineData("2021", 3)]
    [InlineData("2020-07", 2)]
    [InlineData("2020-01-01", 1)]
    public void A_band_is_chosen_by_its_date(string band, double value)
    {
        WriteTimes([10.5, 11.5, 12.5]);
        Read($"path: t.nc, band: {band}").Succeeds();
        Assert.All(Cells("m"), cell => Assert.Equal(value, cell));
    }

    [Fact]
    public void A_date_that_fits_no_band_or_two_is_refused()
    {
        WriteTimes([10.5, 11.5, 12.5]);
        Read("path: t.nc, band: 2020").Fails(2, "2020-01-01, 2020-07-01");
        Read("path: t.nc, band: 1999").Fails(2, "no band '1999'", "2021-01-01");
    }

    [Fact]
    public void Uneven_coordinates_are_refused()
    {
        WriteTimes([10.5, 11, 12.5]);
        Read("path: t.nc").Fails(2, "unevenly spaced values of 'lon'");
    }

    [Theory]
    [InlineData(59, "days since 2020-01-01", "", "2020-02-29")]
    [InlineData(59, "days since 2020-01-01", "noleap", "2020-03-01")]
    [InlineData(390, "days since 2020-1-1 00:00:00", "360_day", "2021-02-01")]
    [InlineData(14, "months since 2020-01-15", "standard", "2021-03-15")]
    [InlineData(17067072, "hours since 1-1-1 00:00:0.0", "", "1948-01-01")]
    public void Times_become_dates(double time, string unit, string calendar, string date) =>
        Assert.Equal(date, CfDates.Of(time, unit, calendar));

    [Fact]
    public void Labels_that_a_run_wrote_choose_the_bands_again()
    {
        Write("t.csv", "id,crop,v\na,rice,1\na,oats,2\n");
        WriteZones("z", Plane, ("a", Box(0, 0, 200, 200)));
        const string Start = "grid: {resolution: 100}\nzones: {z: {path: z.geojson, id: code}}\n";
        const string Table = "tables: {t: {path: t.csv, zones: z, id: id, by: crop, value: v, unit: ha}}\n";
        Run(Start + Table + "steps: {area: {allocate: {totals: t}}}\noutput: {formats: netcdf}").Succeeds();
        var arrays = JsonElement.Parse(Gdal("gdalmdiminfo", "out/area.nc")).GetProperty("arrays");
        Assert.False(arrays.TryGetProperty("crop", out _));
        Assert.Equal("hectare", arrays.GetProperty("area").GetProperty("unit").GetString());

        File.Move(PathOf("out/area.nc"), PathOf("area.nc"));
        Run(Start + "keys: {crop: [rice, oats]}\nlayers: {a: {path: area.nc, band: '{crop}'}}\nsteps: {m: {map: a}}").Succeeds();
        Expect.Close([0.25, 0.5], [Cells("m/rice")[0], Cells("m/oats")[0]], 1e-6);
    }

    private static object Describe(
        string path,
        (string, bool, bool, string, bool, (string, string, string, string, string), (double, Dictionary<string, object>)) form
    )
    {
        var (order, isSouthFirst, isEastFirst, type, isPacked, (x, y, attribute, ofX, ofY), (gap, marks)) = form;
        int[] cols = isEastFirst ? [2, 1, 0] : [0, 1, 2];
        int[] rows = isSouthFirst ? [1, 0] : [0, 1];
        object Axis(char letter) =>
            letter switch
            {
                'x' => NewAxis(x, cols.Select(col => 10.5 + col), attribute, ofX),
                'y' => NewAxis(y, rows.Select(row => 41.5 - row), attribute, ofY),
                _ => NewAxis("time", [0], "units", "days since 2020-01-01"),
            };

        var cells =
            order.IndexOf('y') < order.IndexOf('x')
                ? rows.SelectMany(row => cols.Select(col => (3 * row) + col))
                : cols.SelectMany(col => rows.Select(row => (3 * row) + col));
        var values = cells.Select(cell => double.IsNaN(Map[cell]) ? gap : Map[cell] * (isPacked ? 4 : 1));
        var attributes = new Dictionary<string, object>(marks) { ["scale_factor"] = isPacked ? 0.25 : 1 };
        return new
        {
            path,
            type,
            attributes,
            values,
            axes = order.Select(Axis),
        };
    }

    private static object NewAxis(string name, IEnumerable<double> values, string attribute, string value) =>
        new
        {
            name,
            values,
            attributes = new Dictionary<string, string> { [attribute] = value },
        };

    private void WriteTimes(double[] longitudes)
    {
        object[] axes =
        [
            NewAxis("time", [0, 182, 366], "units", "days since 2020-01-01"),
            NewAxis("lat", [41.5, 40.5], "units", "degrees_north"),
            NewAxis("lon", longitudes, "units", "degrees_east"),
        ];
        WriteFiles([
            new
            {
                path = "t.nc",
                type = "f4",
                attributes = new { },
                values = Enumerable.Range(0, 18).Select(at => 1 + (at / 6)),
                axes,
            },
        ]);
    }

    private void WriteFiles(List<object> files)
    {
        Write("files.json", JsonSerializer.Serialize(files));
        Checkout.Python(Folder, Checkout.PathOf("tests/Raster.Downscale.Tests/Fixtures/write_netcdf.py"), "files.json");
    }

    private Ended Read(string layer) =>
        Run(
            $"grid: {{crs: EPSG:4326, resolution: 1, bounds: [10, 40, 13, 42]}}\nlayers: {{v: {{{layer}}} }}\nsteps: {{m: {{map: "
                + $"v}} }}\noutput: {{report: false}}"
        );
}
