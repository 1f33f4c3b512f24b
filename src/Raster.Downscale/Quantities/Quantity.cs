namespace Raster.Downscale.Quantities;

/// <summary>What one number stands for, from the coarsest to the finest.</summary>
internal enum Support
{
    /// <summary>A plain number in an expression.</summary>
    Number,

    /// <summary>A table without zones.</summary>
    Everywhere,
    Zone,
    Cell,
    Point,
}

internal enum Kind
{
    /// <summary>Nothing says which it is. It is computed with as a rate is, but counts once in a sum of tables alone.</summary>
    Undeclared,

    /// <summary>It grows with the land that it is counted on, and adds up: hectares, tonnes, head.</summary>
    Amount,

    /// <summary>It is the same for a part as for the whole: a yield, a price, a share, a height.</summary>
    Rate,

    /// <summary>A code, whose size means nothing.</summary>
    Class,
}

/// <summary>The <c>kind</c> of a table or a map, as pipelines write it.</summary>
internal enum DeclaredKind
{
    Value,
    Count,
}

/// <summary>What the numbers of a raster, table, result or expression mean.</summary>
internal sealed record Quantity(Support Support, Kind Kind, Unit Unit)
{
    public Extent Extent { get; init; } = Extent.None;

    /// <summary>Whether a cell's pieces each hold their covered fraction of the value, and add up to it.</summary>
    public bool IsCellAmount => Extent.CellPower == 1;

    /// <summary>Whether it is a zone's whole amount, perhaps times rates, which cells can only have a share of.</summary>
    public bool IsZoneAmount => Extent is { CellPower: 0, ZonePower: 1, IsKnown: true };

    public bool IsClass => Kind == Kind.Class;

    /// <summary>The same for two quantities exactly if they are alike in every way.</summary>
    public string Signature => $"{Support}|{Kind}|{Extent}|{Unit.Signature}";

    public static Quantity Number(double value) => new(Support.Number, Kind.Rate, Unit.OfNumber(value));

    public static Quantity CellAmount(Unit unit) => new(Support.Cell, Kind.Amount, unit) { Extent = Extent.OfCell };

    public static Quantity CellRate(Unit unit) => new(Support.Cell, Kind.Rate, unit);

    /// <summary>A share of each cell's land, which outputs call by the given label.</summary>
    public static Quantity Share(string label) => CellRate(Unit.One.OrLabelled(label));

    /// <summary>That of a table by the zones of a level, or with none, of a table that is not tied to polygons.</summary>
    public static Quantity OfTable(string? level, Kind kind, Unit unit) =>
        new(level is null ? Support.Everywhere : Support.Zone, kind, unit)
        {
            Extent = level is not null && kind == Kind.Amount ? Extent.OfZone(level) : Extent.None,
        };

    /// <summary>A zone's amount once it is shared among the zone's cells.</summary>
    public Quantity Spread() => CellAmount(Unit);

    /// <summary>As in "an amount per cell, in ha".</summary>
    public override string ToString()
    {
        var what = Kind switch
        {
            _ when Support == Support.Number => "a plain number",
            Kind.Class => "a class",
            Kind.Amount when IsZoneAmount => $"an amount per {Extent.Levels.FirstOrDefault() ?? "zone"}",
            Kind.Amount => Support switch
            {
                Support.Cell => "an amount per cell",
                Support.Point => "an amount per point",
                _ => "an amount",
            },
            _ when Extent.CellPower > 1 || Extent.ZonePower > 1 => "a product of amounts",
            _ when Extent is { CellPower: 0, ZonePower: 0, ZonePowers.Count: 2 } =>
                $"each {Extent.Levels.First()}'s share of its {Extent.ZonePowers.MinBy(level => level.Value).Key}",
            Kind.Rate when Unit is { IsDeclared: true, Terms: [], Numbers: [] } => "a share",
            Kind.Rate => "a rate",
            _ => "a value of undeclared kind",
        };
        if (!Unit.IsDeclared || Unit.Terms.Count == 0)
            return what;
        return Unit.IsCertain ? $"{what}, in {Unit.Label ?? Unit.Formula}" : $"{what}, in {Unit.Formula} times a plain number";
    }
}
