using System.Text;
using ClosedXML.Excel;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>Synthetic tables in the layouts of statistics offices.</summary>
public class TableLayoutTests : TableSandbox
{
    private const string TwoRows = "id;Ano x Produto\nid;2018;;2019;\nid;Milho;Soja;Milho;Soja\n01;1;2;3;4\n02;5;-;7;8\n";

    private const string Nested =
        "Tabelle 1\n;;;Fläche;Fläche;Fläche\n;;;Insgesamt;Grün;Grün\n;;;;Acker;Wald\n;;;ha;ha;ha\n"
        + "31.12.2021;01;  Nord;50;12;3\n31.12.2021;02;  Süd;110;28;6\n______\n\"Zwei\nZeilen\"\nStand: heute\n";

    private const string Provinces = """
        "Areas"
        "Table: 32-10-0000-01"

        "Geography","North",,"South 5",
        "Disposition","Seeded area (acres)",,"Seeded area (acres)",
        "Crop","2023","2024","2023","2024"
        "Oats 12 13","7,500r","F","100","..t"

        Symbol legend:
        r, revised
        Footnotes:
        5,"A note."
        """;

    public TableLayoutTests() => Zones("code|name", "01|North", "02|South");

    [Theory]
    [InlineData("across: [year, crop], where: {year: 2019}", "01 2019 Milho=3; 01 2019 Soja=4; 02 2019 Milho=7; 02 2019 Soja=8")]
    [InlineData("across: [crop, year], where: {year: 2018}, except: {crop: Milho}", "01 Soja 2018=2; 02 Soja 2018=0")]
    [InlineData("across: year, value: Soja", "01 2018=2; 01 2019=4; 02 2018=0; 02 2019=8")]
    [InlineData("across: [year, crop], mean: year", "01 Milho=2; 01 Soja=3; 02 Milho=6; 02 Soja=4")]
    [InlineData("value: 2019 Milho", "01=3; 02=7")]
    public void Each_row_of_headings_gives_a_key(string options, string expected)
    {
        Read(TwoRows, "id: id, " + options).Succeeds();
        Gives(expected);
    }

    [Fact]
    public void Too_few_keys_for_the_rows_of_headings_are_pointed_out()
    {
        Read(TwoRows, "id: id, across: crop").Succeeds().Says("warning", "across: [year, crop]");
        Read(TwoRows, "id: id, across: [crop]").Fails(2, "line 2 (2018, 2019)", "across: [year, crop]");
        Read(TwoRows, "id: id, value: Soja").Fails(2, "'2018 Soja', '2019 Soja'");
    }

    [Theory]
    [InlineData("id,Maize,,Rice,\n,Area,Yield,Area,Yield\n01,1,2,3,4\n02,5,6,7,8\n")]
    [InlineData(",Maize,,Rice,\nid,Area,Yield,Area,Yield\n01,1,2,3,4\n02,5,6,7,8\n")]
    [InlineData("Crops in 2020\nid,Maize,,Rice,\n,Area,Yield,Area,Yield\n,ha,t/ha,ha,t/ha\n01,1,2,3,4\n02,5,6,7,8\n")]
    public void Merged_headings_that_were_saved_as_csv_are_read(string table)
    {
        Read(table, "id: id, across: [crop], value: Area").Succeeds();
        Gives("01 Maize=1; 01 Rice=3; 02 Maize=5; 02 Rice=7");
    }

    [Fact]
    public void A_heading_that_is_not_in_the_first_of_its_columns_is_refused() =>
        Read("id,,2019,,2020\n,rice,maize,rice,maize\n01,1,2,3,4\n", "id: id, across: [year, crop]")
            .Fails(2, "'rice' has no heading above it");

    [Theory]
    [InlineData("01,1500\n02,7\n", "id: 1, value: 2")]
    [InlineData(",rice,maize\nSouth,n.s.,n.s.\nNorth,2,4\n", "id: 1, across: crop")]
    public void A_zones_row_is_never_lost_as_headings(string table, string options)
    {
        ZoneId = table[0] == ',' ? "name" : "code";
        Read(table, options).Fails(2, "taken for headings");
    }

    [Theory]
    [InlineData(",rice,maize\n01,2000,1950\n02,2,4\n", "id: 1, across: crop", "01 rice=2000; 01 maize=1950; 02 rice=2; 02 maize=4")]
    [InlineData(",Rice,Maize\nid,ha,1000 ha\n01,1,2\n", "id: id, across: [crop]", "01 Rice=1; 01 Maize=2000")]
    [InlineData("id,rice,oats\nUnit,ha,1000 ha\n01,1,2\n", "id: id, across: [crop]", "01 rice=1; 01 oats=2000")]
    [InlineData(",Rice,Maize\nid,ha,t\n01,1,2\n", "id: id, value: Rice", "01=1")]
    [InlineData("Table 1\nid,v\n01,1\nTable 1 (continued)\nid,v\n02,2\n", "id: id, value: v", "01=1; 02=2")]
    [InlineData(
        ";North;South\n2021;;\nOats;1;2\n2022;;\nOats;3;4\n",
        "id: zone, across: zone, by: year",
        "North 2021=1; South 2021=2; North 2022=3; South 2022=4"
    )]
    public void Headings_are_told_from_rows(string table, string options, string expected)
    {
        ZoneId = table.Contains("North") ? "name" : "code";
        Read(table, options).Succeeds();
        Gives(expected);
    }

