namespace Raster.Downscale.Quantities;

/// <summary>A named unit to some power, as ha to the -1 is in t/ha.</summary>
internal readonly record struct UnitTerm(NamedUnit Unit, int Power);

/// <summary>A product of named units, such as kg/ha, and what is known of the rest of the product that it belongs to.</summary>
internal sealed record Unit
{
    /// <summary>That of numbers whose unit nobody declared. Nothing is converted to it or from it.</summary>
    public static Unit Undeclared { get; } = new() { HasUndeclaredFactor = true };

    /// <summary>That of a share or a ratio.</summary>
    public static Unit One { get; } = new();

    public static Unit Hectares { get; } = Named("ha");

    public static Unit Metres { get; } = Named("m");

    public IReadOnlyList<UnitTerm> Terms { get; init; } = [];

    /// <summary>Whether something with no declared unit is part of the product, so that the terms may not be all of the unit.</summary>
    public bool HasUndeclaredFactor { get; init; }

    /// <summary>The label as the pipeline wrote it, or a column's heading that stands in for an undeclared unit.</summary>
    public string? Spelling { get; init; }

    /// <summary>The plain numbers in the product. One may be a conversion made by hand, or a rate such as 3.2 t/ha.</summary>
    public IReadOnlyList<double> Numbers { get; init; } = [];

    /// <summary>What values must still be multiplied by, since two units of one dimension met in the product.</summary>
    public IReadOnlyList<Conversion> Pending { get; init; } = [];

    public bool IsDeclared => !HasUndeclaredFactor;

    /// <summary>Whether values are in this unit for certain, with no plain number that may have made it another.</summary>
    public bool IsCertain => IsDeclared && Numbers.Count == 0;

    public bool IsArea => IsCertain && Terms is [{ Unit.Dimension: NamedUnit.Area, Power: 1 }];

    public bool IsShare => IsDeclared && Terms.All(term => term.Unit.Dimension == NamedUnit.Ratio);

    public bool IsPerArea => Terms.Any(term => term is { Unit.Dimension: NamedUnit.Area, Power: < 0 });

    /// <summary>What outputs call it; null if that is not sure. A plain number may have changed the unit, so it leaves none.</summary>
    public string? Label => Spelling ?? (IsCertain && Terms.Count > 0 && AmountPower <= 1 ? Formula : null);

    /// <summary>1 for tonnes or dollars, 0 for a rate such as t/ha, and 2 for ha times t.</summary>
    public int AmountPower => Terms.Where(term => !term.Unit.MeasuresRates && !term.Unit.IsYear).Sum(term => term.Power);

    /// <summary>What messages call it.</summary>
    public string Name => Terms.Count == 0 ? "a share" : Spelling ?? Formula;

    /// <summary>The terms alone.</summary>
    public string Formula
    {
        get
        {
            var above = Terms.Where(term => term.Power > 0).Select(Write).DefaultIfEmpty("1");
            var below = Terms.Where(term => term.Power < 0).Select(term => "/" + Write(term));
            return string.Join(' ', above) + string.Concat(below);
        }
    }

    /// <summary>The same for two units exactly if they are alike in every way.</summary>
    public string Signature =>
        $"{Formula}|{HasUndeclaredFactor}|{Spelling}|{string.Join(',', Numbers)}|{string.Join(',', Pending.Select(own => own.Factor))}";

    /// <summary>What the unit alone tells of the numbers: tonnes are amounts, t/ha is a rate, and USD may be either.</summary>
    public Kind ImpliedKind
    {
        get
        {
            if (!IsDeclared)
                return Kind.Undeclared;

            var terms = Terms.Where(term => !term.Unit.IsYear).ToList();
            if (terms is [{ Unit.MeasuresAmounts: true, Power: 1 }])
                return Kind.Amount;
            return terms.Count == 0 || terms.Exists(term => term.Power < 0 || term.Unit.MeasuresRates) ? Kind.Rate : Kind.Undeclared;
        }
    }

    public static Unit Named(string name) => new() { Terms = [new UnitTerm(NamedUnit.Of(name), 1)], Spelling = name };

    /// <summary>That of a plain number in an expression.</summary>
    public static Unit OfNumber(double number) =>
        double.IsNormal(number) && Math.Abs(number) != 1 ? new Unit { Numbers = [Math.Abs(number)] } : One;

