using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Learning;
using Raster.Downscale.Steps.Allocate;

namespace Raster.Downscale.Steps.Learn;

/// <summary>The figures of one combination of keys at all levels, and what a fit may see of them.</summary>
internal sealed class ObservedFigures
{
    // Zones that pass their parent by more than this share of it contradict it.
    private const double Rounding = 0.01;

    private readonly NestedTables _tables;
    private readonly Sample _sample;

    // Indexed [depth][zone]; NaN is unknown.
    private readonly double[][] _figures;

    public ObservedFigures(NestedTables tables, int k, Sample sample)
    {
        _tables = tables;
        _sample = sample;
        _figures = Array.ConvertAll(tables.Tables, table => Of(table, tables.Keys.Choice(k)));
    }

    /// <summary>Those of the finest level.</summary>
    public double[] Small => _figures[^1];

    /// <summary>NaN if the zone has no figure, or its level no table.</summary>
    public double Of(ZoneLevel level, int zone) =>
        Array.IndexOf(_tables.Levels, level) is >= 0 and var depth ? _figures[depth][zone] : double.NaN;

    /// <summary>The finest zones that have a figure and some base, by parent.</summary>
    public int[][] Families()
    {
        var level = _tables.Finest;
        var known = Enumerable.Range(0, level.Count).Where(zone => Small[zone] >= 0 && _sample.HasLand(zone));
        return [.. known.GroupBy(zone => level.Parent is null ? 0 : level.ParentOf[zone]).Select(family => family.ToArray())];
    }

    /// <summary>The zones whose figure is above 0 though they have no base, and those that the zones within them contradict.</summary>
    public (List<ZoneNode> WithoutBase, List<ZoneNode> Contradicted) Faults()
    {
        var walk = new Walk(this, null, Folds.None);
        return (walk.WithoutBase, walk.Contradicted);
    }

    /// <summary>All but one fold's figures. A fold keeps those of its own zones, unless these are the finest.</summary>
    public Evidence Without(Folds? folds, int fold)
    {
        var walk = new Walk(this, folds, fold);
        Observation[] Seen(int[] family) =>
            [.. family.Where(zone => !walk.IsHidden(_tables.Finest, zone)).Select(zone => new Observation([zone], Small[zone]))];
        return new Evidence([.. walk.Sums], Array.ConvertAll(Families(), Seen));
    }

    private static double[] Of(Table table, KeyChoice keys) =>
        table.Keys.Find(keys) is >= 0 and var own ? table.Values[own] : [.. Enumerable.Repeat(double.NaN, table.Ids.Length)];

    /// <summary>Goes up the tree of zones, and gives each figure the land that no figure below it covers.</summary>
    private sealed class Walk
    {
        private readonly ObservedFigures _owner;
        private readonly Folds? _folds;
        private readonly int _fold;

        public Walk(ObservedFigures owner, Folds? folds, int fold)
        {
            _owner = owner;
            _folds = fold == Folds.None ? null : folds;
            _fold = fold;
            foreach (var root in owner._tables.Roots)
                Visit(root);
        }

        public List<Observation> Sums { get; } = [];

        public List<ZoneNode> WithoutBase { get; } = [];

        public List<ZoneNode> Contradicted { get; } = [];

        private bool HoldsOutFinest => _folds?.Level == _owner._tables.Finest;

        public bool IsHidden(ZoneLevel level, int zone) =>
            _folds is not null
            && (level.IsWithin(_folds.Level) || (HoldsOutFinest && level == _folds.Level))
            && _folds.Of(level, zone) == _fold;

        /// <summary>Returns the sum of the topmost figures in a zone, and its finest zones that none of those covers.</summary>
        private (double Known, List<int> Unknown) Visit(ZoneNode node)
        {
            var within = node.Children.ConvertAll(Visit);
            var known = within.Sum(child => child.Known);
            List<int> unknown = within.Count > 0 ? [.. within.SelectMany(child => child.Unknown)] : [.. node.Leaves];
            var figure = IsHidden(node.Level, node.Zone) ? double.NaN : _owner._figures[node.Depth][node.Zone];
            if (double.IsNaN(figure))
                return (known, unknown);

            var rest = figure - known;
            var hasRest = rest > Rounding * figure;
            int[] land = [.. unknown.Where(_owner._sample.HasLand)];
            if (rest < -Rounding * figure || (hasRest && unknown.Count == 0 && node.Leaves.Length > 0))
            {
                Contradicted.Add(node);
            }
            else if (land.Length == 0 && hasRest)
            {
                WithoutBase.Add(node);
            }
            else if (land.Length > 0 && !GivesAway(unknown))
            {
                Sums.Add(
                    new Observation(land, Math.Max(0, rest)) { IsWholeParent = within.Count > 0 && unknown.Count == node.Leaves.Length }
                );
            }
            return (figure, []);
        }

        /// <summary>What the known districts leave of their state's total would tell a held-out district's figure.</summary>
        private bool GivesAway(List<int> unknown) => HoldsOutFinest && unknown.Exists(zone => IsHidden(_owner._tables.Finest, zone));
    }
}
