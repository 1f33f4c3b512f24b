namespace Raster.Downscale.Tests.Inputs;

/// <summary>The folders of cases/faults/tables, each with the settings and figures of its expected.md.</summary>
public class TableCasesTests : TableSandbox
{
    [CasesTheory]
    [InlineData("average-of-years", "steps.average.map=mean(area, year)", "AL maize=600; AT maize=900", "known figures")]
    [InlineData(
        "gbk-garbled",
        "",
        "北京市 2017年=120900; 北京市 2016年=145500; 天津市 2017年=439500; 天津市 2016年=443700",
        "encoding: gbk"
    )]
    [InlineData("genesis-unnamed-id", "", "01001=1200; 01002=2800", "")]
    [InlineData("hint-filters-on-figures", "except={Country Code: WLD}", "AGO 2015=51000; BRA 2015=72000; TCD 2015=50500", "")]
    [InlineData("id-in-two-columns", "", "19015=4046.856; 19049=8093.713; 17015=12140.57", "")]
    [InlineData("negative-mark-summed", "missing=-1", "13=5670", "")]
    [InlineData("no-lookup-table", "rename={Item: {path: groups.csv, from: Item, to: crop}}", "AGO ocer=15; BRA ocer=400", "")]
    [InlineData(
        "no-lookup-table",
        "rename={Area Code (M49): {path: countries.csv, from: m49, to: iso_a3}}",
        "AGO Oats=10; AGO Rye=5; BRA Oats=400",
        ""
    )]
    [InlineData("other-counties-row", "unmatched=skip", "015=4046.856", "5,000 acre")]
    [InlineData("other-counties-row", "unmatched=share", "015=4046.856; 049=2023.428", "5,000 acre")]
    [InlineData(
        "rows-without-polygon",
        "unmatched=skip",
        "AGO Cassava=1000; BRA Cassava=1200",
        "X01 World (2,220 ha), BRB Barbados (20 ha)"
    )]
    [InlineData("shared-id-merged", "id=[State ANSI, County ANSI]|zones.county.id=[STATEFP, COUNTYFP]", "19=12140.57", "")]
    [InlineData("sidra-stacked-variables", "sheet=Área colhida", "3500105=100; 3500204=190", "")]
    [InlineData("statcan-zones-across", "", "Quebec Barley=7500; Manitoba Barley=66400; Manitoba Wheat, durum=6100", "")]
    [InlineData("subtotals-as-crops", "except={Item: '*Total'}", "Fiji Maize=700; Fiji Rice, paddy=2300; Fiji Cassava=7000", "")]
    [InlineData("unit-in-heading", "unit=1000 ha", "800=60500; 803=20000", "")]
    [InlineData("unit-per-row", "unit={column: Unit}", "Angola Cattle=1500; Angola Chickens=42000", "")]
    [InlineData(
        "year-and-crop-headings",
        "across=[year, crop]|where={crop: Soja*}",
        "3500105 2018 Soja (em grão)=600000; 3500105 2019 Soja (em grão)=620000; 3500204 2018 Soja (em grão)=0; 3500204 2019 Soja (em "
            + "grão)=1000",
        ""
    )]
    public void The_figures_are_right(string folder, string settings, string expected, string note)
    {
        RunCase(folder, settings).Succeeds().Says(note);
        Gives(expected);
    }

    [CasesTheory]
    [InlineData("average-of-years", "passes over unknown figures")]
    [InlineData("inspect-wrong-guess", "value: Area")]
    [InlineData("negative-mark-summed", "missing: [-1]")]
    [InlineData("shared-id-merged", "id: [STATEFP, COUNTYFP]")]
    [InlineData("subtotals-as-crops", "except: {Item: [\"Cereals,Total\", \"Roots and Tubers,Total\"]}")]
    [InlineData("unit-in-heading", "unit: 1000 ha")]
    [InlineData("unit-per-row", "unit: {column: Unit}")]
    [InlineData("year-and-crop-headings", "across: [year, crop]")]
    public void The_pipeline_as_it_stands_is_warned(string folder, string advice) => RunCase(folder, "").Says("warning", advice);

    [CasesTheory]
    [InlineData("hint-filters-on-figures", "except: {Country Code: WLD}")]
    [InlineData("other-counties-row", "unmatched: share")]
    [InlineData("rows-without-polygon", "unmatched: skip")]
    [InlineData("sidra-stacked-variables", "'Área colhida (Hectares)'")]
    public void The_pipeline_as_it_stands_is_refused(string folder, string advice) => RunCase(folder, "").Fails(2, advice);

    [CasesTheory]
    [InlineData("inspect-wrong-guess/india.csv", "value: Area ")]
    [InlineData("inspect-wrong-guess/county.csv", "id: [State ANSI, County ANSI]")]
    [InlineData("inspect-wrong-guess/one_country.csv", "id: Area Code (M49)")]
    [InlineData("gbk-garbled/area.csv", "encoding: gbk")]
    [InlineData("genesis-unnamed-id/land.csv", "id: 2")]
    [InlineData("statcan-zones-across/crops.csv", "id: Geography")]
    [InlineData("unit-in-heading/districts.csv", "unit: 1000 ha")]
    [InlineData("year-and-crop-headings/tabela.csv", "across: [year, crop]")]
    public void Inspect_guesses_right(string file, string setting) =>
        Downscale("inspect", $"{Checkout.Cases}/faults/tables/{file}").Succeeds().Says("\n    " + setting, "the settings below give");

    /// <summary>A setting with no dot in its name is the table's.</summary>
    private Ended RunCase(string folder, string settings)
    {
        var changes = settings
            .Split('|', StringSplitOptions.RemoveEmptyEntries)
            .Select(own => own.Split('=')[0].Contains('.') ? own : "tables.stats." + own);
        var pipeline = $"{Checkout.Cases}/faults/tables/{folder}/pipeline.yaml";
        return Downscale([
            "run",
            pipeline,
            "--out",
            PathOf("out"),
            .. changes.Append("output.report=false").SelectMany(own => new[] { "--set", own }),
        ]);
    }
}
