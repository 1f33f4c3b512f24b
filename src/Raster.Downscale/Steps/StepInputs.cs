using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>An input with its field for each combination of some keys. The keys are null if it does not vary by any.</summary>
internal sealed record BoundInput(StepInput Input, Field[] Fields, KeySpace? Keys);

/// <summary>In how many of a zone's pieces an input is missing.</summary>
internal readonly record struct PieceGaps(BoundInput Input, int Zone, int InAnyKey, int InEveryKey)
{
    /// <summary>Adds up those of each zone's parts.</summary>
    public static IEnumerable<PieceGaps> Joined(IEnumerable<PieceGaps> parts) =>
        parts.GroupBy(
            part => (part.Input, part.Zone),
            (key, own) => new PieceGaps(key.Input, key.Zone, own.Sum(part => part.InAnyKey), own.Sum(part => part.InEveryKey))
        );
}

/// <summary>Inputs on the pieces of some zones, one zone after another.</summary>
/// <param name="Areas">The pieces' hectares.</param>
/// <param name="Columns">Each input's amounts for each combination that was asked for. Equal fields share an array.</param>
/// <param name="Gaps">What was missing, and counts as 0.</param>
internal sealed record PieceData(double[] Areas, ILookup<BoundInput, double[]> Columns, List<PieceGaps> Gaps)
{
    public double[][]? this[BoundInput? input] => input is null ? null : [.. Columns[input]];
}

/// <summary>The priors, caps and yields of a step that solves zones: looks them up, reads them, and reports their gaps.</summary>
internal sealed class StepInputs(StepContext context, Scope scope, ProblemList problems)
{
    private readonly List<BoundInput> _bound = [];
    private readonly ConcurrentDictionary<BoundInput, bool> _missingEverywhere = [];

    public bool NeedEarlierSteps => FieldLevels.NeedEarlierSteps(_bound.SelectMany(input => input.Fields));

    /// <summary>
    /// Null if the setting is not given, or has a problem. With no level or keys, which an earlier problem may have cost,
    /// only the names in it are checked. The owner is what messages say has the keys.
    /// </summary>
    public BoundInput? Bind(StepInput? input, ZoneLevel? level, KeySpace? keys, string owner) =>
        input is null
            ? null
            : problems.Try(() =>
            {
                var expression = scope.Bind(input.Source);
                if (level is null || keys is null)
                    return null;
                expression.RequireKeysIn(keys, input.Source, owner);
                var fields = context.Conform(input, expression.ForAll(keys));
                context.Prepare(fields, level);
                _bound.Add(new BoundInput(input, fields, expression.Keys.Length > 0 ? keys : null));
                return _bound[^1];
            });

    public PieceData Read(ZoneLevel level, int[] zones, params (BoundInput? Input, int[] Combinations)[] wanted) =>
        Read(level, Array.ConvertAll(zones, zone => PieceRange.Whole(level.Pieces, zone)), wanted);

