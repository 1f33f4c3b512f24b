using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>What a raster layer's settings say of its values.</summary>
/// <param name="Regridding">How pixels become cells.</param>
/// <param name="Quantity">That of the cells.</param>
/// <param name="Factor">What the pixels are multiplied by to be in its unit.</param>
internal sealed record RasterQuantity(LayerKind Regridding, Quantity Quantity, double Factor)
{
    public static RasterQuantity Of(string name, LayerSettings settings, Action<string> note)
    {
        var (unit, factor) = settings.Unit is { } declared ? UnitParser.ForReading(declared) : (Unit.Undeclared, 1);
        var hasKind = settings.Given.ContainsKey("kind");
        var kind = settings.Kind;
        if (!hasKind && unit.ImpliedKind == Kind.Amount)
        {
            kind = LayerKind.Count;
            note($"with values in {settings.Unit} it was taken as kind: count, each pixel's own amount. If it is not, set kind: value.");
        }

        if (settings.Unit is not null)
            RefuseMismatch(name, kind, unit, settings.Unit);
        if (kind == LayerKind.Fraction)
        {
            factor *= unit.IsDeclared ? unit.FactorTo(Unit.One)!.Value : 1;
            unit = Unit.One;
        }
        if (factor != 1)
            note($"values in {settings.Unit} were multiplied by {Words.Value(factor)} to give {unit.Name}.");

        var quantity = kind switch
        {
            LayerKind.Count => Quantity.CellAmount(unit),
            LayerKind.Class => new Quantity(Support.Cell, Kind.Class, unit),
            _ => new Quantity(Support.Cell, hasKind ? Kind.Rate : unit.ImpliedKind, unit),
        };
        return new RasterQuantity(kind, quantity, factor);
    }

    private static void RefuseMismatch(string name, LayerKind kind, Unit unit, Text written)
    {
        var cause = kind switch
        {
            LayerKind.Class => "holds class codes, which have no unit. Remove 'unit'.",
            LayerKind.Fraction when unit.FactorTo(Unit.One) is null =>
                $"is a fraction, which cannot be in {written}. Use unit: \"%\" for per cent, or another 'kind'.",
            LayerKind.Count when unit.ImpliedKind == Kind.Rate =>
                $"is in {written}, a rate, and kind: count would add that up. "
                    + "Remove 'kind', and multiply by cell_area where an amount is needed.",
            _ => null,
        };
        if (cause is not null)
            throw written.Location.Error($"The layer '{name}' {cause}");
    }
}
