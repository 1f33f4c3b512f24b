using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>A zone of one of the nested levels, with those of the next that lie in it.</summary>
internal sealed class ZoneNode(ZoneLevel level, int depth, int zone)
{
    public ZoneLevel Level => level;

    public int Depth => depth;

    public int Zone => zone;

    public List<ZoneNode> Children { get; } = [];

    /// <summary>The zones of the finest level below it that have pieces.</summary>
    public int[] Leaves { get; set; } = [];

    public string Label => $"{level.Name} {level.Labels[zone]}";

    /// <summary>Where each leaf's pieces start when they are laid end to end, followed by their number.</summary>
    public int[] BlockStartsIn(ZoneLevel finest)
    {
        var starts = new int[Leaves.Length + 1];
        foreach (var (block, leaf) in Leaves.Index())
            starts[block + 1] = starts[block] + finest.Pieces.Zones[leaf].Count;
        return starts;
    }
}

/// <summary>Tables of the same keys at nested levels, and the tree of their zones down to the level that the work is done on.</summary>
internal sealed class NestedTables
{
    /// <summary>The finest level is that of the finest table, unless one within it is given.</summary>
    public NestedTables(Text[] names, string setting, SourceLocation location, StepContext context, ZoneLevel? finest = null)
    {
        var problems = new ProblemList();
        var found = names.Select(name => problems.Try(() => ByZone(context.NestedTable(name), name))).ToList();
        if (names.Length == 0)
            problems.Add(location, $"'{setting}' names no table.");
        problems.ThrowIfAny();

        var all = found.OfType<Table>().SelectMany(table => new[] { table, table.Finer }).OfType<Table>().ToList();
        Tables = [.. all.OrderBy(table => all.Count(other => table.Level!.IsWithin(other.Level!)))];
        foreach (var (above, below) in Tables.Zip(Tables.Skip(1)))
            RefuseUnlike(above, below, location);
        if (finest is not null)
            Tables[^1].ZonesOver(finest, names[found.FindIndex(table => table == Tables[^1] || table!.Finer == Tables[^1])]);

        Tables = Array.ConvertAll(Tables, table => context.Tables.Amounts(table, setting));
        var reference = Array.Find(Tables, table => table.Unit.IsCertain) ?? Tables[0];
        Tables = Array.ConvertAll(Tables, table => context.Tables.In(table, reference.Unit) ?? throw OtherUnit(reference, table, location));
        Unit = reference.Unit;

        Levels = [.. Tables.Select(table => table.Level!).Append(finest ?? Tables[^1].Level!).Distinct()];
        Keys = Tables.Skip(1).Aggregate(Tables[0].Keys, (keys, table) => keys.Union(table.Keys));
        Roots = BuildTree();
    }

    /// <summary>From coarse to fine, so that a table's index is its depth.</summary>
    public Table[] Tables { get; }

    /// <summary>That of the coarsest table that has one, to which the others are converted.</summary>
    public Unit Unit { get; }

    public ZoneLevel[] Levels { get; }

    public ZoneLevel Finest => Levels[^1];

    /// <summary>Every combination that any of the tables has.</summary>
    public KeySpace Keys { get; }

    /// <summary>The zones of the top level, and then any finer ones that have no parent.</summary>
    public List<ZoneNode> Roots { get; private set; }

    public Part Part { get; private set; } = Part.Whole;

    public string Name => string.Join(" and ", Tables.Select(table => $"'{table.Name}'").Distinct());

    /// <summary>The same with only the roots that lie in a part.</summary>
    public NestedTables In(Part part)
    {
        var (own, zones) = ((NestedTables)MemberwiseClone(), Array.ConvertAll(Levels, level => part.ZonesOf(level).ToHashSet()));
        (own.Part, own.Roots) = (part, Roots.FindAll(root => zones[root.Depth].Contains(root.Zone)));
        return own;
    }

    /// <summary>The same with only some of its roots.</summary>
    public NestedTables Where(Predicate<ZoneNode> isKept)
    {
        var own = (NestedTables)MemberwiseClone();
        own.Roots = Roots.FindAll(isKept);
        return own;
    }

    /// <summary>"rice in state Acre", or the place alone if there are no keys.</summary>
    public string Describe(int combination, string location) =>
        Keys.Names.Length > 0 ? $"{Keys.Label(combination)} in {location}" : location;

    private static Table ByZone(Table table, Text name)
    {
        table.LevelFor(name);
        return table;
    }

    private static void RefuseUnlike(Table above, Table below, SourceLocation location)
    {
        if (!below.Level!.IsWithin(above.Level!))
        {
            throw location.Error(
                above.Level == below.Level
                    ? $"'{above.Name}' and '{below.Name}' are both by {above.Level!.Name}. Give one table for each level."
                    : $"'{above.Name}' and '{below.Name}' are not at nested levels. "
                        + $"Declare the finer of {above.Level!.Name} and {below.Level.Name} 'within' the other."
            );
        }
        if (!above.Keys.Names.Order().SequenceEqual(below.Keys.Names.Order()))
        {
            throw location.Error(
                $"'{above.Name}' is by {Words.List(above.Keys.Names)}, but '{below.Name}' by {Words.List(below.Keys.Names)}. "
                    + "They need the same keys; production systems go in 'split'."
            );
        }
    }

    private static PipelineException OtherUnit(Table above, Table below, SourceLocation location) =>
        location.Error($"'{above.Name}' is in {above.Unit.Name}, but '{below.Name}' in {below.Unit.Name}. Check their 'value' and 'unit'.");

    private List<ZoneNode> BuildTree()
    {
        ZoneNode[][] nodes =
        [
            .. Levels.Select((level, depth) => Enumerable.Range(0, level.Count).Select(zone => new ZoneNode(level, depth, zone)).ToArray()),
        ];
        var roots = nodes[0].ToList();
        for (var depth = 1; depth < nodes.Length; depth++)
        {
            foreach (var (zone, parent) in Levels[depth].AncestorsIn(Levels[depth - 1]).Index())
                (parent == Nesting.NoParent ? roots : nodes[depth - 1][parent].Children).Add(nodes[depth][zone]);
        }
        foreach (var node in Enumerable.Reverse(nodes).SelectMany(level => level))
        {
            node.Leaves =
                node.Level == Finest && Finest.Pieces.Zones[node.Zone].Count > 0
                    ? [node.Zone]
                    : [.. node.Children.SelectMany(child => child.Leaves)];
        }

        return roots;
    }
}