    public PieceData Read(ZoneLevel level, PieceRange[] ranges, params (BoundInput? Input, int[] Combinations)[] wanted)
    {
        var asked = wanted
            .Where(entry => entry.Input is not null)
            .SelectMany(entry => entry.Combinations.Select(index => (Bound: entry.Input!, Index: index)))
            .ToList();

        var values = Sites.Evaluate(
            [context.Fields.CellArea, .. asked.Select(item => item.Bound.Fields[item.Index])],
            level.Pieces,
            ranges,
            context.Workspace.Workers
        );

        // Arrays are converted in place, so two inputs that are the same field get one each.
        var (cellAreas, owners, copies) = (
            (double[])values[0].Clone(),
            new Dictionary<double[], BoundInput>(),
            new Dictionary<(BoundInput, double[]), double[]>()
        );
        var columns = asked
            .Zip(values.Skip(1), (item, column) =>
            {
                if (!copies.TryGetValue((item.Bound, column), out var own))
                    copies[(item.Bound, column)] = own = owners.TryAdd(column, item.Bound) ? column : [.. column];
                return (item.Bound, item.Index, Column: own);
            })
            .ToList();

        var (gaps, areas) = (new List<PieceGaps>(), new double[cellAreas.Length]);
        var distinct = columns.DistinctBy(item => item.Column).GroupBy(item => item.Bound).ToList();
        var start = 0;
        foreach (var range in ranges)
        {
            var (zone, own) = (range.Zone, start..(start += range.Count));
            TensorPrimitives.Multiply(
                cellAreas.AsSpan(own),
                level.Pieces.Zones[zone].Fractions.AsSpan(range.Start, range.Count),
                areas.AsSpan(own)
            );
            foreach (var input in distinct)
            {
                var missing = new int[range.Count];
                foreach (var (bound, index, column) in input)
                    bound.Input.ToAmounts(column.AsSpan(own), level, range, bound.Keys?.Label(index) ?? "", cellAreas.AsSpan(own), missing);
                gaps.Add(new PieceGaps(input.Key, zone, missing.Length - missing.AsSpan().Count(0), missing.AsSpan().Count(input.Count())));
            }
        }
        return new PieceData(areas, columns.ToLookup(item => item.Bound, item => item.Column), gaps);
    }

    /// <summary>Notes where inputs were missing, and throws if one was missing in the whole domain.</summary>
    public void ReportGaps(Part part, ZoneLevel level, IEnumerable<PieceGaps> gaps, Action<string> note)
    {
        long PiecesOf(PieceGaps zone) => level.Pieces.Zones[zone.Zone].Count;
        foreach (var zones in gaps.GroupBy(zone => zone.Input).OrderBy(zones => _bound.IndexOf(zones.Key)))
        {
            var input = zones.Key.Input;
            if (zones.All(zone => zone.InEveryKey == PiecesOf(zone)) && (part.IsWhole || IsMissingEverywhere(zones.Key, level)))
            {
                var files = RasterLayers
                    .SourcesOf(zones.Key.Fields)
                    .Where(raster => raster.IsEmpty)
                    .Select(raster => raster.FileName)
                    .Distinct()
                    .ToList();
                throw input.Source.Location.Error(
                    $"The {input.Role} '{input.Source}' has no value anywhere in the zones. "
                        + (
                            files.Count > 0
                                ? $"Nothing lies under them in {Words.List(files, 3)}: check the CRS and the extent."
                                : "Check the layers and tables that it uses."
                        )
                );
            }

            var shares = new double[level.Count];
            foreach (var zone in zones)
                shares[zone.Zone] = Math.Max(shares[zone.Zone], (double)zone.InAnyKey / PiecesOf(zone));
            if (zones.Sum(zone => (long)zone.InAnyKey) is > 0 and var missing)
            {
                note(
                    $"the {input.Role} is missing in {Words.Number(missing)} of {Words.Count(zones.Sum(PiecesOf), "piece")}, "
                        + "and counts as 0 there."
                        + (level.Worst(shares, above: 0.1) is { } worst ? $" That is much of {worst}." : "")
                );
            }
        }
    }

    /// <summary>
    /// Reads on until it meets a value. Other partitions' results may not be there yet, and bad values are theirs to report.
    /// </summary>
    private bool IsMissingEverywhere(BoundInput input, ZoneLevel level) => _missingEverywhere.GetOrAdd(input, _ =>
        {
            var isMissing = false;
            new ProblemList().Try(() =>
                isMissing =
                    !FieldLevels.NeedEarlierSteps(input.Fields)
                    && level
                        .Pieces.Zones.SelectMany(zone => zone.Segments)
                        .Select(segment => Sites.Of(level.Pieces, segment))
                        .All(sites => input.Fields.All(field => sites[field].All(double.IsNaN)))
            );
            return isMissing;
        });
}
