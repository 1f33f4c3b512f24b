using Raster.Downscale.Quantities;

namespace Raster.Downscale.Tests.Quantities;

public class UnitTests
{
    // An acre is 43,560 square feet of 0.3048 m, and a pound 0.45359237 kg, both by definition.
    private const double Acre = 43_560 * 0.3048 * 0.3048 / 10_000;

    [Theory]
    [InlineData("acre", "ha", Acre)]
    [InlineData("million ha", "km2", 1e4)]
    [InlineData("1000 head", "head", 1000)]
    [InlineData("hg/ha", "t/ha", 1e-4)]
    [InlineData("100 g/ha", "kg per hectare", 0.1)]
    [InlineData("lb/acre", "kg/ha", 0.45359237 / Acre)]
    [InlineData("USD/100 kg", "usd/tonne", 10)]
    [InlineData("bu/acre", "bushels/ha", 1 / Acre)]
    [InlineData("per cent", "share", 0.01)]
    [InlineData("Mt", "MT", 1e6)]
    [InlineData("persons/km2", "people/ha", 0.01)]
    public void Known_units_convert(string from, string to, double factor) =>
        Expect.Close(1, Parse(from).FactorTo(Parse(to)).Value / factor, 1e-12);

    [Theory]
    [InlineData("t", "ha")]
    [InlineData("bu", "t")]
    [InlineData("ton", "t")]
    [InlineData("USD/t", "EUR/t")]
    [InlineData("head", "persons")]
    [InlineData("t/ha", "t")]
    public void Units_of_different_things_do_not(string from, string to) => Assert.Null(Parse(from).FactorTo(Parse(to)));

    [Theory]
    [InlineData("ha", "Amount")]
    [InlineData("1000 head", "Amount")]
    [InlineData("t/year", "Amount")]
    [InlineData("kg/ha", "Rate")]
    [InlineData("USD/t", "Rate")]
    [InlineData("%", "Rate")]
    [InlineData("mm", "Rate")]
    [InlineData("USD", "Undeclared")]
    [InlineData("bales", "Undeclared")]
    public void A_unit_tells_the_kind_only_where_that_is_certain(string unit, string kind) =>
        Assert.Equal(kind, Parse(unit).ImpliedKind.ToString());

    [Theory]
    [InlineData("million ha", "ha", 1e6)]
    [InlineData("1000 acre", "ha", 1000 * Acre)]
    [InlineData("thousand tonnes", "tonnes", 1000)]
    [InlineData("100 g/ha", "g/ha", 100)]
    [InlineData("bu/acre", "bu/acre", 1)]
    [InlineData("kg", "kg", 1)]
    public void Reading_converts_areas_and_multiples_and_nothing_else(string written, string label, double factor)
    {
        var read = UnitParser.ForReading(new Text(written, default));
        Assert.Equal(label, read.Unit.Label);
        Expect.Close(factor, read.Factor, 1e-12);
    }

    [Theory]
    [InlineData("ha", "bu/acre", "bu", 1 / Acre)]
    [InlineData("kg", "USD/t", "USD", 0.001)]
    [InlineData("t", "kg/t", "kg", 1)]
    [InlineData("t/ha", "USD/kg", "USD/ha", 1000)]
    [InlineData("%", "ha", "ha", 0.01)]
    public void Units_that_meet_in_a_product_cancel(string left, string right, string label, double factor)
    {
        foreach (var product in new[] { Parse(left).Times(Parse(right)), Parse(right).Times(Parse(left)) })
        {
            Assert.Equal(label, product.Label);
            Expect.Close(factor, Conversion.Product(product.Pending.Select(conversion => conversion.Factor)), 1e-12);
        }
    }

    private static Unit Parse(string text) => UnitParser.Parse(new Text(text, default));
}
