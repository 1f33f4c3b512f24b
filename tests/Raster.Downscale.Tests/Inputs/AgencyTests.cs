using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>
/// The downloads in cases/agencies, read with the manual's recipes and with what inspect suggests. Their index has the figures.
/// </summary>
public class AgencyTests : TableSandbox
{
    private const double Acre = 0.40468564224;

    // The file, the recipe, which of the index's checks, the zones, what the figures' names match, and the unit's factor.
    public static TheoryData<string, string, int, string, string, double> Downloads =>
        new()
        {
            { "faostat_portal_iso3.csv", "faostat", 1, "world/countries.gpkg m49", "^076", 1 },
            { "faostat_portal_iso3.csv", "faostat", 2, "world/countries.gpkg name", "^Angola", 1 },
            { "faostat_bulk_wide.csv", "faostat_bulk", 1, "world/countries.gpkg m49", "^242 Maize 2014", 1 },
            { "faostat_bulk_wide.csv", "faostat_bulk", 2, "world/countries.gpkg m49", "^242 .* 2014", 1 },
            { "eurostat_apro_cpsh1.tsv", "eurostat", 1, "world/countries.gpkg m49", "^040 C1500( 2023)?$", 1000 },
            { "eurostat_apro_cpsh1.tsv", "eurostat", 2, "AT|PL", "^PL C1500( 2023)?$", 1000 },
            { "eurostat_browser.xlsx", "eurostat_browser", 1, "RO|BG", "^RO( 2022)?$", 1000 },
            { "nass_county_corn.csv", "nass_county", 1, "usa/counties.gpkg fips", "^19015", Acre },
            { "nass_state_honey.csv", "nass_state", 1, "usa/states.gpkg state", "^01", 1 },
            { "nass_state_honey.csv", "nass_state", 2, "usa/states.gpkg state", "^56", 1 },
            { "sidra_1612_years.xlsx", "sidra", 1, "brazil/municipalities.gpkg muni_code", "^4300034 2019 Soja", 1 },
            { "sidra_1612_years.xlsx", "sidra", 2, "brazil/municipalities.gpkg muni_code", " 2019 Soja", 1 },
            { "sidra_1612_stacked.csv", "sidra", 1, "3500105|3500204", "^3500105 2020", 1 },
            { "sidra_5457_one_year.csv", "sidra_one_year", 1, "5200134|5200159", "^5200134 Soja", 1 },
            { "sidra_5457_soy_names.csv", "sidra_names", 1, "brazil/states.gpkg state_name", "^Acre", 1 },
            { "genesis_41141_crops.xlsx", "genesis_crops", 1, "01051|01053", "^01051 Gerste", 1 },
            { "genesis_33111_land.csv", "genesis_land", 1, "01001|01002", "^01001( Landwirtschaft)?$", 1 },
            { "statcan_3210035901.csv", "statcan", 1, "Quebec|Manitoba", "^Quebec Barley 2023", 1 },
            { "statcan_3210035901.csv", "statcan", 2, "Quebec|Manitoba", "^Manitoba Barley 2020", 1 },
            { "icrisat_west_bengal.csv", "icrisat", 1, "800|818", "^800 RICE$", 1000 },
            { "mapspamc_ha_AUS.csv", "mapspamc_area", 1, "AU0", "^AU0 whea", 1 },
            { "mapspamc_ha_AUS.csv", "mapspamc_area", 2, "AU0", "^AU0 rice", 1 },
            { "mapspamc_ps_AUS.csv", "mapspamc_systems", 1, "AU1|AU2", "^AU1 I whea", 1 },
            { "mapspamc_ci_AUS.csv", "mapspamc_systems", 1, "AU1|AU2", "^AU1 I whea", 1 },
            { "china_nbs_gbk.csv", "china", 1, "上海市|北京市", "^上海市 2017", 1 },
        };

