namespace Raster.Downscale.Tests.Pipelines;

/// <summary>The set-up that the manual recommends, on real totals that do not fit their cropland maps.</summary>
public class RealTotalsTests : Sandbox
{
    [CasesFact]
    public void The_readmes_step_places_all_of_Malawi()
    {
        var readme = File.ReadAllText(Checkout.PathOf("README.md")).Split("```yaml")[1].Split("```")[0];
        var data = Path.Combine(Checkout.Cases, "malawi");
        var inputs = $$$"""
            data: {{{data}}}
            grid: {crs: EPSG:4326, resolution: 5 arcmin}
            zones: {region: {path: regions.gpkg, id: region}}
            layers: {cropland: {path: cropland_2015.tif, kind: fraction}, suitability: {path: soil_suitability.tif}}
            tables:
              harvested: {path: harvested_2010.csv, zones: region, id: adm_code, by: crop, value: harvested_ha, where: {adm_level: 1}}
            output: {formats: [parquet], report: false}

            """;

        Run(inputs + readme[readme.IndexOf("steps:", StringComparison.Ordinal)..]).Succeeds().Says("3 intensified");

        Expect.Close(
            Query($"select harvested_ha from '{data}/harvested_2010.csv' where adm_level = 1 and harvested_ha > 0 order by adm_code, crop"),
            Query("select sum(value) from 'out/area.parquet' group by zone, crop order by zone, crop"),
            1e-7
        );
    }

    [CasesFact]
    public void No_country_of_the_world_fails() =>
        Downscale("check", Checkout.PathOf("pipelines/world.yaml")).Succeeds().Says("of 238 zones", "No problems found");
}
