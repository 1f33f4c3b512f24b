using System.Text;

namespace Raster.Downscale.Tests.Cli;

public class InspectTests : Sandbox
{
    [Fact]
    public void A_table_is_described_with_its_encoding_separator_columns_and_marks()
    {
        File.WriteAllText(
            PathOf("t.csv"),
            "Tabela 1\ncod;ano;produto;valor\n01;2023;feijão;1.234,5\n01;2024;feijão;-\n01;2024;soja;...\n02;2024;soja;7\n"
                + "Fonte: um censo\n",
            Encoding.Latin1
        );

        Downscale("inspect", PathOf("t.csv"))
            .Succeeds()
            .Says(
                "windows-1252",
                "';'",
                "header on line 2",
                "valor: numbers from 0 to 1234.5; '-' is 0 (1), '...' is unknown (1)",
                "id: cod\n",
                "by: [produto]",
                "value: valor",
                "where: {ano: 2024}"
            );
    }

    [Fact]
    public void Numbered_zones_are_told_from_crops() =>
        Downscale("inspect", Checkout.PathOf("testdata/country/harvested.csv"))
            .Succeeds()
            .Says("id: province", "by: [crop]", "value: harvested_ha");

    [Fact]
    public void A_raster_is_described_with_what_it_lacks()
    {
        WriteGrid("in", "0.5 -9999 / x 0.25");
        Downscale("inspect", PathOf("in.tif"))
            .Succeeds()
            .Says("2 x 2 pixels", "(EPSG:6933)", "100 x 100 (100 m)", "-32000", "0.25 to 0.5", "nodata: [-9999]", "kind: fraction");

        Downscale("inspect", PathOf("in.asc")).Succeeds().Says("CRS         none", "crs: EPSG:????");
        Downscale("inspect", PathOf("none.tif")).Fails(2, "does not exist");
    }

    [Theory]
    [InlineData("state code,crop,\"area, ha\"\n007,rice,1\n007,bean,2\n008,rice,3\n008,bean,4\n")]
    [InlineData("adm_name\tadm_code\tadm_level\trice\tbean\tTotal\nNorth\t7\t1\t1\t2\t3\nSouth\t8\t1\t3\t4\t7\n")]
    public void The_lines_that_it_suggests_make_a_pipeline_that_runs(string table)
    {
        WriteZones("My zones", Plane, ("007", Box(0, 0, 100, 100)), ("008", Box(100, 0, 200, 100)));
        WriteGrid("fit", "1 2.5");
        Write("2024 #1.csv", table);
        string Lines(string name) => Downscale("inspect", PathOf(name)).Succeeds().Output.Split("pipeline's folder.")[1];

        Run(
                "grid: {resolution: 100}"
                    + Lines("My zones.geojson")
                    + Lines("fit.tif")
                    + Lines("2024 #1.csv").Replace("# zones: state", "zones: my_zones")
                    + "steps: {a: {allocate: {totals: data_2024_1, prior: fit}}}"
            )
            .Succeeds();

        Expect.Close([2, 4], Cells("a/bean"));
    }
}
