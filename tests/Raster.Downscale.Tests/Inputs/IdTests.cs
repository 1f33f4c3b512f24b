namespace Raster.Downscale.Tests.Inputs;

/// <summary>How a table's ids meet the zones'. The figures are synthetic.</summary>
public class IdTests : TableSandbox
{
    private const string Counties =
        "State ANSI,County,County ANSI,v\n19,BOONE,15,10\n19,OTHER (COMBINED) COUNTIES,,6\n17,CARROLL,15,30\n17,OTHER COUNTIES,,5\n";

    private const string Towns = "name,v\nBrasil,99\nGoiás,50\nAcari (RN),1\nGoiás (GO),2\nBom Jesus (RN),3\nBom Jesus (PI),4\n";

    public IdTests() =>
        Zones(
            "code|STATEFP|COUNTYFP|NAME",
            "17015|17|015|Carroll",
            "17049|17|049|Effingham",
            "19015|19|015|Boone",
            "19049|19|049|Dallas",
            "19153|19|153|Polk"
        );

    [Theory]
    [InlineData("code", "skip", "17015=30; 19015=10")]
    [InlineData("[STATEFP, COUNTYFP]", "skip", "17_015=30; 19_015=10")]
    [InlineData("code", "share", "17015=30; 17049=5; 19015=10; 19049=3; 19153=3")]
    [InlineData("[STATEFP, COUNTYFP]", "share", "17_015=30; 17_049=5; 19_015=10; 19_049=3; 19_153=3")]
    public void An_id_may_be_several_columns_and_other_counties_go_to_their_states_rest(string zoneId, string unmatched, string expected)
    {
        ZoneId = zoneId;
        Read(Counties, $"id: [State ANSI, County ANSI], value: v, unmatched: {unmatched}").Succeeds().Says("2 figures (11 in all)");
        Gives(expected);
    }

    [Fact]
    public void One_code_meets_zones_whose_id_is_several()
    {
        ZoneId = "[STATEFP, COUNTYFP]";
        Read("fips,v\n19153,1\n17015,2\n", "id: fips, value: v").Succeeds();
        Gives("17_015=2; 19_153=1");
    }

    [Fact]
    public void A_national_total_is_not_shared_out()
    {
        ZoneId = "STATEFP";
        Read("State,ansi,v\nUS TOTAL,,9\nIOWA,19,7\nOTHER STATES,,2\n", "id: ansi, value: v, unmatched: share")
            .Succeeds()
            .Says("US TOTAL (9)");
        Gives("17=2; 19=7");
    }

    [Fact]
    public void Two_counties_with_one_number_are_told_apart_as_advised()
    {
        ZoneId = "COUNTYFP";
        var merged = Read(Counties, "id: County ANSI, value: v, unmatched: skip");
        merged.Fails(2, "different places");
        var warned = Read(Counties, "id: County ANSI, value: v, unmatched: skip, where: {State ANSI: 19}").Succeeds();
        warned.Says("warning", "'015' (Carroll, Boone)");

        ZoneId = Advised(warned.Output, "id")["id: ".Length..];
        var mended = Read(Counties, $"{Advised(merged.Errors, "id")}, value: v, unmatched: skip").Succeeds();
        Assert.DoesNotContain("warning", mended.Output);
        Gives("17_015=30; 19_015=10");
    }

    [Fact]
    public void Counties_that_are_joined_into_states_are_no_fault()
    {
        ZoneId = "STATEFP";
        Assert.DoesNotContain("warning", Read("id,v\n19,1\n", "id: id, value: v").Succeeds().Output);
    }

    [Fact]
    public void Names_with_their_state_meet_zones_by_name_and_state()
    {
        Zones("name|uf", "Acari|RN", "Bom Jesus|RN", "Bom Jesus|PI", "Goiás|GO");
        ZoneId = "[name, uf]";
        Read(Towns, "id: name, value: v, unmatched: skip").Succeeds().Says("Brasil (99), Goiás (50)");
        Gives("Acari_RN=1; Goiás_GO=2; Bom Jesus_RN=3; Bom Jesus_PI=4");
    }

