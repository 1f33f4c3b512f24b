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
    private readonly StepContext _context;

    public ZoneSums(ZoneLevel source, ZoneLevel target, StepContext context)
    {
        _source = source;
        _target = target;
        _context = context;
        source.Connect(target, context.Workspace.Workers, context.Workspace.Notes);
    }

    /// <summary>Whether it can tell which sums touch a partition that has no results.</summary>
    public bool SeesGaps
    {
        get
        {
            var used = _context.Dependencies;
            var parts = used.Fields.SelectMany(use => use.Field.Parts()).Distinct();

            // A neighbourhood or a zone's statistic would pass over the gap without a trace.
            var hidesGaps = parts.Any(part => part is CellField or ZoneStatistic && FieldLevels.NeedEarlierSteps([part]));
            return used.Results.All(result => _source.IsIn(result.Level)) && !used.Tables.Any(table => table.IsFromStep) && !hidesGaps;
        }
    }

    /// <summary>The hectares of each source piece's whole cell, by zone.</summary>
    public double[][] CellAreas => _source.CellAreas ??= Evaluate(_context.Fields.CellArea);

    /// <summary>A field on the source level's pieces, by zone.</summary>
    public double[][] Evaluate(Field field)
    {
        var workers = _context.Workspace.Workers;
        return workers.Map(_source.Count, zone => Sites.Evaluate([field], _source.Pieces, [zone], workers)[0]);
    }

    /// <summary>
    /// Each target zone's sum and mean of values per whole cell, times their source zone's factor if there is one. Values that
    /// are not finite are unknown. With known shares, the mean weighs only that part of each cell.
    /// </summary>
    public ZoneSum[] Of(double[][] values, double[]? factors = null, double[][]? knownShares = null)
    {
        var cellAreas = CellAreas;
        bool[] lacking = [.. Enumerable.Range(0, _source.Count).Select(zone => _context.Dependencies.LackResultIn(_source, zone))];
        return _context.Workspace.Workers.Map(_target.Count, zone =>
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
                var known = double.IsFinite(value) ? knownShares?[from][piece] ?? 1 : 0;
                unknownCells += share * (1 - known);
                if (known == 0)
                    return;
                sum += share * value;
                weighted += known * area * value;
                knownArea += known * area;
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
