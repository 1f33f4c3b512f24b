using System.Numerics.Tensors;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Model;

/// <summary>Numbers by zone and key, read from a file or made by a step.</summary>
/// <param name="name">Its name in the pipeline.</param>
/// <param name="level">The polygons that its zones are; null if it has none.</param>
/// <param name="ids">The zones: the level's, or the file's own, or a single empty id for a table that holds everywhere.</param>
/// <param name="keys">Its keys.</param>
/// <param name="kind">Whether it holds amounts or rates, as far as its settings tell.</param>
/// <param name="unit">Its unit.</param>
internal class Table(string name, ZoneLevel? level, string[] ids, KeySpace keys, Kind kind, Unit unit)
{
    private readonly List<(Table Copy, double Factor)> _copies = [];

    public string Name { get; } = name;

    public ZoneLevel? Level { get; } = level;

    public string[] Ids { get; } = ids;

    public KeySpace Keys { get; } = keys;

    /// <summary>It is settled before any step is planned.</summary>
    public Quantity Quantity { get; protected set; } = Quantity.OfTable(level?.Name, kind, unit);

    public Unit Unit => Quantity.Unit;

    /// <summary>Indexed [combination of keys][zone]. NaN is unknown, which a step's table is until the step has run.</summary>
    public double[][] Values { get; } =
    [.. Enumerable.Range(0, keys.Count).Select(_ => Enumerable.Repeat(double.NaN, ids.Length).ToArray())];

    public bool IsFromStep { get; init; }

    /// <summary>For a step's table, the planner sets it.</summary>
    public Provenance Provenance { get; set; } = Provenance.None;

    /// <summary>The lower and upper bounds of its values, which are written as two more columns.</summary>
    public (Table Low, Table High)? Bounds { get; init; }

    /// <summary>The figures that overrides give for zones within some of this table's, in place of its own.</summary>
    public Table? Finer { get; init; }

    /// <summary>Whether a combination of keys that the file lacks altogether is 0 too.</summary>
    public bool AbsentIsZero { get; init; }

    /// <summary>A sentence for a message on unknown figures, which advises no setting that is on already.</summary>
    public string AdviceOnGaps =>
        AbsentIsZero ? "Their cells are empty or marked as unknown." : "If a row that is absent means 0, add absent: zero to the table.";

    /// <summary>For a table that a step shared out from regions' totals, those regions and each zone's.</summary>
    public (string[] Ids, int[] OfZone)? Regions { get; init; }

    /// <summary>The column that the values came from, to describe them by where the unit is not known.</summary>
    public string Heading { get; init; } = name;

    /// <summary>Where each value stands in the file, indexed like <see cref="Values"/>.</summary>
    public Dictionary<(int Combination, int Zone), SourceLocation> Locations { get; private init; } = [];

    /// <summary>Where the table as a whole stands in the pipeline.</summary>
    public SourceLocation Location { get; init; }

    /// <summary>Whether the table has no zones, and holds everywhere.</summary>
    public bool IsEverywhere => Ids is [""];

    /// <summary>Whether its rows are points, and not zones.</summary>
    public virtual bool HoldsPoints => false;

    /// <summary>Every value of each key in the file, before <c>where</c>.</summary>
    public Dictionary<string, HashSet<string>> KeyValuesInFile { get; init; } = [];

    /// <summary>A level whose zones' shares the figures might be, though they do not quite add up there.</summary>
    public ZoneLevel? MayBeSharesOf { get; private set; }