    [Fact]
    public void A_name_alone_is_matched_only_where_it_leaves_no_doubt()
    {
        Zones("code", "Acari", "Bom Jesus", "Goiás");
        Read(Towns, "id: name, value: v, unmatched: skip").Succeeds().Says("warning", "'Bom Jesus (RN)'");
        Gives("Acari=1; Goiás=2");

        Zones("code", "Goiás", "Piauí");
        Read(Towns, "id: name, value: v, unmatched: skip").Succeeds();
        Gives("Goiás=50");
    }

    [Fact]
    public void A_state_that_is_its_own_district_meets_that()
    {
        Zones("code", "01001", "01002", "02000");
        Read("id,v\nDG,10\n01,3\n01001,1\n01002,2\n02,7\n", "id: id, value: v, unmatched: skip").Succeeds().Says("'02' as '02000'");
        Gives("01001=1; 01002=2; 02000=7");
    }

    [Fact]
    public void A_slip_is_pointed_out_but_west_is_none_for_east()
    {
        Zones("code", "East Godavari", "Guntur", "Krishna");
        const string Table = "id,v\nKrishna,1\nGuntoor,2\nWest Godavari,3\n";
        var refused = Read(Table, "id: id, value: v");
        refused.Fails(2, "'West Godavari' has no polygon");
        Assert.DoesNotContain("East", refused.Errors);

        Read(Table, "id: id, value: v, unmatched: skip").Succeeds().Says("warning", "'Guntoor' like 'Guntur'");
        Read(Table, $"id: id, value: v, unmatched: skip, {Advised(refused.Errors, "rename")}").Succeeds();
        Gives("Krishna=1; Guntur=2");
    }

    [Fact]
    public void A_table_of_which_no_id_meets_is_refused_even_when_skipping() =>
        Read("id,v\nx,1\n", "id: id, value: v, unmatched: skip").Fails(2, "'17015'", "inspect");

    [Theory]
    [InlineData("Area Code (M49)", "'004|'012|'300|'826")]
    [InlineData("Area Code", "2|4|84|229")]
    [InlineData("geo", "AF|DZ|EL|UK")]
    [InlineData("iso", "AFG|DZA|GRC|GBR")]
    [InlineData("Area", "Afghanistan|People's Democratic Republic of Algeria|Greece|United Kingdom of Great Britain and Northern Ireland")]
    public void Countries_meet_across_codes_and_names(string heading, string ids)
    {
        string[] names = ["Afghanistan", "Algeria", "Greece", "United Kingdom"];
        var rows = ids.Split('|').Select((id, index) => $"{id},{names[index]},{index + 1}\n");
        Zones("iso3|iso2|m49|name", "AFG|AF|004|Afghanistan", "DZA|DZ|012|Algeria", "GRC|GR|300|Greece", "GBR|GB|826|United Kingdom");
        foreach (var column in new[] { "iso3", "iso2", "m49", "name" })
        {
            ZoneId = column;
            Read($"{heading},Label,v\n{string.Concat(rows)}", $"id: {heading}, value: v").Succeeds();
            var byZone = Figures();
            Assert.Equal(
                4,
                byZone[
                    column switch
                    {
                        "iso3" => "GBR",
                        "iso2" => "GB",
                        "m49" => "826",
                        _ => "United Kingdom",
                    }
                ]
            );
            Assert.Equal([1, 2], byZone.Values.Take(2));
        }
    }