    [Fact]
    public void A_column_with_no_heading_is_named_by_its_number()
    {
        Read(Nested, "id: 2, value: Acker").Succeeds();
        Gives("01=12; 02=28");
        Read(Nested, "id: 2, across: use, except: {use: Insgesamt}").Succeeds();
        Gives("01 Acker=12; 01 Wald=3; 02 Acker=28; 02 Wald=6");
        Read(Nested, "id: AGS, value: Acker").Fails(2, "named by its number");
    }

    [Fact]
    public void Tables_under_one_another_must_be_chosen_from()
    {
        static string Block(string variable, int figure) =>
            $"Tabela 1\nVariável - {variable}\nid;Ano\nid;2020\nid;Milho\n01;{figure}\n02;{figure + 1}\nFonte: um censo\n\n";
        var file = Block("Área (Hectares)", 10) + Block("Área - percentual", 50) + Block("Produção (Toneladas)", 70);

        Read(file, "id: id, value: Milho")
            .Fails(2, "'Área (Hectares)', 'Área - percentual', 'Produção (Toneladas)'", "sheet: Área (Hectares)");
        Read(file, "id: id, value: Milho, sheet: Área").Succeeds();
        Gives("01=10; 02=11");
        Read(file, "id: id, value: Milho, sheet: 3, unit: ha").Succeeds().Says("warning", "say t");
        Gives("01=70; 02=71");
    }

    [Fact]
    public void Zones_may_stand_across_the_top()
    {
        ZoneId = "name";
        Read(Provinces, "id: Geography, by: Crop, value: 2023, unit: acre").Succeeds();
        Gives("North Oats=3035.142317; South Oats=40.468564");
        Read(Provinces, "id: Geography, across: year, where: {Crop: Oats, Geography: South}").Succeeds();
        Gives("South 2023=40.468564");

        Read("crop,North,South,Total\nrice,1,2,3\n", "across: zone, id: zone, by: crop, unmatched: skip").Succeeds();
        Gives("North rice=1; South rice=2");
    }

    [Theory]
    [InlineData("Area (ha) and production (1000 t)")]
    [InlineData("Production (1000 t) and area")]
    public void A_titles_unit_is_not_taken_for_another_variables(string title)
    {
        Read(title + "\nid,Rice,\n,Area,Production\n01,1,2\n", "id: id, across: [crop], value: Area").Succeeds();
        Gives("01 Rice=1");
    }

    [Fact]
    public void A_merged_heading_ends_where_its_cells_do()
    {
        using (var book = new XLWorkbook())
        {
            var sheet = book.AddWorksheet();
            sheet.Cell("A1").InsertData(new object[][] { ["id", "Area (1000 ha)"], ["", "Rice", "Oats", "Cattle"], [1, 1, 2, 300] });
            sheet.Range("B1:C1").Merge();
            book.SaveAs(PathOf("t.xlsx"));
        }
        ReadFile("t.xlsx", "id: id, across: [crop], value: Area (1000 ha)").Succeeds();
        Gives("01 Rice=1000; 01 Oats=2000");
    }

    [Fact]
    public void A_letter_after_a_number_is_a_flag_only_for_statistics_canada() =>
        Read("id,v\n01,7r\n", "id: id, value: v").Fails(2, "'7r'", "not a number");

    [Fact]
    public void A_web_page_is_read_under_any_name()
    {
        ZoneId = "name";
        Write(
            "t.xls",
            """
             <table><!--tr><th>Old</th></tr-->
            <tr><th rowspan="2">District</th><th rowspan="2">Year</th><th colspan="2">Rice &amp; paddy</th></tr>
            <tr><th>Area (Hectare)</th><th>Production (Tonnes)</th></tr>
            <tr><td rowspan="2">1. North</td><td>2019 - 2020</td><td>1,200.50<sup>3</sup></td><td>9</td>
            <tr><td>2020 - 2021</td><td></td><td>8</td>
            <tr><td>2. South</td><td>2019 - 2020</td><td>7</td><td>6</td></table>
            """
        );
        ReadFile("t.xls", "id: District, by: Year, across: [crop], value: Area (Hectare)").Succeeds();
        Gives("North 2019 - 2020 Rice & paddy=1200.5; South 2019 - 2020 Rice & paddy=7");

        Write("t.xls", "<html><body>Please log in</body></html>");
        ReadFile("t.xls", "id: District, value: v").Fails(2, "web page with no table");
    }

    [Theory]
    [InlineData(936, "gbk", "地区", "北京市", "天津市")]
    [InlineData(950, "big5", "縣市別", "臺北市", "高雄市")]
    [InlineData(932, "shift_jis", "都道府県", "北海道", "あおもり")]
    [InlineData(949, "euc-kr", "시도별", "서울특별시", "경기도")]
    [InlineData(1251, "windows-1251", "Регион", "Москва", "Тверская область")]
    [InlineData(1250, "windows-1250", "name", "Łódzkie", "Śląskie")]
    [InlineData(1254, "windows-1254", "name", "Şanlıurfa", "Muğla")]
    public void The_code_page_is_the_one_that_has_the_names(int page, string name, string heading, string first, string second)
    {
        Zones("code", first, second);
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(page).GetBytes($"{heading},2020\n{first},1\n{second},2\n");
        File.WriteAllBytes(PathOf("t.csv"), bytes);

        ReadFile("t.csv", $"id: {heading}, value: 2020").Succeeds().Says($"encoding: {name}");
        Gives($"{first}=1; {second}=2");
        RunSuggestion("t.csv").Succeeds();
        Gives($"{first}=1; {second}=2");
    }
}
