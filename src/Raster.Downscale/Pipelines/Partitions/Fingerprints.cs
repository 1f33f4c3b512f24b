using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>Works out what a step's result rests on. Safe on any thread.</summary>
internal sealed class Fingerprints
{
    private const int PiecesAtOnce = 1 << 15;

    private readonly PipelineSettings _settings;
    private readonly Plan _plan;
    private readonly Workers _workers;
    private readonly string _grid;

    /// <summary>The inputs are by full path.</summary>
    public Fingerprints(PipelineSettings settings, Plan plan, Workspace workspace, IReadOnlyDictionary<string, InputRecord> inputs)
    {
        _settings = settings;
        _plan = plan;
        _workers = workspace.Workers;
        var grid = plan.Grid.Domain.Grid;
        _grid = Digest.Of(digest =>
        {
            digest.Add(grid.Crs.Name, Written(settings.Grid));
            digest.AddNumbers<double>([.. grid.Bounds, grid.CellWidth, grid.CellHeight]);
        });

        // A sample of a huge file may miss a change, but its time does not.
        Files = Digest.Of([
            _grid,
            .. settings.Zones.SelectMany(zones => new[] { zones.Name.Value, Written(zones.Value) }),
            .. plan.Symbols.LayerOverrides.Select(own => $"{own.Name} {plan.Grid.Partitions!.Level.Ids[own.Partition]} {Written(own.Block)}"),
            .. inputs
                .Where(input => !workspace.Files.IsOnlyStatistics(input.Key))
                .Select(input => $"{input.Value.Path} {input.Value.Sha256 ?? $"{input.Value.SampledSha256} {TimeOf(input.Key)}"}")
                .Order(StringComparer.Ordinal),
        ]);
    }

    /// <summary>The hash of the grid, the zones, and every input but the tables by zone, whose figures are hashed in their place.</summary>
    public string Files { get; }

    /// <summary>For a step that runs once. The sources are the identities of all results that it uses.</summary>
    public Fingerprint OfWhole(ScheduledStep scheduled, IEnumerable<string> sources) =>
        new(
            Digest.Of([Settings(scheduled.Step, null), Files, .. sources, .. scheduled.Step.Dependencies.Tables.Select(table => Rows(table, Part.Whole))]),
            ""
        );

    /// <summary>
    /// For one partition, without its cells. It is given the identities of its own earlier results, and of those of steps
    /// that ran once.
    /// </summary>
    public Fingerprint Of(ScheduledStep scheduled, Part part, IEnumerable<string> ownSources, IEnumerable<string> sharedSources)
    {
        var (step, reads) = (scheduled.Step, scheduled.Reads(part));
        var own = Digest.Of([
            Settings(step, part),
            .. ownSources,
            .. step.Dependencies.Tables.Select(table => Rows(table, part)),
            .. step.Span!.Union(step.Dependencies.Fields.Select(use => use.Level))
                .Union(reads.Levels)
                .SelectMany(level => part.ZonesOf(level).Select(zone => Land(level, zone)))
                .Distinct()
                .Order(StringComparer.Ordinal),
        ]);
        var neighboursRows = reads
            .Leaves.SelectMany(leaf => leaf.Field.Parts())
            .OfType<TableField>()
            .Select(field => field.Table)
            .Distinct();
        return new Fingerprint(own, Digest.Of([Files, .. sharedSources, .. neighboursRows.Select(table => Rows(table, Part.Whole))]));
    }

    /// <summary>Reads every layer of a step on a partition's pieces.</summary>
    public string Cells(ScheduledStep scheduled, Part part) =>
        Digest.Of(
            scheduled
                .Reads(part)
                .Leaves.GroupBy(leaf => leaf.Level, leaf => leaf.Field)
                .SelectMany(leaves =>
                {
                    var (level, fields) = (leaves.Key, leaves.ToList());
                    var chunks = PieceRange.InChunks(level.Pieces, part.ZonesOf(level), PiecesAtOnce, 1);
                    return _workers.Map(chunks.Count, chunk => Digest.Of(digest =>
                        {
                            foreach (var segment in chunks[chunk].SelectMany(range => range.SegmentsIn(level.Pieces)))
                            {
                                var sites = Sites.Of(level.Pieces, segment);
                                fields.ForEach(field => digest.AddNumbers<double>(field.Evaluate(sites)));
                            }
                        }));
                })
        );

