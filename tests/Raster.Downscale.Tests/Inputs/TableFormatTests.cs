using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>Tables in the forms that offices publish. Every one holds 1,234.5 ha of rice in zone 01 and 2 ha in zone 02.</summary>
public class TableFormatTests : Sandbox
{
    private const string Long = "id: id, by: crop, value: v";
    private const string Clean = "id,crop,v\n01,rice,1234.5\n02,rice,2\n";

    public TableFormatTests() => WriteZones("zones", Plane, ("01", Box(0, 0, 100, 100)), ("02", Box(100, 0, 200, 100)));

    public static TheoryData<string, string> Published =>
        new()
        {
            {
                "\"Tabela 5457 - Área colhida\"\n\"Variável - Área colhida (Hectares)\"\n\"Cód.\";\"Estado\";\"Ano x Produto\"\n"
                    + "\"Cód.\";\"Estado\";\"2024\"\n"
                    + "\"Cód.\";\"Estado\";\"Arroz\";\"Trigo\"\n\"1\";\"Norte\";\"1234,5\";\"-\"\n\"2\";\"Sul\";\"2\";\"...\"\n"
                    + "\"Fonte: um censo\"\n\n\"Notas\"\n\"1 - Uma nota.\"\n"
                    + "\"Legenda\"\n\"Símbolo\";\"Significado\"\n\"-\";\"Zero absoluto\"\n\"0\";\"Zero arredondado\"\n",
                "id: Cód., across: crop, where: {crop: Arroz}"
            },
            {
                "\uFEFFArea Code (M49),Area,Item,Element,Year,Unit,Value,Flag\n"
                    + "\"'001\",\"Northland, Rep. of\",Rice,Area harvested,2023,ha,1234.500000,A\n"
                    + "\"'002\",Southland,Rice,Area harvested,2023,ha,2.000000,E\n\"'002\",Southland,Rice,Production,2023,t,9.000000,E\n",
                "id: Area Code (M49), by: Item, value: Value, where: {Element: Area harvested}"
            },
            {
                "freq,crops,geo\\TIME_PERIOD\t2022 \t2023 \nA,C2000,01\t: c\t1.2345 e\nA,C2000,02\t1.1 \t0.002 bu\n",
                "id: geo, by: crops, value: 2023, unit: 1000 ha"
            },
            {
                "\"State ANSI\",\"Commodity\",\"Value\",\"CV (%)\"\n\"01\",\"RICE\",\"1,234.5\",\" (D)\"\n\"02\",\"RICE\",\"2\",\"\"\n",
                "id: State ANSI, by: Commodity, value: Value"
            },
            { "sep=;\r\nid;crop;v\r\n=\"01\";rice;1\u202F234,5\r\n=\"02\";rice;2\r\n;;\r\n\u001A", Long },
            { "id,crop,v\n01,café,１２３４.５\n02,CAFE\u0301,2\n", Long },
            { "id,Maize,,Rice,,Beans\nid,Area,Yield,Area,Yield,\n01,1,1,1234.5,1,1\n02,1,1,2,1,1\n", "id: id, value: Rice Area" },
            { "id,Wheat,,Rice\nid,Winter,Spring,\n01,1,1,1234.5\n02,1,1,2\n", "id: id, value: Rice" },
            {
                "Dataset:,Crops\nTIME,,2022,,2023,\nGEO (Codes),GEO (Labels),,,,\n01,North,1,,1234.5,e\n02,South,1,,2,\n",
                "id: GEO (Codes), value: 2023"
            },
            {
                "Unnamed: 0,id,rice,flag,updated,__index_level_0__\n0,01,1234.5,A,2024-01-01,5\n1,02,2,E,2024-01-02,7\n",
                "id: id, across: crop"
            },
            { "id|crop|v\r01|rice|1234.5\rid|crop|v\r02|rice|2\r", Long },
            { "\"\",\"id\",\"crop\",\"v\"\n\"1\",1,\"rice\",1.2345e+03\n\"2\",2,\"rice\",2\n# made by a script\n", Long },
        };

