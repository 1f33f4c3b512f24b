using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>An amount and the finest zones that share it: a zone's own figure, or what the known zones within it leave of that.</summary>
internal sealed record Constraint(ZoneNode Owner, bool IsRest, double Amount, int[] Leaves)
{
    public string Label => IsRest ? $"the rest of {Owner.Label}" : Owner.Label;
}

/// <summary>The figures of nested tables, made to agree from the top down, as constraints on land that do not overlap.</summary>
internal sealed class Reconciliation
{
    // Sums of figures that are exact in the file may be off by this much in binary.
    private const double Exact = 1e-12;

    private readonly NestedTables _nested;
    private readonly double _rounding;

    // Whether one of the finest zones can take any of a combination; if not, it is as good as a reported 0.
    private readonly Func<int, int, bool> _canHold;

    // Indexed [combination][depth][zone].
    private readonly double[][][] _figures;

    /// <summary>Children that differ from their parent by more than rounding are an error, unless <paramref name="parentWins"/>.</summary>
    public Reconciliation(NestedTables nested, double rounding, bool parentWins, Func<int, int, bool> canHold, Action<string> note)
    {
        (_nested, _rounding, _canHold) = (nested, rounding, canHold);
        _figures =
        [
            .. Enumerable
                .Range(0, nested.Keys.Count)
                .Select(combination =>
                    nested
                        .Levels.Select(
                            (level, depth) =>
                                Source(combination, depth) is var (table, own)
                                    ? [.. table.Values[own]]
                                    : Enumerable.Repeat(double.NaN, level.Count).ToArray()
                        )
                        .ToArray()
                ),
        ];

        var problems = new ProblemList();
        problems.Add(nested.Tables.SelectMany(table => table.Negatives("A total", nested.Part)));
        RefuseHomeless(problems);
        problems.ThrowIfAny();

        var changes = new List<Change>();
        for (var combination = 0; combination < _figures.Length; combination++)
            nested.Roots.ForEach(root => Reconcile(combination, root, changes));
        Report(changes, parentWins, note);
    }

    /// <summary>The constraints within a zone. Unknown land is in none.</summary>
    public List<Constraint> Constraints(int combination, ZoneNode root)
    {
        var constraints = new List<Constraint>();
        void Visit(ZoneNode node)
        {
            var (known, unknown) = Below(combination, node);
            if (FigureOf(combination, node) is >= 0 and var figure && unknown.Length > 0)
            {
                var rest = figure - known.Sum(child => FigureOf(combination, child));
                constraints.Add(new Constraint(node, known.Count > 0, rest > Exact * figure ? rest : 0, unknown));
            }
            known.ForEach(Visit);
        }
        Visit(root);
        return constraints;
    }

    /// <summary>Where a zone's figure stands in its file.</summary>
    public SourceLocation LocationOf(int combination, ZoneNode node) =>
        Source(combination, node.Depth) is var (table, own) ? table.LocationOf(own, node.Zone) : default;

    private (Table Table, int Combination)? Source(int combination, int depth) =>
        _nested.Tables.ElementAtOrDefault(depth) is { } table && table.Keys.Find(_nested.Keys.Choice(combination)) is >= 0 and var own
            ? (table, own)
            : null;

    private double FigureOf(int combination, ZoneNode node) => _figures[combination][node.Depth][node.Zone];

    /// <summary>The nearest zones below a node that have a figure, and the finest zones that are in none of those.</summary>
    private (List<ZoneNode> Known, int[] Unknown) Below(int combination, ZoneNode node)
    {
        var (known, unknown) = (new List<ZoneNode>(), new List<int>());
        void Visit(ZoneNode inner)
        {
            if (inner != node && !double.IsNaN(FigureOf(combination, inner)))
                known.Add(inner);
            else if (inner.Children.Count == 0)
                unknown.AddRange(inner.Leaves);
            else
                inner.Children.ForEach(Visit);
        }
        Visit(node);
        return (known, [.. unknown]);
    }

