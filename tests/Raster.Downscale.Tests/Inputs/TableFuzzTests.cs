using CsCheck;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>Layouts with cells and lines moved about give figures or a message, under any settings and under inspect.</summary>
public class TableFuzzTests : TableSandbox
{
    private static readonly string[] Layouts =
    [
        "id,crop,Year,Unit,v/01,rice,2020,ha,1/01,Total,2021,1000 ha,2/02,rice,2020,ha,-1/,OTHER,2020,ha,3",
        "Title (ha)/id,2019,,2020,/id,rice,oats,rice,oats/01,1,2,3,4/02,5,6,7,8/Source: x/Other title/id,2019/id,rice/01,9",
        ",,Area,Area/,,rice,oats/,,ha,ha/2020,01,1,2/2020,02,3,4/____",
        "Table: 32-10-0000-01/Geography,01,,02 5,/crop,2020,2021,2020,2021/rice 1,7r,F,1,2/Symbol legend:",
        ",01,02/2020,,/rice,1,2/2021,,/rice,3,4",
    ];

    private static readonly string[] Settings =
    [
        "id: id, by: crop, value: v, mean: Year, unit: {column: Unit}, unmatched: share",
        "id: [id, crop], value: v, sum: Year, unmatched: share, except: {Year: '*1'}",
        "id: id, across: [year, crop], sheet: 1, rename: {crop: {rice: oats} }",
        "id: 2, across: '{crop}', unmatched: skip",
        "id: 1, across: [crop], value: 2019, sum: crop",
        "id: Geography, by: crop, across: year, unmatched: share",
        "id: zone, across: zone, by: [1, year], absent: zero",
    ];

    [Fact]
    public void Nothing_ends_in_a_crash()
    {
        Zones("code|name", "01|North", "02|South");
        string[] cells = ["", "", "id", "2020", "7", "..", "rice", "Total", "01", "ha", "North (RN)", "China"];
        var edit = Gen.Select(Gen.Int[0, 4], Gen.Int[0, 99], Gen.Int[0, 99], Expect.AnyOf(cells));
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("DOWNSCALE_FUZZ"), out var factor) ? factor : 1;
        Expect.ForAll(
            Gen.Select(Expect.AnyOf(Layouts), Expect.AnyOf(Settings), edit.Array[0, 5]),
            generated =>
            {
                var (layout, settings, edits) = generated;
                var rows = layout.Split('/').Select(row => row.Split(',').ToList()).ToList();
                foreach (var (kind, line, column, cell) in edits)
                    Edit(rows, kind, line % rows.Count, column, cell);
                var table = string.Join('\n', rows.Select(row => string.Join(',', row)));

                Ended[] ends =
                [
                    Read(table, settings),
                    Downscale("inspect", PathOf("t.csv")),
                    Downscale("inspect", PathOf("t.csv"), PathOf("zones.geojson")),
                ];
                Assert.All(ends, ended => Assert.True(ended.Status is 0 or 2, $"{settings}\n{table}\n{ended.Errors}"));
            },
            300 * rounds
        );
    }

    private static void Edit(List<List<string>> rows, int kind, int line, int column, string cell)
    {
        var row = rows[line];
        if (kind == 0 && rows.Count > 1)
            rows.RemoveAt(line);
        else if (kind == 1)
            rows.Insert(column % rows.Count, [.. row]);
        else if (kind == 2 && row.Count > 1)
            row.RemoveAt(column % row.Count);
        else if (kind == 3)
            row.Insert(column % (row.Count + 1), cell);
        else
            row[column % row.Count] = cell;
    }
}