    [Theory]
    [InlineData("Area Code (ISO3)", "CHN", "F41", "TWN")]
    [InlineData("Area Code (M49)", "159", "156", "158")]
    [InlineData("Area Code", "351", "41", "214")]
    public void Faostats_china_counts_once(string heading, string greater, string mainland, string taiwan)
    {
        Zones("code", "CHN", "TWN");
        var table = $"{heading},Area,v\n{greater},China,10\n{mainland},\"China, mainland\",9\n{taiwan},\"China, Taiwan Province of\",1\n";
        Read(table, $"id: {heading}, value: v").Succeeds().Says("1 figure (10 in all) of FAOSTAT's China");
        Gives("CHN=9; TWN=1");

        Read(table, $"id: {heading}, value: v, except: {{Area: '*mainland'}}").Succeeds().Says("warning", "includes Taiwan");
    }

    [Fact]
    public void Names_overrule_codes_that_are_not_the_standard_ones()
    {
        Zones("code", "CH", "CN", "AT", "AU", "FR");
        Read("Country_Code,Country_Name,v\nCH,China,1\nAS,Australia,2\nAU,Austria,3\n", "id: Country_Code, value: v")
            .Succeeds()
            .Says("by their names");
        Gives("CN=1; AU=2; AT=3");
    }

    [Theory]
    [InlineData("iso3,partner,v\nBRA,China,1\nCHN,Brazil,2\n", "BRA=1; CHN=2")]
    [InlineData("iso3,country,v\nCOD,Congo,1\nBRA,Brazil,2\n", "COD=1; BRA=2")]
    [InlineData("iso3,partner,v\nBR,China,1\nCN,Brazil,2\n", "BRA=1; CHN=2")]
    public void A_partner_or_a_loose_name_overrules_no_code(string table, string expected)
    {
        Zones("code|name", "BRA|Brazil", "CHN|China", "COD|DR Congo", "COG|Congo");
        Read(table, "id: iso3, value: v").Succeeds();
        Gives(expected);
    }

    [Fact]
    public void Numbers_of_states_are_no_countries()
    {
        Zones("code", "IL", "IN", "CA");
        Read("state,v\n33,1\n17,2\n19,3\n21,4\n", "id: state, value: v, unmatched: skip").Fails(2, "No row meets a zone");
    }

    [Fact]
    public void The_region_of_micronesia_is_not_the_country()
    {
        Zones("code", "FSM", "FJI");
        Read("Area,v\nFiji,1\nMicronesia,9\nMicronesia (Federated States of),2\n", "id: Area, value: v, unmatched: skip").Succeeds();
        Gives("FJI=1; FSM=2");
    }

    [Theory]
    [InlineData("Itagi|Itagibá", "Itagi (BA),1|Itagibá (BA),2", "Itagi=1; Itagibá=2")]
    [InlineData("Acari|Assu|Areia", "Acari (RN),1|Assu (RN),2|Areia (PB),3", "Acari=1; Assu=2")]
    [InlineData("Norte|Sul", "Norte,1|Sul (former),2", "Norte=1")]
    [InlineData("01|2A", "01 - Ain,1|2A - Corse-du-Sud,2", "01=1; 2A=2")]
    [InlineData("Viken|Agder", "30 Viken,1|42 Agder,2", "Viken=1; Agder=2")]
    public void What_stands_beside_a_name_neither_hides_it_nor_makes_another(string zones, string rows, string expected)
    {
        Zones(zones.Split('|').Prepend("code"));
        Read($"id,v\n{rows.Replace('|', '\n')}\n", "id: id, value: v, unmatched: skip").Succeeds();
        Gives(expected);
    }

    [Fact]
    public void Numbers_of_two_lists_of_countries_do_not_meet_by_chance()
    {
        Zones("code|name", "1|Afghanistan", "3|Albania", "4|Algeria", "8|Angola");
        Read("id,country,v\n1,Zambia,1\n3,Kenya,2\n", "id: id, value: v").Fails(2, "different lists");
    }

    [Fact]
    public void States_that_look_like_countries_are_left_alone()
    {
        Zones("code", "12", "24", "76");
        Read("id,v\n12,1\n24,2\n76,3\n", "id: id, value: v").Succeeds();
        Gives("12=1; 24=2; 76=3");
    }
}
