using System.Collections.Immutable;

namespace Raster.Downscale.Quantities;

/// <summary>
/// How a number grows with the land that it is counted on, as powers of the size of a cell and of each level's zone. Hectares in a cell
/// have cell^1, a district's tonnes district^1, and a yield has none. Powers add in a product, so a district's total times each cell's
/// share of the district's cropland comes to cell^1, and needs no spreading.
/// </summary>
internal sealed record Extent
{
    public static Extent None { get; } = new();

    public static Extent OfCell { get; } = new() { CellPower = 1 };

    public double CellPower { get; init; }

    /// <summary>By the level's name. None is 0.</summary>
    public ImmutableSortedDictionary<string, double> ZonePowers { get; init; } =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal);

    /// <summary>False after a division by a table of undeclared kind, which may or may not have cancelled a zone's amount.</summary>
    public bool IsKnown { get; init; } = true;

    public double ZonePower => ZonePowers.Values.Sum();

    /// <summary>The levels whose zones it grows with.</summary>
    public IEnumerable<string> Levels => ZonePowers.Where(level => level.Value > 0).Select(level => level.Key);

    public static Extent OfZone(string level) => None with { ZonePowers = None.ZonePowers.Add(level, 1) };

    public Extent Times(Extent other)
    {
        var powers = ZonePowers;
        foreach (var (level, power) in other.ZonePowers)
        {
            var sum = powers.GetValueOrDefault(level) + power;
            powers = sum == 0 ? powers.Remove(level) : powers.SetItem(level, sum);
        }
        return new Extent
        {
            CellPower = CellPower + other.CellPower,
            ZonePowers = powers,
            IsKnown = IsKnown && other.IsKnown,
        };
    }

    public Extent ToPower(double exponent)
    {
        var powers = ZonePowers.Where(_ => exponent != 0).Select(level => KeyValuePair.Create(level.Key, level.Value * exponent));
        return this with { CellPower = CellPower * exponent, ZonePowers = None.ZonePowers.AddRange(powers) };
    }

    public override string ToString() => $"cell^{CellPower} {string.Join(' ', ZonePowers)} {IsKnown}";
}