    [Theory]
    [MemberData(nameof(Published))]
    public void A_published_layout_reads_like_the_clean_file(string text, string options)
    {
        Write("t.csv", text);
        ReadsClean("t.csv", options);
    }

    [Theory]
    [InlineData("1,267,967", 1267967)]
    [InlineData("12,67,967", 1267967)]
    [InlineData("1.267.967", 1267967)]
    [InlineData("12 bu", 12)]
    [InlineData("(Z)", 0)]
    [InlineData("..", Missing)]
    [InlineData("X", Missing)]
    [InlineData("(NA)", Missing)]
    [InlineData(":", Missing)]
    [InlineData("NA", Missing)]
    public void A_cell_is_read_as_its_office_means_it(string cell, double expected)
    {
        Write("t.csv", $"id\tcrop\tv\n01\trice\t{cell}\n02\trice\t2\n");
        Read("t.csv", Long).Succeeds();
        Expect.Close([expected, 2], Values("result"));
    }

    [Fact]
    public void Packed_tables_are_read_unless_they_are_cut_short()
    {
        Write("pack/t.csv", Clean);
        Write("pack/t_flags.csv", "flag,meaning\n");
        ZipFile.CreateFromDirectory(PathOf("pack"), PathOf("t.zip"));
        Checkout.Tool(Folder, "gzip", "pack/t.csv");

        foreach (var name in new[] { "t.zip", "pack/t.csv.gz" })
        {
            ReadsClean(name, Long);
            File.WriteAllBytes(PathOf(name), File.ReadAllBytes(PathOf(name))[..^12]);
            Read(name, Long).Fails(2, name, "cut short");
        }
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_columns()
    {
        WriteBook(
            (
                "About",
                [
                    ["Made for a test"],
                ]
            ),
            (
                "Crops",
                [
                    ["Table 1"],
                    [],
                    ["crop", "id", "v"],
                    ["rice", 1, 1234.5],
                    [Blank.Value, "02", "2"],
                    ["Source: a survey"],
                ]
            )
        );

        ReadsClean("t.xlsx", Long).Says("'Crops' has the columns");
        ReadsClean("t.xlsx", Long + ", sheet: 2");
        Read("t.xlsx", Long + ", sheet: Crop").Fails(2, "Did you mean 'Crops'");
    }

    [Fact]
    public void Like_sheets_must_be_chosen_from_and_only_text_cells_are_in_doubt()
    {
        WriteBook(
            (
                "2023",
                [
                    ["id", "crop", "v"],
                    [1, "rice", 1.234],
                    [2, "rice", "1,5"],
                ]
            ),
            (
                "2024",
                [
                    ["id", "crop", "v"],
                    [1, "rice", 1.5],
                    [2, "rice", "1.234"],
                ]
            )
        );

        Read("t.xlsx", Long).Fails(2, "'2023', '2024'", "'sheet'");
        Read("t.xlsx", Long + ", sheet: 2024").Fails(2, "t.xlsx:3:3", "decimal");
        Read("t.xlsx", Long + ", sheet: 2023").Succeeds();
        Expect.Close([1.234, 1.5], Values("result"));
    }

    [Fact]
    public void A_merged_figure_counts_once_and_a_formula_that_was_never_calculated_is_refused()
    {
        WriteBook(
            (
                "A",
                [
                    ["id", "crop", "v"],
                    [1, "rice", "100"],
                    [2, "rice", Blank.Value],
                ]
            )
        );
        Read("t.xlsx", Long).Succeeds();
        Expect.Close([100, Missing], Values("result"));

        using (var book = new XLWorkbook(PathOf("t.xlsx")) { FullCalculationOnLoad = true })
        {
            book.Worksheet(1).Cell("C2").FormulaA1 = "A2*2";
            book.Save();
        }
        Read("t.xlsx", Long).Fails(2, "t.xlsx:2:3", "never been calculated");
    }

    [Theory]
    [InlineData("varchar", "double", "snappy")]
    [InlineData("integer", "float", "zstd")]
    [InlineData("double", "decimal(12, 3)", "gzip")]
    [InlineData("utinyint", "varchar", "uncompressed")]
    [InlineData("bigint", "decimal(30, 3)", "snappy")]
    public void Parquet_is_read_whatever_its_types(string id, string value, string codec)
    {
        Execute(
            $"copy (select i::{id} as id, c as crop, v::{value} as v, date '2024-01-01' as day, [1] as list, true as ok, now() as seen "
                + "from (values (1, 'rice', 1234.5), (2, 'rice', 2), (2, null, null)) t(i, c, "
                + $"v)) to '{PathOf("t.parquet")}' (compression {codec})"
        );

        ReadsClean("t.parquet", Long + ", where: {crop: rice, day: 2024-01-01}").Says("were skipped: list");

        File.WriteAllBytes(PathOf("t.parquet"), File.ReadAllBytes(PathOf("t.parquet"))[..^20]);
        Read("t.parquet", Long).Fails(2, "t.parquet cannot be read as Parquet");
    }

    [Fact]
    public void A_file_in_two_encodings_is_refused_at_the_line()
    {
        File.WriteAllBytes(PathOf("t.csv"), [.. "id,crop,v\n01,café ação açúcar feijão,1\n"u8, .. Encoding.Latin1.GetBytes("02,café,2\n")]);
        Read("t.csv", Long).Fails(2, "t.csv:3", "this line is not");
    }

    [Theory]
    [InlineData("1000 ha", "1000 ha", "says 1000 ha")]
    [InlineData("t", "t", "says t")]
    [InlineData("ha", "t", "several units, ha, t")]
    public void A_column_of_units_that_goes_against_the_table_is_noted(string first, string second, string note)
    {
        Write("t.csv", $"id,crop,Unit,v\n01,rice,{first},1\n02,rice,{second},2\n");
        Read("t.csv", Long + ", unit: ha").Succeeds().Says(note);
    }

    [Fact]
    public void Check_tells_every_fault_of_a_table_and_the_zones_that_will_not_fit()
    {
        Write("t.csv", "id,crop,v\n01,rice,many\n01,bean,5\n03,rice,1\n02,rice,1,5\n02,,1\n01,bean,5\n02,bean,0.5\n");
        Write("u.csv", "id,crop,v\n01,rice,-1\n02,rice,few\n");

        Do(
                "check",
                $$$"""
                grid: {resolution: 100}
                zones: {z: {path: zones.geojson, id: code}}
                tables: {t: {path: t.csv, zones: z, {{{Long}}} }, u: {path: u.csv, zones: z, {{{Long}}} } }
                steps:
                  a: {allocate: {totals: t, capacity: cell_area} }
                  b: {allocate: {totals: u} }
                """
            )
            .Fails(
                2,
                "t.csv:2:3",
                "t.csv:4:1",
                "t.csv:5:4",
                "t.csv:6:2",
                "t.csv:7:1",
                "u.csv:2:3",
                "u.csv:3:3",
                "pipeline.yaml:5:3: z 01",
                "8 problems"
            );
    }

    private void WriteBook(params (string Name, XLCellValue[][] Rows)[] sheets)
    {
        using var book = new XLWorkbook();
        foreach (var (name, rows) in sheets)
        {
            var sheet = book.AddWorksheet(name);
            foreach (var (row, cells) in rows.Index())
            {
                foreach (var (column, value) in cells.Index())
                {
                    _ = value.IsBlank
                        ? sheet.Range(row, column + 1, row + 1, column + 1).Merge()
                        : (object)sheet.Cell(row + 1, column + 1).SetValue(value);
                }
            }
        }
        book.SaveAs(PathOf("t.xlsx"));
    }

    private Ended ReadsClean(string path, string options)
    {
        var ended = Read(path, options).Succeeds();
        Expect.Close([1234.5, 2], Values("result"));
        return ended;
    }

    private Ended Read(string path, string options) =>
        Run(
            $$$"""
            grid: {resolution: 100}
            zones: {z: {path: zones.geojson, id: code}}
            tables: {t: {path: {{{path}}}, zones: z, {{{options}}} }}
            steps: {result: {aggregate: {layer: t, zones: z}} }
            """
        );
}