    /// <summary>The same, labelled with a column's heading if it has no label of its own.</summary>
    public Unit OrLabelled(string heading) => Label is null ? this with { Spelling = heading } : this;

    public bool IsSameAs(Unit other) => IsCertain && other.IsCertain && FactorTo(other) == 1;

    /// <summary>What values are multiplied by to go from these terms to another unit's; null if they measure different things.</summary>
    public double? FactorTo(Unit other)
    {
        var quotient = Terms.Concat(other.Inverse().Terms).ToList();
        var dimensions = quotient.Where(term => term.Unit.Dimension != NamedUnit.Ratio).GroupBy(term => term.Unit.Dimension);
        if (dimensions.Any(terms => terms.Sum(term => term.Power) != 0))
            return null;
        return Size / other.Size;
    }

    /// <summary>Null if the two measure different things.</summary>
    public Conversion? ConversionTo(Unit other) => FactorTo(other) is { } factor ? new Conversion(factor, Name, other.Name) : null;

    /// <summary>Whether the plain numbers in the product are the conversion to another unit, as in kilos / 1000.</summary>
    public bool ConvertsByHandTo(Unit other) =>
        ConversionTo(other) is { } conversion && Conversion.Sort([conversion], Numbers).ByHand.Count > 0;

    /// <summary>
    /// The unit of a product. Where two units of one dimension cancel, as ha and acre do in ha * bu/acre, a factor is pending.
    /// </summary>
    public Unit Times(Unit other)
    {
        List<UnitTerm> terms = [.. Terms];
        List<Conversion> pending = [.. Pending, .. other.Pending];
        foreach (var term in other.Terms)
            Multiply(terms, term, pending);

        var product = new Unit
        {
            Terms = terms,
            HasUndeclaredFactor = HasUndeclaredFactor || other.HasUndeclaredFactor,
            Numbers = [.. Numbers, .. other.Numbers],
            Pending = pending,
        };
        return terms.Exists(term => term.Unit.Dimension != NamedUnit.Ratio) ? product.WithoutPerCent() : product;
    }

    public Unit Inverse() =>
        new()
        {
            Terms = [.. Terms.Select(term => term with { Power = -term.Power })],
            HasUndeclaredFactor = HasUndeclaredFactor,
            Numbers = [.. Numbers.Select(number => 1 / number)],
            Pending = [.. Pending.Select(own => new Conversion(1 / own.Factor, own.To, own.From))],
        };

    /// <summary>The same with per cent turned into a pending factor, since 40% of 10 ha is 4 ha.</summary>
    public Unit WithoutPerCent()
    {
        var perCent = Terms.Where(term => term.Unit.Dimension == NamedUnit.Ratio).ToList();
        if (perCent.Count == 0)
            return this;

        var conversions = perCent.Select(term => new Conversion(Math.Pow(term.Unit.Size, term.Power), term.Unit.Symbol, "a share"));
        return this with
        {
            Terms = [.. Terms.Except(perCent)],
            Spelling = null,
            Pending = [.. Pending, .. conversions],
        };
    }

    private double Size => Terms.Aggregate(1.0, (size, term) => size * Math.Pow(term.Unit.Size, term.Power));

    private static string Write(UnitTerm term) =>
        Math.Abs(term.Power) == 1 ? term.Unit.Symbol : $"{term.Unit.Symbol}^{Math.Abs(term.Power)}";

    private static void Multiply(List<UnitTerm> terms, UnitTerm factor, List<Conversion> pending)
    {
        var at = terms.FindIndex(term => term.Unit == factor.Unit);
        if (at < 0)
            at = terms.FindIndex(term => term.Unit.Dimension == factor.Unit.Dimension && term.Power * factor.Power < 0);
        if (at < 0)
        {
            terms.Add(factor);
            return;
        }

        var met = terms[at];
        if (met.Unit.Size != factor.Unit.Size)
        {
            var (from, to) = factor.Power > 0 ? (factor.Unit, met.Unit) : (met.Unit, factor.Unit);
            pending.Add(new Conversion(Math.Pow(factor.Unit.Size / met.Unit.Size, factor.Power), from.Symbol, to.Symbol));
        }

        terms[at] = met with { Power = met.Power + factor.Power };
        terms.RemoveAll(term => term.Power == 0);
    }
}
