using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Shares production statistics among pieces and systems in proportion to harvested area times potential yield.</summary>
internal sealed class ProductionSharing
{
    private readonly AllocateInputs _inputs;
    private readonly NestedTables _tables;
    private readonly Reconciliation _reconciled;

    // For each combination of the production tables, the combinations of crop and system that make it.
    private readonly ILookup<int, int> _makers;

    public ProductionSharing(AllocateInputs inputs, NestedTables tables, Reconciliation reconciled, ILookup<int, int> makers) =>
        (_inputs, _tables, _reconciled, _makers) = (inputs, tables, reconciled, makers);

    public static ILookup<int, int> MakersOf(AllocateInputs inputs) =>
        Enumerable
            .Range(0, inputs.Systems.Keys.Count)
            .ToLookup(combination => inputs.Production!.Keys.Find(inputs.Systems.Keys.Choice(combination)));

    /// <summary>Throws for production in zones of which none grows the product, by the statistics.</summary>
    public void RefuseWithoutArea(Func<int, int, bool> isGrown) =>
        Refuse(WithoutArea(isGrown), $"no harvested area for it. Give the area in {_inputs.Totals.Name}, or leave this row out.");

    public void Share(Part part, AllocateResults results, bool mayFallShort, Workers workers, Action<string> note)
    {
        var (harvested, production, leaves) = (results.Harvested, results.Production!, part.ZonesOf(_inputs.Level));
        var cells = Enumerable.Range(0, harvested.Keys.Count).SelectMany(k => leaves.Select(leaf => (Combination: k, Leaf: leaf))).ToList();
        var withArea = cells
            .Where(cell =>
                harvested.ValuesOf(cell.Combination, cell.Leaf) is { IsPlainlyZero: false } own
                && own.ToArray().AsSpan().ContainsAnyExcept(0)
            )
            .ToHashSet();
        bool HasArea(int combination, int leaf) => withArea.Contains((combination, leaf));

        var stranded = WithoutArea((product, leaf) => _makers[product].Any(combination => HasArea(combination, leaf)));
        if (!mayFallShort)
            Refuse(stranded, "its area is unknown and the allocation put none there. Give that zone's area, or a prior above 0 in it.");
        if (stranded.Count > 0)
        {
            var amounts = stranded.Select(entry =>
                $"{_tables.Describe(entry.Product, entry.Constraint.Label)}: {Words.Number(entry.Constraint.Amount)}"
            );
            note($"no area was placed for this production, so it is in no map: {Words.List(amounts, 30)}.");
        }

        // Each piece's weight is stored first, and scaled once its constraint's sum is known.
        var gaps = workers.Map(leaves.Length, index =>
        {
            var leaf = leaves[index];
            int[] grown = [.. Enumerable.Range(0, harvested.Keys.Count).Where(combination => HasArea(combination, leaf))];
            var (own, missing, barrenArea) = (
                Array.ConvertAll(grown, combination => production.Start(combination, leaf)),
                new List<PieceGaps>(),
                0.0
            );
            foreach (
                var range in PieceRange
                    .InChunks(_inputs.Level.Pieces, [leaf], (1 << 20) / Math.Max(8, grown.Length), PageFile.PageSize)
                    .SelectMany(chunk => chunk)
            )
            {
                var data = _inputs.Pieces.Read(_inputs.Level, [range], (_inputs.PotentialYield, grown));
                var yields = data[_inputs.PotentialYield];
                missing.AddRange(data.Gaps);
                foreach (var (k, combination) in grown.Index())
                {
                    var areas = harvested.ValuesOf(combination, leaf)!.Read(range.Start, range.Count).ToArray();
                    barrenArea += yields is null ? 0 : areas.Where((_, piece) => yields[k][piece] == 0).Sum();
                    own[k].Write(range.Start, yields is null ? areas : [.. areas.Zip(yields[k], (area, yield) => area * yield)]);
                }
            }
            return (Gaps: PieceGaps.Joined(missing).ToList(), Barren: barrenArea);
        });
        _inputs.Pieces.ReportGaps(part, _inputs.Level, gaps.SelectMany(zone => zone.Gaps), note);
        if (gaps.Sum(zone => zone.Barren) is > 0 and var unproductive)
        {
            note(
                $"a harvested area of {Words.Number(unproductive)} lies where the potential yield is 0 or missing. "
                    + "It gets no production while the rest of its zone can; give the potential yield a floor to avoid that."
            );
        }

        var (claimed, byArea, barren) = (new HashSet<(int, int)>(), new List<string>(), new List<string>());
        var unshared = new List<string>();
        foreach (var (product, constraint) in Constraints())
        {
            var parts = _makers[product]
                .SelectMany(combination => constraint.Leaves.Where(leaf => HasArea(combination, leaf)).Select(leaf => (combination, leaf)))
                .ToList();

            // Given to the zones whose area is known, all of it would inflate their yields.
            if (
                parts.Count > 0
                && constraint.Amount > 0
                && constraint.Leaves.Any(leaf => _makers[product].Any(combination => harvested.ValuesOf(combination, leaf) is null))
            )
            {
                parts.ForEach(own => production[own.combination, own.leaf] = null);
                unshared.Add(_tables.Describe(product, constraint.Label));
                claimed.UnionWith(parts);
                continue;
            }
            claimed.UnionWith(parts);
            var weights = parts.Sum(own => production[own.combination, own.leaf]!.Sum()) > 0 ? production : harvested;
            if (parts.Count > 0 && (constraint.Amount == 0 || weights == harvested))
                (constraint.Amount == 0 ? barren : byArea).Add(_tables.Describe(product, constraint.Label));
            var factor = constraint.Amount / parts.Sum(own => weights[own.combination, own.leaf]!.Sum());
            foreach (var (combination, leaf) in parts)
                production.ValuesOf(combination, leaf)!.Write(0, Array.ConvertAll(weights[combination, leaf]!, weight => weight * factor));
        }

        var unknown = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (combination, leaf) in cells)
        {
            // No area gives no production, whatever the table says or leaves out.
            if (!HasArea(combination, leaf))
            {
                production.ValuesOf(combination, leaf) = harvested.ValuesOf(combination, leaf);
            }
            else if (!claimed.Contains((combination, leaf)))
            {
                production[combination, leaf] = null;
                unknown.Add(harvested.Keys.Label(combination));
            }
        }