    /// <summary>Lets the table's use, or else its figures, tell its kind where its settings do not.</summary>
    public void InferKind(bool isUsedAsAmounts, bool hasKind, Action<string> note)
    {
        if (isUsedAsAmounts && Quantity.Kind == Kind.Undeclared)
            Quantity = Quantity.OfTable(Level?.Name, Kind.Amount, Unit);
        if (Quantity.Kind == Kind.Amount || Unit.Terms.Any(term => term.Unit.Dimension != NamedUnit.Ratio))
            return;

        // A state's total times a district's share of it is the district's amount.
        if (ParentShares.LevelOf(this, hasKind) is { } parent)
        {
            Quantity = Quantity with { Extent = Extent.OfZone(Level!.Name).Times(Extent.OfZone(parent.Name).ToPower(-1)) };
            if (!hasKind)
                note(ParentShares.Describe(this, parent));
        }
        else if (!hasKind)
        {
            MayBeSharesOf = ParentShares.PossibleLevelOf(this);
        }
    }

    /// <summary>A copy in another unit.</summary>
    public Table Converted(double factor, Unit target)
    {
        var copy = new Table(Name, Level, Ids, Keys, Quantity.Kind, target)
        {
            IsFromStep = IsFromStep,
            Finer = Finer?.Converted(factor, target),
            AbsentIsZero = AbsentIsZero,
            Regions = Regions,
            Heading = Heading,
            Locations = Locations,
            Location = Location,
            KeyValuesInFile = KeyValuesInFile,
        };
        _copies.Add((copy, factor));
        UpdateCopies();
        return copy;
    }

    /// <summary>Call once a step has filled its table in, so that the copies in other units have the figures too.</summary>
    public void UpdateCopies()
    {
        foreach (var (copy, factor) in _copies)
        {
            foreach (var (from, to) in Values.Zip(copy.Values))
                TensorPrimitives.Multiply(from, factor, to);
            copy.UpdateCopies();
        }
    }

    public SourceLocation LocationOf(int combination, int zone) => Locations.GetValueOrDefault((combination, zone), Location);

    /// <summary>"rice in state Acre (12)", for messages.</summary>
    public string Describe(int combination, int zone) =>
        string.Join(
            " in ",
            new[] { Keys.Label(combination), Level is null ? Ids[zone] : $"{Level.Name} {Level.Labels[zone]}" }.Where(part =>
                part.Length > 0
            )
        );

    /// <summary>For each zone of a level, the table's zone that holds it; -1 if none does.</summary>
    public int[] ZonesOver(ZoneLevel level, Text reference) =>
        IsEverywhere ? new int[level.Count]
        : LevelFor(reference) == level ? [.. Enumerable.Range(0, level.Count)]
        : level.IsWithin(Level!) ? level.AncestorsIn(Level!)
        : throw reference.Location.Error(
            $"'{Name}' is by {Level!.Name}, but it must be by {level.Name}, the finest level of the totals, "
                + "or by a level that this is 'within'."
        );

    /// <summary>A problem for each of the first values that are below 0.</summary>
    public IEnumerable<Problem> Negatives(string what, Part? part = null) =>
        Enumerable
            .Range(0, Keys.Count)
            .SelectMany(combination =>
                (Level is null || part is null ? Enumerable.Range(0, Ids.Length) : part.ZonesNear(Level))
                    .Where(zone => Values[combination][zone] < 0)
                    .Select(zone =>
                        LocationOf(combination, zone)
                            .Problem(
                                $"{what} cannot be negative, "
                                    + $"and that of {Describe(combination, zone)} is {Words.Value(Values[combination][zone])}. "
                                    + "Correct it, or list it under 'missing' if it marks an unknown."
                            )
                    )
            )
            .Take(10);

    /// <summary>This table, if its figures are known while the pipeline is planned.</summary>
    public Table FromFile(Text reference) =>
        IsFromStep || HoldsPoints
            ? throw reference.Location.Error($"'{reference}' must be a table of figures from a file, not points or a step's result.")
            : this;

    public ZoneLevel LevelFor(Text reference) =>
        Level
        ?? throw reference.Location.Error(
            $"The table '{Name}' is not tied to polygons. "
                + (HoldsPoints ? "Sum its points by zone with an 'aggregate' step first." : "Give it 'zones' and 'id'.")
        );
}