    private void RefuseHomeless(ProblemList problems)
    {
        static IEnumerable<ZoneNode> All(ZoneNode node) => node.Children.SelectMany(All).Prepend(node);
        var homeless = _nested
            .Roots.SelectMany(All)
            .Where(node => node.Leaves.Length == 0 && _figures.Any(figures => figures[node.Depth][node.Zone] > 0));
        foreach (var nodes in homeless.GroupBy(node => (node.Depth, OnGrid: node.Level.Pieces.Zones[node.Zone].Count > 0)))
        {
            var (table, zones) = (_nested.Tables[nodes.Key.Depth], Words.List(nodes.Select(node => node.Level.Labels[node.Zone])));
            problems.Add(
                table.Location,
                nodes.Key.OnGrid
                    ? $"'{table.Name}' has totals for zones that hold no {_nested.Finest.Name}: {zones}. "
                        + $"Give each at least one polygon in {_nested.Finest.Source}, such as its own outline."
                    : $"'{table.Name}' has totals for zones that lie outside the grid: {zones}. "
                        + "Widen the grid, or leave their rows out with 'where'."
            );
        }
    }

    private void Reconcile(int combination, ZoneNode node, List<Change> changes)
    {
        var (known, unknown) = Below(combination, node);
        double figure = FigureOf(combination, node),
            sum = known.Sum(child => FigureOf(combination, child));
        var gap = unknown.Any(leaf => _canHold(combination, leaf)) ? sum - figure : Math.Abs(sum - figure);
        if (known.Count > 0 && gap > Exact * figure)
        {
            var largest = known.OrderByDescending(child => FigureOf(combination, child));
            var parts = Words.List(largest.Select(child => $"{child.Label}: {Words.Number(FigureOf(combination, child))}"), 4);
            changes.Add(new Change(combination, node, figure, sum, IsClash: gap > _rounding * figure, parts));
            // Children that all report 0 say nothing of where their parent's amount lies.
            if (sum == 0)
                node.Children.ForEach(child => Forget(combination, child));
            known.ForEach(child => Scale(combination, child, sum == 0 ? 1 : figure / sum));
        }

        foreach (var child in known)
            Reconcile(combination, child, changes);
    }

    /// <summary>All figures within the zone go with it, so that one clash is not found again at each level.</summary>
    private void Scale(int combination, ZoneNode node, double factor)
    {
        _figures[combination][node.Depth][node.Zone] *= factor;
        node.Children.ForEach(child => Scale(combination, child, factor));
    }

    private void Forget(int combination, ZoneNode node) => Scale(combination, node, double.NaN);

    private void Report(List<Change> changes, bool parentWins, Action<string> note)
    {
        string Name(Change change) => _nested.Describe(change.Combination, change.Node.Label);
        string Both(Change change) => $"{Name(change)} ({Words.Number(change.Sum)} to {Words.Number(change.Figure)})";
        var (rounded, clashes) = (changes.FindAll(change => !change.IsClash), changes.FindAll(change => change.IsClash));
        if (!parentWins && clashes.Count > 0)
        {
            throw new PipelineException([
                .. clashes
                    .Take(50)
                    .Select(change =>
                        LocationOf(change.Combination, change.Node)
                            .Problem(
                                $"The figure for {Name(change)} is {Words.Number(change.Figure)}, "
                                    + $"but the zones within it add up to {Words.Number(change.Sum)} "
                                    + $"({change.Parts}), "
                                    + $"more than {Words.Percent(_rounding)} apart. "
                                    + "Correct the figures, raise 'rounding', or set infeasible: relax to let the parent win."
                            )
                    ),
            ]);
        }
        if (rounded.Count > 0)
        {
            note(
                $"in {_nested.Name}, zones that differ from their parent by rounding were scaled to it: "
                    + $"{Words.List(rounded.Select(Both), 5)}."
            );
        }

        if (
            clashes.Exists(change =>
                change.Sum > 0 && Math.Abs(Math.Log10(change.Sum / change.Figure)) is > 1 and < double.PositiveInfinity
            )
        )
        {
            note($"some levels of {_nested.Name} are more than ten times apart. Check each table's 'unit'.");
        }

        if (clashes.Count > 0)
        {
            note(
                $"in {_nested.Name}, zones that contradict their parent were scaled to it, or ignored if all 0: "
                    + $"{Words.List(clashes.Select(Both), 30)}."
            );
        }
    }

    private sealed record Change(int Combination, ZoneNode Node, double Figure, double Sum, bool IsClash, string Parts);
}