        if (unshared.Count > 0)
        {
            note(
                "the area is unknown in some of the zones that share this production, so production and yield have no data: "
                    + $"{Words.List(unshared, 5)}. Give the missing areas, as 0 where there are none."
            );
        }
        if (byArea.Count > 0)
            note($"the potential yield is 0 wherever these grow, so their production follows area alone: {Words.List(byArea, 5)}.");
        if (barren.Count > 0)
            note($"these have area but a production of 0: {Words.List(barren, 5)}.");
        if (unknown.Count > 0)
            note($"{_tables.Name} lacks figures for some zones that grow {Words.List(unknown)}; production and yield have no data there.");
    }

    private List<(int Product, Constraint Constraint)> WithoutArea(Func<int, int, bool> hasArea) =>
        [
            .. Constraints()
                .Where(entry => entry.Constraint.Amount > 0 && !entry.Constraint.Leaves.Any(leaf => hasArea(entry.Product, leaf))),
        ];

    private void Refuse(List<(int Product, Constraint Constraint)> constraints, string cause)
    {
        var problems = new ProblemList();
        foreach (var (product, constraint) in constraints)
        {
            problems.Add(
                _reconciled.LocationOf(product, constraint.Owner),
                $"There is a production of {Words.Number(constraint.Amount)} for {_tables.Describe(product, constraint.Label)}, but {cause}"
            );
        }

        problems.ThrowIfAny();
    }

    private IEnumerable<(int Product, Constraint Constraint)> Constraints() =>
        Enumerable
            .Range(0, _tables.Keys.Count)
            .SelectMany(product =>
                _tables.Roots.SelectMany(root => _reconciled.Constraints(product, root)).Select(constraint => (product, constraint))
            );
}
