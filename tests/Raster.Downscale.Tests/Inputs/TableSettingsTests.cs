namespace Raster.Downscale.Tests.Inputs;

/// <summary>The settings that choose, rename, join and convert a table's figures, on synthetic tables.</summary>
public class TableSettingsTests : TableSandbox
{
    private const string Long = "id: id, by: crop, value: v";
    private const string Years = "id,year,season,v\nA,2020,wet,4\nA,2020,dry,2\nA,2021,wet,10\nB,2020,wet,3\nB,2021,wet,..\n";

    public TableSettingsTests() => Zones("code", "A", "B");

    [Theory]
    [InlineData("except: {crop: 'OTHER*'}", "A rice=1; A pine*=4; A pines=8")]
    [InlineData("where: {crop: 'pine*'}", "A pine*=4")]
    [InlineData("where: {crop: 'pin*'}", "A pine*=4; A pines=8")]
    [InlineData("where: {crop: '????'}", "A rice=1")]
    [InlineData("where: {crop: ['*e*']}, except: {crop: pines, v: 2}", "A rice=1; A pine*=4")]
    public void Patterns_choose_rows_unless_they_occur_as_written(string filter, string expected)
    {
        Read("id,crop,v\nA,rice,1\nA,Other cereals,2\nA,pine*,4\nA,pines,8\n", $"{Long}, {filter}").Succeeds();
        Gives(expected);
    }

    [Fact]
    public void A_value_that_except_never_meets_is_warned_of() =>
        Read("id,crop,v\nA,rice,1\n", Long + ", except: {crop: ryce}").Succeeds().Says("warning", "Did you mean 'rice'");

    [Fact]
    public void Filters_see_the_old_names_and_figures_with_one_new_name_are_added()
    {
        Read(
                "id,crop,v\nA,Oats,10\nold A,Oats,1\nA,Rye,5\nA,Spelt,7\nB,Rye,2\nB,OCER,1\n",
                Long + ", except: {crop: Spelt}, rename: {crop: {Oats: ocer, Rye: ocer}, id: {old A: A} }"
            )
            .Succeeds()
            .Says("added 5 figures (19 in all) into 2 sums by 'rename'");
        Gives("A ocer=16; B ocer=3");
    }

    [Theory]
    [InlineData("", "A ocer=15; A Flax=3", "keep their own: Flax")]
    [InlineData(", unlisted: skip", "A ocer=15", "Flax (3), Hay (2)")]
    public void New_names_come_from_a_table(string option, string expected, string note)
    {
        Write("names.csv", "item;group\nOats;ocer\nRYE;ocer\nHay;\nBeans;puls\n");
        Read(
                "id,crop,v\nA,Oats,10\nA,Rye,5\nA,Flax,3\nA,Hay,2\n",
                Long + $", rename: {{crop: {{path: names.csv, from: item, to: group{option}}} }}"
            )
            .Succeeds()
            .Says(note, "Hay (2)");
        Gives(expected);
    }

    [Fact]
    public void A_name_cannot_become_two()
    {
        Write("names.csv", "item,group\nMillet,pmil\nMillet,smil\n");
        Read("id,crop,v\nA,Millet,1\n", Long + ", rename: {crop: {path: names.csv, from: item, to: group} }")
            .Fails(2, "names.csv:3", "one new name");
    }

    [Theory]
    [InlineData("sum: season, by: year", "A 2020=6; A 2021=10; B 2020=3", "added 2 figures (6 in all)")]
    [InlineData("sum: season, mean: year", "A=8; B=3", "only the known figures for 1 mean: z B")]
    [InlineData("sum: [season, year]", "A=16; B=3", "warning: passed over unknown figures in 1 sum")]
    [InlineData("by: season, mean: year", "A wet=7; A dry=2; B wet=3", "2020, 2021")]
    [InlineData("by: season, mean: year, absent: zero", "A wet=7; A dry=1; B wet=3; B dry=0", "absent")]
    public void Sums_come_before_means_and_both_are_of_the_known_figures(string options, string expected, string note)
    {
        Read(Years, "id: id, value: v, " + options).Succeeds().Says(note);
        Gives(expected);
    }

    [Fact]
    public void Years_across_the_top_are_averaged_too()
    {
        Read("id,2020,2021,2022\nA,1,2,6\nB,:,4,8\n", "id: id, across: year, mean: year, except: {year: 2021}").Succeeds();
        Gives("A=3.5; B=8");
    }

    [Fact]
    public void A_row_that_is_there_twice_is_not_summed() =>
        Read(Years + "A,2020,wet,4\n", "id: id, value: v, sum: [season, year]").Fails(2, "t.csv:7", "Line 2");

    [Theory]
    [InlineData("id,Year,season,v\nA,2020,wet,1\nA,2021,dry,2\n", "sum: season", "where: {Year: 2020}")]
    [InlineData("id,Year,v\nA,2020,1\nA,2021,2\n", "sum: id", "where: {Year: 2020}")]
    [InlineData(
        "id,Element,crop,v\nA,Area,oats,1\nA,Production,rye,2\n",
        "by: crop, rename: {crop: {oats: rye} }",
        "where: {Element: Area}"
    )]
    public void Rows_of_other_years_or_variables_are_not_added_unasked(string table, string options, string advice) =>
        Read(table, "id: id, value: v, " + options).Fails(2, "t.csv:3:2", advice);

