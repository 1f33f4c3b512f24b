using System.Globalization;
using System.Text;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Tests.Steps;

namespace Raster.Downscale.Tests;

/// <summary>
/// Seeded damage to good input. The command must end with a result or a message, never with a fault. DOWNSCALE_FUZZ=50 runs 50 times as
/// many cases.
/// </summary>
public class FuzzTests : TwoZones
{
    private static readonly int Factor = int.TryParse(Environment.GetEnvironmentVariable("DOWNSCALE_FUZZ"), out var factor) ? factor : 1;

    private static readonly string[] Scraps =
    [
        .. "( ) [ ] { } , ; : . = - + * / ^ < ! | & # ' \" \\ % ? ~ 0 9 e E x 1e999 1e-999 -0 99999999999999999999 NaN null not and if( total( share( fit[ zone_sum( focal_mean( <<: &a *a é İ ٣".Split(
            ' '
        ),
        " ",
        "\t",
        "\n",
        "\r",
        "\0",
        "\uFEFF",
        "\u00A0",
        "\u2028",
        "😀",
    ];

    [Fact]
    public void Expressions() =>
        Fuzz(
            300,
            [
                "if(fit > 1 and not x < 2, min(fit, 3) ^ -2, coalesce(log(fit), 1.5e3))",
                "total(totals, crop) * totals[crop = rice] / cell_area",
                "rescale(focal_mean(fit, 2), state) + share(fit, 1, 2) - patch(slope(fit), zone_mean(fit))",
            ],
            text => Do("check", Yaml("m: {map: 1}"), "--set", "steps.m.map=" + text)
        );

    [Fact]
    public void Tables() =>
        Fuzz(
            400,
            [
                "Title\n\ncode,crop,ha\na,rice,\"1,234.5\"\nb,rice,-\nSource: x\n",
                "code;crop;ha\r\ncode;crop;ha 2\r\na;rice;1.234,5 e\r\nb;\"ri;ce\";(D)\r\n",
                "crop,code\\t\tha\nrice,a\t1 000\nrice,b\t: c\n",
            ],
            text =>
            {
                Write("totals.csv", text);
                var inspected = Downscale("inspect", PathOf("totals.csv"));
                return inspected.Status is 0 or 2 ? Do("check", Yaml(Allocate())) : inspected;
            }
        );

    [Fact]
    public void Settings_on_the_command_line() =>
        Fuzz(
            300,
            [
                "tables.totals.where={crop: [rice, 'a b']}",
                "grid.bounds=[0, 0, 400, 100]",
                "grid.resolution=0.1 km",
                "layers.fit={path: 'f*.tif', recode: {1: 2}, nodata: [3]}",
                "tables.totals.unit=1000 ha",
                "steps.area.allocate.prior=",
            ],
            text => Do("check", Yaml(Allocate()), "--set", text)
        );

    [Fact]
    public void Pipeline_files() =>
        Fuzz(300, [Yaml(Allocate("prior: fit, capacity: &a cell_area, ceiling: *a"))], text => Do("check", text));

    [Fact]
    public void Schedules() => Fuzz(200, ["*/5 1-3,7 1 jan-mar mon"], text => Do("schedule", "version: 1", "--cron", text));

    [Fact]
    public void A_number_is_never_read_as_another()
    {
        var random = new Random(3);
        for (var round = 0; round < 3000 * Factor; round++)
        {
            var number = Math.Round((random.NextDouble() - 0.2) * Math.Pow(10, random.Next(10)), random.Next(5));
            var (mark, gap) = new[] { ('.', ","), ('.', "'"), ('.', ""), (',', "."), (',', " "), (',', "\u00A0"), (',', "") }[
                random.Next(7)
            ];
            var text = number.ToString("#,0.####", new NumberFormatInfo { NumberDecimalSeparator = $"{mark}", NumberGroupSeparator = gap });

            // Without a separator to go by, the mark is found or else declared to be in doubt.
            var found = NumberStyle.FindDecimal([text], TextTable.NoSeparator).Mark ?? mark;
            Assert.Equal(number is -999 or -9999 ? double.NaN : number + 0, NumberStyle.Of(found, [], []).Parse(text) + 0);
        }
    }

    private static void Fuzz(int count, string[] seeds, Func<string, Ended> run)
    {
        var random = new Random(1);
        for (var round = 0; round < count * Factor; round++)
        {
            var text = seeds[round % seeds.Length];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var (at, scrap) = (random.Next(text.Length + 1), Scraps[random.Next(Scraps.Length)]);
                var end = Math.Min(text.Length, at + random.Next(8));
                text = random.Next(20) switch
                {
                    0 => text.Insert(at, string.Concat(Enumerable.Repeat(scrap, 3000))),
                    1 => text[..at],
                    < 5 => text.Insert(at, text[at..end]),
                    < 10 => text.Remove(at, end - at),
                    _ => text.Insert(at, scrap),
                };
            }

            // A command line cannot carry half a character.
            var ended = run(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)));
            Assert.True(ended.Status is 0 or 1 or 2, $"Case {round}: {ended.Errors}\n{text[..Math.Min(text.Length, 600)]}");
        }
    }
}
