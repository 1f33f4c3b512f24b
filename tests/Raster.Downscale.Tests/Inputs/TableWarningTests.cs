using System.Globalization;
using System.Text.RegularExpressions;
using CsCheck;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Tests.Inputs;

/// <summary>Warnings, advice, and the account of a table's figures, on synthetic tables.</summary>
public partial class TableWarningTests : TableSandbox
{
    public TableWarningTests() => Zones("code", "A", "B", "C");

    [Theory]
    [InlineData("\"Cereals,Total\"")]
    [InlineData("Ackerland insgesamt")]
    [InlineData("Oilcrops Primary")]
    [InlineData("2010 Total")]
    public void A_key_that_is_named_like_a_total_is_warned_of(string name)
    {
        var table = $"id,crop,v\nA,rice,1\nA,{name},5\nA,Fallow,2\n";
        var warned = Read(table, "id: id, by: crop, value: v").Succeeds().Says("warning", "named like a total");

        var mended = Read(table, "id: id, by: crop, value: v, " + Advised(warned.Output, "except")).Succeeds();
        Assert.DoesNotContain("warning", mended.Output);
        Gives("A rice=1; A Fallow=2");
    }

    [Fact]
    public void A_key_that_is_the_sum_of_some_others_is_warned_of() =>
        Read("id,oats,rye,hay,grain\nA,712,2301,40,3013\nB,55,140,900,195\nC,1200,0,3,1200\n", "id: id, across: crop")
            .Succeeds()
            .Says("warning", "'grain' is the sum of oats, rye");

    [Theory]
    [InlineData("Suíno - total,Suíno - matrizes")]
    [InlineData("C1100,C1120")]
    public void Of_a_group_and_a_small_part_of_it_the_group_stays(string headings)
    {
        var table = $"id,{headings}\nA,5000,260\nB,700,0\n";
        var warned = Read(table, "id: id, across: kind").Succeeds().Says("warning", "includes");

        Assert.DoesNotContain("warning", Read(table, "id: id, across: kind, " + Advised(warned.Output, "except")).Succeeds().Output);
        Assert.Equal(5700, Figures().Values.Where(double.IsFinite).Sum(), 6);
    }

    [Fact]
    public void Chance_is_seldom_taken_for_a_sum()
    {
        var warned = 0;
        var tables = Gen.Select(Gen.Int[1, 12], Gen.Int[3, 25], Expect.AnyOf(1, 10, 100))
            .SelectMany(
                (zones, crops, step) =>
                    Gen.Double[0, 4].Select(power => step * Math.Floor(Math.Pow(10, power) / 3)).Array[crops].Array[zones]
            );
        Expect.ForAll(
            tables,
            rows =>
            {
                var search = new SumSearch([.. rows]);
                warned += Enumerable.Range(0, rows[0].Length).Any(crop => search.PartsOf(crop).Count > 0) ? 1 : 0;
            },
            500
        );
        Assert.InRange(warned, 0, 5);
    }

    [Fact]
    public void A_negative_area_points_to_missing()
    {
        const string Table = "id,v\nA,5.26\nB,-1.0\n";
        var warned = Read(Table, "id: id, value: v, unit: 1000 ha").Succeeds().Says("warning", "t.csv:3:2");

        Read(Table, "id: id, value: v, unit: 1000 ha, " + Advised(warned.Output, "missing")).Succeeds();
        Gives("A=5260");
    }

    [Fact]
    public void Advice_names_all_that_it_drops_keeps_what_is_set_and_never_filters_on_figures()
    {
        const string Table = "id,2014,2015\nA,500,510\nB,700,720\nC,500,505\nWLD,1700,1735\nEU,1200,1230\nX,1,1\n";
        var refused = Read(Table, "id: id, across: year, where: {year: 2015}, except: {id: X}");
        refused.Fails(2, "except: {id: [X, WLD, EU]}");

        Read(Table, "id: id, across: year, where: {year: 2015}, " + Advised(refused.Errors, "except")).Succeeds();
        Gives("A 2015=510; B 2015=720; C 2015=505");
    }

    [Fact]
    public void Rows_that_repeat_a_zone_are_told_apart_by_the_fewest_labels()
    {
        const string Table =
            "id,Other,Element Code,Element,Year Code,Year,Unit,v,Flag\n"
            + "A,7,53,Area,2020,2020,ha,1,A\nA,8,55,Output,2020,2020,t,2,E\nA,9,53,Area,2021,2021,ha,3,E\nA,6,55,Output,2021,2021,t,4,A\n";
        var refused = Read(Table, "id: id, value: v");
        refused.Fails(2, "where: {Element: Area, Year: 2020}");

        Read(Table, "id: id, value: v, " + Advised(refused.Errors, "where")).Succeeds();
        Gives("A=1");
    }

    [Fact]
    public void What_is_read_dropped_and_unknown_accounts_for_the_whole_file()
    {
        string[] ids = ["A", "B", "C", "World", ""];
        string[] crops = ["rice", "oats", "rye", "hay"];
        string[] options =
        [
            "where: {year: [2020, 2021]}",
            "except: {crop: 'r*e', year: 2021}",
            "rename: {crop: {oats: grain, rye: grain, hay: ''} }",
            "sum: year",
            "ignore: 2022",
        ];
        var cells = Gen.Int[-3000, 9999].Array[ids.Length * crops.Length * 3];
        Expect.ForAll(
            Gen.Select(cells, Gen.Bool.Array[options.Length], Gen.Bool),
            generated =>
            {
                var (numbers, isOn, shares) = generated;
                var rows = ids.SelectMany(id => crops.Select(crop => $"{id},{(id == "" ? "OTHER" : $"{id}land")},{crop},"));
                var figures = numbers.Select(number => number < 0 ? ".." : $"{number}").Chunk(3);
                var table =
                    "id,name,crop,2020,2021,2022\n" + string.Concat(rows.Zip(figures, (row, own) => $"{row}{string.Join(',', own)}\n"));
                var chosen = string.Concat(options.Where((_, index) => isOn[index]).Select(option => ", " + option));
                var output = Read(table, $"id: id, by: crop, across: year, unmatched: {(shares ? "share" : "skip")}{chosen}")
                    .Succeeds()
                    .Output;

                var lines = Account().Matches(output).ToList();
                double Sum(IEnumerable<Match> some, string group) =>
                    some.Select(line => line.Groups[group])
                        .Where(own => own.Success)
                        .Sum(own => double.Parse(own.Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture));
                var allUnknown = lines.Where(line => !line.Groups["amount"].Success);
                Assert.Equal(numbers.Length, Sum(lines, "count"));
                Assert.Equal(numbers.Count(number => number < 0), Sum(lines, "unknown") + Sum(allUnknown, "count"));
                Assert.Equal(numbers.Where(number => number > 0).Sum(), Sum(lines, "amount"));
                Expect.Close(
                    Sum(lines.Where(line => line.Value.StartsWith("kept", StringComparison.Ordinal)), "amount"),
                    Figures().Values.Where(double.IsFinite).Sum(),
                    1e-6
                );
            },
            60
        );
    }

    [GeneratedRegex(
        @"(left out|kept) (?<count>[\d,]+) figures? \(((?<amount>[\d,]+)( t)? in all(; (?<unknown>[\d,]+) unknown)?|all unknown)\)"
    )]
    private static partial Regex Account();
}
