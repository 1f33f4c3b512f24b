using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>A layer over one zone. Sum and mean are NaN where nothing is known, and cover only the known land otherwise.</summary>
internal readonly record struct ZoneSum(double Sum, double Mean, double UnknownShare);

/// <summary>Adds up values on the pieces of one level over the zones of the same or another level.</summary>
internal sealed class ZoneSums
{
    private const double Sliver = 1e-9;

    private readonly ZoneLevel _source;
    private readonly ZoneLevel _target;
    private readonly Catalog _catalog;
    private readonly StepUses _uses;

    public ZoneSums(ZoneLevel source, ZoneLevel target, Catalog catalog)
    {
        (_source, _target, _catalog, _uses) = (source, target, catalog, catalog.Uses);
        source.Connect(target, catalog.Workspace);
    }

    /// <summary>Whether it can tell which sums touch a partition that has no results.</summary>
    public bool SeesGaps =>
        _uses.Results.TrueForAll(result => _source.IsIn(result.Level))
        && !_uses.Tables.Exists(table => table.IsFromStep)
        && !_uses
            .Fields.SelectMany(use => use.Field.Parts())
            .Distinct()
            .Any(part => part is CellField or ZoneStatistic && Catalog.NeedEarlierSteps([part]));

    /// <summary>The hectares of each source piece's whole cell, by zone.</summary>
    public double[][] CellAreas => _source.CellAreas ??= Evaluate(_catalog.Fields.CellArea);

    /// <summary>A field on the source level's pieces, by zone.</summary>
    public double[][] Evaluate(Field field)
    {
        var workers = _catalog.Workspace.Workers;
        return workers.Map(_source.Count, zone => Sites.Evaluate([field], _source.Pieces, [zone], workers)[0]);
    }

    /// <summary>
    /// As <see cref="Evaluate"/>, but figures by zone are spread by area, so that a sum counts each once and not once
    /// a cell.
    /// </summary>
    public double[][] EvaluateToSum(Field field)
    {
        var values = Evaluate(field);
        var isFigure = TableField.IsFigure(field) && Catalog.LevelOf([field]) == _source;
        for (var zone = 0; isFigure && zone < values.Length; zone++)
        {
            var areas = CellAreas[zone];
            var size = areas.Zip(_source.Pieces.Zones[zone].Fractions, (area, fraction) => area * fraction).Sum();
            for (var piece = 0; piece < areas.Length; piece++)
                values[zone][piece] *= areas[piece] / size;
        }
        return values;
    }

    /// <summary>
    /// Each target zone's sum and mean of values per whole cell, times their source zone's factor if there is one. Values that
    /// are not finite are unknown.
    /// </summary>
    public ZoneSum[] Of(double[][] values, double[]? factors = null)
    {
        var cellAreas = CellAreas;
        bool[] lacking = [.. Enumerable.Range(0, _source.Count).Select(zone => _uses.Lacks(_source, zone))];
        return _catalog.Workspace.Workers.Map(_target.Count, zone =>
        {
            double sum = 0,
                weighted = 0,
                knownArea = 0,
                unknownCells = 0,
                cells = 0;
            void Add(int from, int piece, double share)
            {
                var (value, area) = (values[from][piece] * (factors?[from] ?? 1), share * cellAreas[from][piece]);
                cells += share;

                // A sum without a partition that failed would pass for the whole.
                if (lacking[from] && share > Sliver)
                    knownArea = double.NaN;
                if (double.IsFinite(value))
                    (sum, weighted, knownArea) = (sum + (share * value), weighted + (area * value), knownArea + area);
                else
                    unknownCells += share;
            }

            var pieces = _target.Pieces.Zones[zone];
            for (var piece = 0; _source == _target && piece < pieces.Count; piece++)
                Add(zone, piece, pieces.Fractions[piece]);
            foreach (var segment in _source == _target ? [] : pieces.Segments)
            {
                foreach (var link in _source.OverlayOn(_target.Pieces).Into(segment))
                    Add(link.SourceZone, link.SourcePiece, link.Overlap);
            }

            // Land outside every source zone is unknown too, short of the slivers between nested levels.
            var (own, nested) = (pieces.Fractions.Sum(), _source.IsWithin(_target) || _target.IsWithin(_source));
            var whole = nested && cells > 0.8 * own ? cells : Math.Max(cells, own);
            return knownArea > 0
                ? new ZoneSum(sum, weighted / knownArea, (unknownCells + whole - cells) / whole)
                : new ZoneSum(double.NaN, double.NaN, 1);
        });
    }
}
