using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Raster.Downscale.Tests.Pipelines;

public class PipelineFileTests : Sandbox
{
    private const string Yaml = """
        title: Feijão
        grid:
          resolution: 100
        zones:
          z: {path: Data\Zones.GeoJSON, id: code, where: {code: [NO, NA, 007]}}
        tables:
          t:
            path: .\data\t.csv
            zones: z
            id:	code	# after a tab
            value: v
        steps:
          s: {aggregate: {layer: t * 1.5, zones: z}}

        """;

    private const string Expected = "zone,value\n007,1.5\nNA,3.75\nNO,1851\n";

    public PipelineFileTests()
    {
        WriteZones("data/zones", Plane, ("NO", Box(0, 0, 100, 100)), ("NA", Box(100, 0, 200, 100)), ("007", Box(200, 0, 300, 100)));
        Write("data/t.csv", "code,v\nNO,1234\nNA,2.5\n7,1\n");
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("utf-32", "\n")]
    [InlineData("latin1", "\r")]
    public void A_pipeline_written_on_windows_works(string encoding, string lineEnd)
    {
        File.WriteAllText(PathOf("p.yaml"), Yaml.Replace("\n", lineEnd), Encoding.GetEncoding(encoding));

        Downscale("run", PathOf("p.yaml"), "--out", PathOf("out")).Succeeds();

        Assert.Equal(Expected, File.ReadAllText(PathOf("out/s.csv")));
        Assert.Equal("Feijão", RunJson().GetProperty("title").GetString());
    }

    [Theory]
    [InlineData("  resolution", "\tresolution", "pipeline.yaml:3:1", "not tabs")]
    [InlineData("  resolution", "\u00A0\u00A0resolution", "pipeline.yaml:3:1", "no-break")]
    [InlineData(": 100", ":\u00A0100", "pipeline.yaml:3:14", "no-break")]
    [InlineData(@".\data\t.csv", @"C:\data\t.csv", "pipeline.yaml:8:11", "Windows drive")]
    [InlineData(@".\data\t.csv", "\".\\data\\t.csv\"", "pipeline.yaml:8:", "Windows path")]
    [InlineData(@".\data\t.csv", "\"data\\t.csv\"", "pipeline.yaml:8:", "with / between")]
    [InlineData(@".\data\t.csv", "“data/t.csv”", "pipeline.yaml:8:11", "curly")]
    public void What_cannot_work_gets_its_cause(string old, string written, string place, string cause) =>
        Run(Yaml.Replace(old, written)).Fails(2, place, cause);

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.ISO-8859-9")]
    public void The_locale_changes_nothing(string locale)
    {
        Write("p.yaml", Yaml);
        var start = new ProcessStartInfo(Checkout.PathOf("scripts/downscale"), ["run", "p.yaml", "--out", "out"])
        {
            WorkingDirectory = Folder,
        };
        start.Environment["LC_ALL"] = start.Environment["LANG"] = locale;

        Assert.Equal(0, Checkout.Start(start).Status);
        Assert.Equal(Expected, File.ReadAllText(PathOf("out/s.csv")));
    }

    [Fact]
    public void Nor_does_the_culture_of_a_program_that_calls_the_library()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        Run(Yaml).Succeeds();
        var usual = Snapshot();
        CultureInfo.CurrentCulture = culture;

        Run(Yaml).Succeeds();

        Assert.Equal(usual, Snapshot());
    }
}