    [Theory]
    [InlineData("rename: {crop: {maca: root} }", "A root=1; A maçã=2")]
    [InlineData("except: {crop: maca}", "A maçã=2")]
    public void Two_words_that_differ_in_accents_can_be_told_apart(string option, string expected)
    {
        Read("id,crop,v\nA,maca,1\nA,maçã,2\n", $"{Long}, {option}").Succeeds();
        Gives(expected);
    }

    [Fact]
    public void Rates_are_not_added() =>
        Read(Years, "id: id, value: v, by: year, sum: season, unit: t/ha").Fails(2, "rates", "do not add up");

    [Fact]
    public void A_total_among_the_seasons_is_not_added_to_them() =>
        Read("id,season,v\nA,wet,4\nA,dry,2\nA,Total,6\n", "id: id, value: v, sum: season").Fails(2, "except: {season: Total}");

    [Theory]
    [InlineData("An", "1000 An", "A cattle=15; A hens=42000")]
    [InlineData("ha", "1000 Ha", "A cattle=15; A hens=42000")]
    [InlineData("Tonnes", "kg", "A cattle=15000; A hens=42")]
    [InlineData("Mil hectáreas", "Hectares", "A cattle=15000; A hens=42")]
    public void Each_row_is_converted_by_its_own_unit(string first, string second, string expected)
    {
        Read($"id,crop,Unit,v\nA,cattle,{first},15\nA,hens,{second},42\n", Long + ", unit: {column: Unit}").Succeeds().Says("multiplying");
        Gives(expected);
    }

    [Fact]
    public void A_column_of_multiples_goes_with_the_units()
    {
        Read("id,crop,UOM,SCALAR_FACTOR,v\nA,hens,Head,thousands,4\nA,cows,Head,units,7\n", Long + ", unit: {column: UOM}").Succeeds();
        Gives("A hens=4000; A cows=7");
    }

    [Fact]
    public void Units_that_do_not_convert_must_be_chosen_from()
    {
        const string Table = "id,crop,Unit,v\nA,rice,ha,1\nA,bean,t,2\n";
        var refused = Read(Table, Long + ", unit: {column: Unit}");
        refused.Fails(2, "t.csv:3:3", "cannot be in one table");

        Read(Table, $"{Long}, unit: {{column: Unit}}, {Advised(refused.Errors, "where")}").Succeeds();
        Gives("A rice=1");
    }

    [Fact]
    public void A_pattern_takes_the_columns_that_fit_and_their_unit()
    {
        const string Table = "id,RICE AREA (1000 ha),RICE YIELD (Kg per ha),MINOR PULSES AREA (1000 ha)\nA,1.5,2000,0.25\n";
        Read(Table, "id: id, across: '{crop} AREA (1000 ha)'").Succeeds();
        Gives("A RICE=1500; A MINOR PULSES=250");

        Read(Table, "id: id, value: RICE AREA (1000 ha)").Succeeds().Says("warning", "unit: 1000 ha");
        Read(Table, "id: id, across: crop").Succeeds().Says("warning", "measure different things");
        Read(Table, "id: id, across: '{crop} ACRES'").Fails(2, "No heading", "'RICE AREA (1000 ha)'");
    }

    [Fact]
    public void A_pattern_may_have_several_keys_and_passes_over_flags()
    {
        Read("id,rice_2020,rice_2020F,sweet_potato_2021\nA,1,,2\n", "id: id, across: '{crop}_{year}'").Succeeds();
        Gives("A rice 2020=1; A sweet_potato 2021=2");
    }

    [Theory]
    [InlineData("zones.geojson")]
    [InlineData("z.gpkg")]
    [InlineData("z.shp")]
    [InlineData("z.dbf")]
    public void The_attributes_of_a_vector_file_are_a_table(string path)
    {
        Zones("code|rice", "A|1.234", "B|5", "B|5");
        Gdal("ogr2ogr", "z.gpkg zones.geojson");
        Gdal("ogr2ogr", "z.shp zones.geojson");

        ReadFile(path, "id: code, value: rice, decimal: '.'").Succeeds().Says("counts once");
        Gives("A=1.234; B=5");
        ReadFile(path, "id: code, value: rice, decimal: '.', sum: code").Succeeds();
        Gives("A=1.234; B=10");
    }

    [Fact]
    public void Total_warns_of_an_unknown_figure_and_mean_leaves_it_out()
    {
        Write("t.csv", "id,2021,2022,2023\nA,0.6,0.6,:\nB,0.9,0.9,0.9\n");
        Run(
                """
                grid: {resolution: 100}
                zones: {z: {path: zones.geojson, id: code}}
                tables: {t: {path: t.csv, zones: z, id: id, across: year, unit: ha}}
                steps:
                  area: {allocate: {totals: t}}
                  sums: {aggregate: {layer: "total(area, year)", zones: z}}
                  result: {aggregate: {layer: "mean(area, year)", zones: z}}
                """
            )
            .Succeeds()
            .Says("sums: warning: 'total' passes over unknown figures, such as 2023 in z A", "result: 'mean' is over the known figures");
        Gives("A=0.6; B=0.9");
    }
}