    [CasesTheory]
    [MemberData(nameof(Downloads))]
    public void A_recipe_gives_the_figures(string file, string recipe, int check, string zones, string names, double factor)
    {
        var output = RunRecipe(file, recipe, zones).Output;
        Expect.Close(factor * InIndex(file, check), SumOf(names), 1e-6);
        Assert.DoesNotContain("table t: warning", output);
    }

    [CasesTheory]
    [MemberData(nameof(Downloads))]
    public void Inspect_gives_the_figures_with_the_zones_and_without(
        string file,
        string recipe,
        int check,
        string zones,
        string names,
        double factor
    )
    {
        var sheet = recipe == "sidra" ? "Área colhida (" : "";
        var declared = Declare(zones);
        var alone = Suggested(Downscale("inspect", Download(file)), sheet).Replace("# zones: state", "zones: z");
        Read(declared, alone[alone.IndexOf("    path", StringComparison.Ordinal)..], zones);
        Expect.Close(factor * InIndex(file, check), SumOf(names), 1e-6);

        var joined = Suggested(Downscale("inspect", Download(file), ZonesFile(zones)), sheet).Split("tables:\n");
        var id = Regex.Match(joined[0], "id: (.*)").Groups[1].Value;
        var bySuggestedId = Figures().Values.Where(double.IsFinite).Sum();
        Read(
            Declare(zones, id),
            Regex.Replace(joined[1][joined[1].IndexOf("    path", StringComparison.Ordinal)..], "zones: .*", "zones: z"),
            ""
        );
        Expect.Close(bySuggestedId, Figures().Values.Where(double.IsFinite).Sum(), 1e-6);
    }

    [CasesTheory]
    [InlineData("sidra_1612_stacked.csv", "sidra", "3500105|3500204", "sheet=Quantidade produzida", "^3500105 2020")]
    [InlineData("sidra_5457_one_year.csv", "sidra_one_year", "brazil/municipalities.gpkg muni_code", "except=", "")]
    [InlineData("genesis_41141_crops.xlsx", "genesis_crops", "01051|01053", "where={crop: Ackerland insgesamt}", "^01051")]
    public void Another_choice_gives_the_second_figure(string file, string recipe, string zones, string setting, string names)
    {
        RunRecipe(file, recipe, zones, setting);
        Expect.Close(InIndex(file, 2), SumOf(names), 1e-6);
    }

    [CasesFact]
    public void Other_counties_are_named_shared_out_or_summed_into_their_state()
    {
        const string File = "nass_county_corn.csv";
        var others = InIndex(File, 2);
        RunRecipe(File, "nass_county", "usa/counties.gpkg fips")
            .Says($"19 OTHER COUNTIES ({others.ToString("N0", CultureInfo.InvariantCulture)} acre)");
        var listed = SumOf("^19");

        RunRecipe(File, "nass_county", "usa/counties.gpkg fips", "unmatched=share");
        Expect.Close(listed + (Acre * others), SumOf("^19"), 1e-6);
        RunRecipe(File, "nass_state_sum", "usa/states.gpkg state");
        Expect.Close(listed + (Acre * others), SumOf("^19"), 1e-6);
    }

    [CasesFact]
    public void Towns_by_name_add_up_to_their_states()
    {
        const string File = "sidra_5457_soy_names.csv";
        RunRecipe(File, "sidra_names", "brazil/municipalities.gpkg [muni_name, state_abbr]");
        Expect.Close(InIndex(File, 1), SumOf("_AC$"), 1e-6);
    }

    [CasesFact]
    public void Icrisats_minus_one_is_unknown()
    {
        RunRecipe("icrisat_west_bengal.csv", "icrisat", "800|818", "where={Year: 1966}");
        Assert.Equal(Missing, Figures()["818 FRUITS"]);
    }

