using System.Numerics.Tensors;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>A table of the variables' averages by zone, as observations (Keyzer, section 2.3).</summary>
internal sealed class ZoneAverages
{
    private const int MostZones = 2000,
        SitesInAll = 4000;

    private readonly Table _table;
    private readonly ZoneLevel _level;
    private readonly Variables _variables;
    private readonly Field[] _fields;
    private readonly StepContext _context;

    // Each combination's variable, or -1.
    private readonly int[] _variableOf;
    private readonly List<string> _used = [];

    public ZoneAverages(Text reference, Variables variables, StationCovariates covariates, StepContext context, Action<string> note)
    {
        (_table, _variables, _fields, _context) = (context.Table(reference), variables, covariates.Fields, context);
        _level = _table.LevelFor(reference);
        if (covariates.OnlyAtPoints is { } column)
        {
            throw column.Source.Location.Error(
                $"'{column.Name}' is only a column, so its average in a zone is unknown. "
                    + "Give it a layer of the same name, or leave out 'averages'."
            );
        }
        if (_level.Count > MostZones)
        {
            throw reference.Location.Error(
                $"'{_table.Name}' is by {Words.Count(_level.Count, "zone")}, and the limit for averages is "
                    + $"{Words.Number(MostZones)}. Use larger zones, or give the small ones' centres as stations."
            );
        }

        _variableOf = _table.Keys.Names.Length switch
        {
            0 when variables.All.Length == 1 => [0],
            0 => [variables.Find(_table.Heading)],
            1 => Array.ConvertAll(_table.Keys.Combinations, values => variables.Find(values[0])),
            _ => [],
        };
        if (!Array.Exists(_variableOf, variable => variable >= 0))
        {
            throw reference.Location.Error(
                $"'{_table.Name}' must have one key, "
                    + $"whose values name the variables ({Words.List(variables.All.Select(variable => variable.Name.Value))}). "
                    + "With a column for each, use across: variable."
            );
        }
        if (_variableOf.Index().Where(own => own.Item < 0).Select(own => _table.Keys.Label(own.Index)).ToList() is { Count: > 0 } unused)
            note($"'{_table.Name}' also has {Words.List(unused)}, which is not among the variables and is not used.");
        context.Prepare(_fields, _level);
    }

    public bool IsFromStep => _table.IsFromStep;

    /// <summary>The zone behind one of the supports that were added.</summary>
    public string Describe(int added) => _used[added];

    public bool Has(int variable) => _variableOf.Contains(variable);

    /// <summary>Adds a support for each zone that has a figure, and its observations.</summary>
    public void AddTo(List<Support> supports, List<Observation> observations, Regressors regressors, Frame frame, Action<string> note)
    {
        IEnumerable<(int Combination, int Variable)> KnownIn(int zone) =>
            _variableOf.Index().Where(own => own.Item >= 0 && !double.IsNaN(_table.Values[own.Index][zone]));

        int[] zones = [.. Enumerable.Range(0, _level.Count).Where(zone => KnownIn(zone).Any())];
        var halvings = Math.Clamp((int)Math.Log2((double)SitesInAll / Math.Max(1, zones.Length)), 3, 7);
        var (read, lost) = (
            _context.Workspace.Workers.Map(zones.Length, index => SupportOf(zones[index], halvings, regressors, frame)),
            new double[_level.Count]
        );
        foreach (var (zone, (support, share)) in zones.Zip(read))
        {
            lost[zone] = 1 - (share * (1 - _level.OffGrid[zone]));
            if (support is null || lost[zone] > 0.5)
                continue;
            foreach (var (combination, k) in KnownIn(zone))
            {
                var value = _table.Values[combination][zone];
                observations.Add(
                    _variables.All[k].FaultOf(value) is { } fault
                        ? throw _table.LocationOf(combination, zone).Error(fault)
                        : new Observation(supports.Count, k, value, _variables.All[k].AverageError)
                );
            }
            supports.Add(support);
            _used.Add($"{_level.Name} {_level.Labels[zone]}");
        }
        if (_level.Worst(lost, above: 0.02) is { } worst)
        {
            note(
                $"the grid or a covariate leaves out part of {worst}. "
                    + "An average is taken to hold for the rest, or is not used if that is under half."
            );
        }
    }

    private static IEnumerable<T[]> Parts<T>(T[] items, int halvings, Func<T, Position> positionOf) =>
        halvings == 0 || items.Length < 2 ? [items]
        : Position.Halve(items, positionOf) is var (first, second)
            ? Parts(first, halvings - 1, positionOf).Concat(Parts(second, halvings - 1, positionOf))
        : [];

    /// <summary>
    /// The zone as a few compact parts, each a site with its mean covariates, and the share of its land that they stand for.
    /// </summary>
    private (Support? Support, double Share) SupportOf(int zone, int halvings, Regressors regressors, Frame frame)
    {
        var pieces = _level.Pieces.Zones[zone];
        var areas = Sites.Evaluate([_context.Fields.CellArea], _level.Pieces, [zone], Workers.One)[0];
        TensorPrimitives.Multiply<double>(areas, pieces.Fractions, areas);
        (Site Site, double Area)[] known =
        [
            .. pieces.Segments.SelectMany(segment =>
                CellSites.Of(_level, segment, _fields, regressors, frame) is var cells
                    ? cells.Sites.Zip(cells.Pieces, (site, piece) => (site, areas[segment.Start + piece]))
                    : []
            ),
        ];
        if (known.Length == 0)
            return (null, 0);

        var (parts, whole) = (Parts(known, halvings, piece => piece.Site.At).ToList(), known.Sum(piece => piece.Area));
        var sites = parts.ConvertAll(part =>
        {
            var size = part.Sum(piece => piece.Area);
            double Mean(Func<Site, double> of) => part.Sum(piece => piece.Area * of(piece.Site)) / size;
            return new Site(
                new Position(Mean(site => site.At.X), Mean(site => site.At.Y), Mean(site => site.At.Z)),
                [.. regressors.Scales.Select((_, term) => Mean(site => site.Covariates[term]))]
            );
        });
        return (
            new Support([.. sites], [.. parts.Select(part => part.Sum(piece => piece.Area) / whole)], 1.0 / Math.Max(known.Length, 100)),
            whole / areas.Sum()
        );
    }
}
