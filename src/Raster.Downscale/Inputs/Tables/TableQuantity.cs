using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>What a table's settings and heading say of its figures.</summary>
/// <param name="Kind">Amounts or rates.</param>
/// <param name="Unit">The unit that the figures end up in.</param>
/// <param name="Factor">What the file's numbers are multiplied by for that.</param>
internal sealed record TableQuantity(Kind Kind, Unit Unit, double Factor)
{
    public static TableQuantity Of(TableSettings settings, Text? declared, string heading, Action<string> note)
    {
        var (unit, factor) = declared is not null ? UnitParser.ForReading(declared) : (UnitParser.OfHeading(heading), 1);
        if (factor != 1)
            note($"values in {declared} were multiplied by {Words.Value(factor)} to give {unit.Label}.");
        if (settings.Kind == DeclaredKind.Count && unit.ImpliedKind == Kind.Rate)
        {
            var location = settings.LocationOf("kind");
            throw location.Error($"Figures in {unit.Label} are rates, which do not add up. Remove kind: count, or correct the 'unit'.");
        }

        var kind = settings.Kind switch
        {
            DeclaredKind.Count => Kind.Amount,
            DeclaredKind.Value => Kind.Rate,
            _ => unit.ImpliedKind,
        };
        return new TableQuantity(kind, unit, factor);
    }

    public static void NoteOtherArea(TableSettings settings, string heading, Action<string> note)
    {
        if (settings.Unit is null && UnitParser.NamesOtherArea(heading))
            note($"'{heading}' is used as it stands. If it is not in hectares, set 'unit' to convert it.");
    }

    /// <summary>Whether a unit that the file states calls for another conversion than the one that was made.</summary>
    public bool Contradicts(string stated)
    {
        var own = (Unit: Unit.Undeclared, Factor: 1.0);
        new ProblemList().Try(() => own = UnitParser.ForReading(new Text(stated, default)));
        if (own.Factor != Factor)
            return true;
        if (!Unit.IsDeclared)
            return false;
        var areKnown = own.Unit.Terms.Concat(Unit.Terms).All(term => term.Unit.IsKnown) && Unit.Terms.All(term => !term.Unit.IsYear);
        return own.Unit.IsArea != Unit.IsArea || (own.Unit.FactorTo(Unit) ?? (areKnown && own.Unit.IsDeclared ? 0 : 1)) != 1;
    }
}