    [CasesFact]
    public void Indias_seasons_are_added()
    {
        Zones("state|name", "Andaman and Nicobar Island|Nicobars");
        RunRecipe("india_apy.csv", "india_seasons", "zones.geojson [state, name]", "unmatched=skip");
        Expect.Close(InIndex("india_apy.csv", 1), SumOf("Nicobars Arecanut"), 1e-6);
    }

    [CasesFact]
    public void Indias_web_page_gives_the_cell_that_its_markup_has()
    {
        // The second year's row has only its year before the figures, and groundnut is the sixth crop, with three cells for each.
        var row = File.ReadAllText(Download("india_des_report.xls")).Split("<td>2020 - 2021</td>")[1];
        var cell = Regex.Matches(row, "<td>(.*?)</td>", RegexOptions.Singleline)[15].Groups[1].Value;
        Zones("state|name", "Tamil Nadu|Chengalpattu");
        RunRecipe("india_des_report.xls", "india_report", "zones.geojson [state, name]");
        Expect.Close(double.Parse(cell, NumberStyles.Number, CultureInfo.InvariantCulture), SumOf("Groundnut"), 1e-6);
    }

    private static string Download(string file) => $"{Checkout.Cases}/agencies/{file}";

    private static double InIndex(string file, int check)
    {
        using var parser = new CsvParser(new StreamReader(Download("index.csv")), CultureInfo.InvariantCulture);
        while (parser.Read() && parser.Record[0] != file) { }
        return double.Parse(parser.Record[5 + check].Split('/')[^1], CultureInfo.InvariantCulture);
    }

    private static string Suggested(Ended inspected, string sheet) =>
        inspected
            .Succeeds()
            .Output.Split("pipeline's folder.\n")
            .Skip(1)
            .Select(part => part.Split("\n\n")[0] + "\n")
            .First(part => part.Contains(sheet));

    private double SumOf(string names) =>
        Figures()
            .Where(figure => Regex.IsMatch(figure.Key, names) && double.IsFinite(figure.Value))
            .Select(figure => figure.Value)
            .DefaultIfEmpty(Missing)
            .Sum();

    private string ZonesFile(string zones) => zones.Contains('/') ? $"{Checkout.Cases}/{zones.Split(' ')[0]}" : PathOf("zones.geojson");

    /// <summary>Real borders and their id, or a few ids to make squares for.</summary>
    private string Declare(string zones, string id = null)
    {
        var parts = zones.Split(' ', 2);
        if (parts.Length == 1)
            Zones(zones.Split('|').Prepend("code"));
        var resolution = zones.Contains('/') ? "2 deg" : "100";
        return $"grid: {{resolution: {resolution}}}\nzones: {{z: {{path: '{ZonesFile(zones)}', id: "
            + $"{id ?? parts.ElementAtOrDefault(1) ?? "code"}}} }}\n";
    }

    private Ended RunRecipe(string file, string recipe, string zones, params string[] settings)
    {
        var lines = File.ReadLines(Checkout.PathOf("docs/agencies.md"))
            .SkipWhile(line => !line.StartsWith($"  {recipe}:", StringComparison.Ordinal));
        var own = lines.Skip(1).TakeWhile(line => line.StartsWith("    ", StringComparison.Ordinal));
        return Read(Declare(zones), string.Join('\n', own) + "\n", zones, [$"path={Download(file)}", "zones=z", .. settings]);
    }

    /// <summary>A few squares stand for a whole level, so the other rows are skipped there.</summary>
    private Ended Read(string declared, string table, string zones, params string[] settings)
    {
        string[] all = [.. zones.Contains('|') ? ["unmatched=skip"] : Array.Empty<string>(), .. settings];
        var steps = "steps: {result: {aggregate: {layer: t, zones: z}} }\noutput: {report: false}";
        return Run($"{declared}tables:\n  t:\n{table}{steps}", [.. all.SelectMany(setting => new[] { "--set", "tables.t." + setting })])
            .Succeeds();
    }
}
