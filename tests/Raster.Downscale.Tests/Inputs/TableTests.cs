using System.Text;

namespace Raster.Downscale.Tests.Inputs;

public class TableTests : Sandbox
{
    private const string Long = "id: id, by: crop, value: v";

    public TableTests() => WriteZones("zones", Plane, ("01001", Box(0, 0, 100, 100)), ("São Tomé", Box(100, 0, 200, 100)));

    [Theory]
    [InlineData("id,crop,v\n01001,rice,1234.5\nSão Tomé,rice,2\n", Long)]
    [InlineData("id;crop;v\r\n1001;rice;1.234,5\r\nSAO  TOME;rice;2\r\n", Long)]
    [InlineData("ID\tCrop\tV\n1001.0\trice\t1 234.5 e\nsão tomé\t rice \t2 bu", Long)]
    [InlineData("Table 3\n\nid,crop,v\n\n1001,rice,\"1,234.5\"\n,,\nSão Tomé,rice,2\nSource: a survey\n", Long)]
    [InlineData(
        "id,year,crop,v\n1001,2023,rice,9\n1001,2024,rice,1234.5\nSão Tomé,2024,rice,2\nTotal,2024,bean,1",
        Long + ", where: {year: 2024, crop: [rice]}"
    )]
    [InlineData("id,adm_name,adm_level,rice\n1001,North,1,1234.5\nSão Tomé,South,1,2\n", "id: id, across: crop")]
    [InlineData("id,bean,rice\n1001,5,1234.5\nSão Tomé,5,2\n", "id: id, across: crop, where: {crop: rice}")]
    [InlineData("id,crop,v\n1001,rice,12.345\nSão Tomé,rice,0.02\n", Long + ", unit: km2")]
    [InlineData("id;crop;v\n1001;rice;1,2345\nSão Tomé;rice;0,002\n", Long + ", unit: 1000 ha")]
    public void Ordinary_files_read_like_the_clean_one(string text, string options)
    {
        Read(text, options).Succeeds();
        Expect.Close([1234.5, 2], Values("result"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void The_encoding_is_found(string encoding)
    {
        File.WriteAllText(PathOf("table.csv"), "id,crop,v\n1001,feijão,1\nSão Tomé,feijão,2\n", Encoding.GetEncoding(encoding));
        Read(null, Long).Succeeds();
        Assert.Equal("zone,crop,value\n01001,feijão,1\nSão Tomé,feijão,2\n", File.ReadAllText(PathOf("out/result.csv")));
    }

    [Theory]
    [InlineData("-", "", 0, "'-' as 0")]
    [InlineData("...", "", Missing, "'...' as unknown")]
    [InlineData("(D)", "", Missing, "'(D)' as unknown")]
    [InlineData("-999", "", Missing, "'-999' as unknown")]
    [InlineData("", "", Missing, "empty as unknown")]
    [InlineData("nil", ", zero: [nil]", 0, "'nil' as 0")]
    [InlineData("-", ", missing: ['-']", Missing, "'-' as unknown")]
    [InlineData("1", ", unit: 2015 USD", 1, "result")]
    [InlineData("1", ", unit: sq_km", 100, "multiplied by 100")]
    [InlineData("1", ", unit: acre", 0.40468564224, "multiplied by 0.4046856")]
    public void Marks_and_conversions_are_applied_and_reported(string cell, string options, double expected, string note)
    {
        Read($"id,crop,v\n1001,rice,{cell}\nSão Tomé,rice,2\n", Long + options).Succeeds().Says(note);
        Expect.Close(expected, Values("result")[0]);
    }

    [Theory]
    [InlineData("id,crop,v\n1001,rice,1\nTotal,rice,3", Long, "table.csv:3:1", "'Total' has no polygon", "except: {id: Total}")]
    [InlineData("id,crop,v\n1001,rice,many", Long, "table.csv:2:3", "'many'", "'missing'")]
    [InlineData("id,crop,v\n1001,rice,12 ha", Long, "table.csv:2:3", "'12 ha'", "not a number")]
    [InlineData("id,year,crop,v\n1001,2023,rice,1\n1001,2024,rice,2", Long, "table.csv:3", "Line 2", "differ in 'year'")]
    [InlineData("id;crop;v\n1001;rice;1.234", Long, "table.csv:2:3", "'1.234'", "decimal")]
    [InlineData("id,crop,v\n1001,rice,1,234", Long, "table.csv:2", "4 cells", "quotes")]
    [InlineData("id,crop,v\n1001,\"rice,1\nSão Tomé,rice,2\n", Long, "table.csv:2:2", "quote", "Close")]
    [InlineData("id,crop,v\n1001,maçã,1\nSão Tomé,maca,2", Long, "table.csv:3:2", "'maca'", "line 2")]
    [InlineData("id,crops,v\n1001,rice,1", Long, "pipeline.yaml:3:", "no column 'crop'", "'crops'")]
    [InlineData("id,crop,v\n1001,rice,1", Long + ", where: {crop: [rice, ryce]}", "pipeline.yaml:3:", "'ryce'", "'rice'")]
    [InlineData("id,crop,v\n1001,rice,1", Long + ", unit: acers", "pipeline.yaml:3:", "'acers'", "acre")]
    [InlineData("id,crop,v\n1001,rice,1\n1001,Total,1", Long, "table.csv:3:2", "one more crop", "except: {crop: Total}")]
    [InlineData("id,crop,v\n1001,rice,1\n,bean,1", Long, "table.csv:3:1", "has no id", "merged cell")]
    [InlineData("id,crop,v\n1001,rice,1", Long + ", unit: thousand_ha", "pipeline.yaml:3:", "looks like an area", "1000 ha")]
    [InlineData("id,rice,bean,Total\n1001,1,2,3", "id: id, across: crop", "table.csv:1:4", "one more crop", "except: {crop: Total}")]
    public void What_cannot_be_read_safely_is_refused(string text, string options, string place, string cause, string advice) =>
        Read(text, options).Fails(2, place, cause, advice);

    private Ended Read(string text, string options)
    {
        if (text is not null)
            Write("table.csv", text);
        return Run(
            $$$"""
            grid: {resolution: 100}
            zones: {z: {path: zones.geojson, id: code}}
            tables: {t: {path: table.csv, zones: z, {{{options}}}}}
            steps: {result: {aggregate: {layer: t, zones: z}} }
            """
        );
    }
}
