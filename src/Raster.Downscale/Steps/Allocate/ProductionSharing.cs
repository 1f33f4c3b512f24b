using System.Numerics.Tensors;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Shares production statistics among pieces and systems in proportion to harvested area times potential yield.</summary>
internal sealed class ProductionSharing
{
    private readonly AllocateInputs _inputs;
    private readonly NestedTables _tables;
    private readonly Ledger _ledger;

    // For each combination of the production tables, the combinations of crop and system that make it.
    private readonly ILookup<int, int> _makers;

    public ProductionSharing(AllocateInputs inputs, Ledger ledger)
    {
        (_inputs, _tables, _ledger) = (inputs, inputs.Production!, ledger);
        _makers = Enumerable
            .Range(0, inputs.Systems.Keys.Count)
            .ToLookup(combination => _tables.Keys.Find(inputs.Systems.Keys.Choice(combination)));
    }

    /// <summary>Throws for production where <paramref name="hasArea"/> says that no zone of its claim harvests any.</summary>
    public void RefuseWithoutArea(Func<int, int, bool> hasArea)
    {
        var problems = new ProblemList();
        foreach (var (product, claim) in Claims().Where(entry => entry.Claim.Amount > 0))
        {
            if (!_makers[product].Any(combination => claim.Leaves.Any(leaf => hasArea(combination, leaf))))
            {
                problems.Add(
                    _ledger.PlaceOf(product, claim.Owner),
                    $"There is a production of {Words.Number(claim.Amount)} for {_tables.Describe(product, claim.Label)}, "
                        + $"but no harvested area for it. Give the area in {_inputs.Totals.Name}, or leave this row out."
                );
            }
        }
        problems.ThrowIfAny();
    }

    public void Share(AllocateResults results, Workers workers, Action<string> note)
    {
        var (harvested, production) = (results.Harvested, results.Production!);
        bool HasArea(int combination, int leaf) => harvested[combination, leaf]?.AsSpan().ContainsAnyExcept(0) ?? false;
        RefuseWithoutArea(HasArea);

        // Each piece's weight is stored first, and scaled once its claim's sum is known.
        var gaps = workers.Map(_inputs.Level.Count, leaf =>
        {
            int[] grown = [.. Enumerable.Range(0, harvested.Keys.Count).Where(combination => HasArea(combination, leaf))];
            var data = _inputs.Pieces.Read(_inputs.Level, [leaf], (_inputs.PotentialYield, grown));
            var yields = data[_inputs.PotentialYield];
            foreach (var (k, combination) in grown.Index())
                production[combination, leaf] = [.. harvested[combination, leaf]!.Select((area, piece) => area * (yields?[k][piece] ?? 1))];
            return data.Gaps;
        });
        _inputs.Pieces.ReportGaps(_inputs.Level, gaps.SelectMany(zone => zone), note);

        var (claimed, byArea, barren) = (new HashSet<(int, int)>(), new List<string>(), new List<string>());
        foreach (var (product, claim) in Claims())
        {
            var parts = _makers[product]
                .SelectMany(combination => claim.Leaves.Where(leaf => HasArea(combination, leaf)).Select(leaf => (combination, leaf)))
                .ToList();
            claimed.UnionWith(parts);
            var weights = parts.Sum(part => production[part.combination, part.leaf]!.Sum()) > 0 ? production : harvested;
            if (parts.Count > 0 && (claim.Amount == 0 || weights == harvested))
                (claim.Amount == 0 ? barren : byArea).Add(_tables.Describe(product, claim.Label));
            var factor = claim.Amount / parts.Sum(part => weights[part.combination, part.leaf]!.Sum());
            foreach (var (combination, leaf) in parts)
                TensorPrimitives.Multiply<double>(weights[combination, leaf], factor, production[combination, leaf]);
        }

        var unknown = new SortedSet<string>(StringComparer.Ordinal);
        foreach (
            var (combination, leaf) in Enumerable
                .Range(0, harvested.Keys.Count)
                .SelectMany(k => Enumerable.Range(0, _inputs.Level.Count).Select(leaf => (k, leaf)))
        )
        {
            // No area gives no production, whatever the table says or leaves out.
            if (!HasArea(combination, leaf))
            {
                production[combination, leaf] = harvested[combination, leaf];
            }
            else if (!claimed.Contains((combination, leaf)))
            {
                production[combination, leaf] = null;
                unknown.Add(harvested.Keys.Label(combination));
            }
        }

        if (byArea.Count > 0)
            note($"the potential yield is 0 wherever these grow, so their production follows area alone: {Words.List(byArea, 5)}.");
        if (barren.Count > 0)
            note($"these have area but a production of 0: {Words.List(barren, 5)}.");
        if (unknown.Count > 0)
            note($"{_tables.Name} lacks figures for some zones that grow {Words.List(unknown)}; production and yield have no data there.");
    }

    private IEnumerable<(int Product, Claim Claim)> Claims() =>
        Enumerable
            .Range(0, _tables.Keys.Count)
            .SelectMany(product => _tables.Roots.SelectMany(root => _ledger.Claims(product, root)).Select(claim => (product, claim)));
}