    /// <summary>By a handle, which follows links.</summary>
    private static long TimeOf(string path)
    {
        using var file = File.OpenHandle(path);
        return File.GetLastWriteTimeUtc(file).Ticks;
    }

    /// <summary>YAML with no regard to layout, comments or place.</summary>
    private static string Written(YamlValue? value) =>
        value switch
        {
            YamlScalar scalar => $"{scalar.Value.Length}:{scalar.Value}",
            YamlList list => $"[{string.Concat(list.Items.Select(Written))}]",
            YamlMap map =>
                $"{{{string.Concat(map.Entries.Select(entry => $"{entry.Key.Value.Length}:{entry.Key}{Written(entry.Value)}"))}}}",
            _ => "~",
        };

    private static void Add(Digest digest, KeySpace keys) => digest.Add([.. keys.Names, .. keys.Combinations.SelectMany(values => values)]);

    private static string Land(ZoneLevel level, int zone) =>
        Digest.Of(digest =>
        {
            for (var above = level; above is not null; above = above.Parent)
            {
                // A zone that an override leaves whole is its own parent.
                if (
                    level.AncestorOf(zone, above) is >= 0 and var own
                    && (above.Parent is null || above.ParentOf[own] < 0 || above.Parent.Labels[above.ParentOf[own]] != above.Labels[own])
                )
                {
                    digest.Add(above.Ids[own], above.Labels[own]);
                }
            }
            var pieces = level.Pieces.Zones[zone];
            digest.AddNumbers<int>([
                .. pieces.Segments.SelectMany(segment => new[] { segment.Tile.Across, segment.Tile.Down, segment.Count }),
            ]);
            digest.AddNumbers<ushort>(pieces.Cells);
            digest.AddNumbers<double>(pieces.Fractions);
        });

    /// <summary>A table's figures for a part, or all of them if its zones do not line up with the partitions.</summary>
    private static string Rows(Table table, Part part) =>
        Digest.Of(digest =>
        {
            digest.Add(table.Name, table.Unit, table.Heading);
            Add(digest, table.Keys);
            foreach (var own in new[] { table, table.Finer }.OfType<Table>().Where(own => !own.HoldsPoints))
            {
                foreach (var zone in own.Level is null ? Enumerable.Range(0, own.Ids.Length) : part.ZonesNear(own.Level))
                {
                    if (Array.ConvertAll(own.Values, values => values[zone]) is var figures && figures.All(double.IsNaN))
                        continue;
                    digest.Add(own.Ids[zone]);
                    digest.AddNumbers<double>(figures);
                }
            }
        });

    /// <summary>The hash of a step and its layers as they are written, and of its keys.</summary>
    public string Settings(Step step, Part? part) =>
        Digest.Of(digest =>
        {
            digest.Add([_grid, Written(step.Dependencies.Settings), .. step.Dependencies.TimeKeys]);
            var own = _plan.Symbols.LayerOverrides.FindAll(layer => layer.Partition == part?.Zone);
            foreach (
                var name in step
                    .Dependencies.Layers.Where(layer => part is null || (layer.Partition ?? part.Zone) == part.Zone)
                    .Select(layer => layer.Name)
                    .Distinct()
                    .Order(StringComparer.Ordinal)
            )
            {
                digest.Add(
                    name,
                    Written(own.Find(layer => layer.Name == name)?.Block ?? _settings.Layers.Find(layer => layer.Name.Value == name).Value)
                );
            }
            foreach (
                var (name, block) in _settings.Tables.Where(table =>
                    step.Dependencies.Tables.Any(used => used.Name == table.Name.Value && (part is null || used.HoldsPoints))
                )
            )
            {
                digest.Add(name.Value, Written(block));
            }
            foreach (
                var keys in step
                    .Layers.Concat(step.Exports)
                    .Select(layer => layer.Keys)
                    .Concat(step.Tables.Select(table => table.Keys))
                    .Concat(step.Dependencies.Keys)
            )
            {
                Add(digest, keys);
            }
        });
}
