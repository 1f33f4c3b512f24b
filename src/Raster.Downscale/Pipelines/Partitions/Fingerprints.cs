using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>
/// Hashes a step's dependencies. Safe on any thread. A merge must find the hashes that earlier releases stored, so whatever is added
/// to one may count only in the pipelines that have it.
/// </summary>
internal sealed class Fingerprints
{
    private const int PiecesAtOnce = 1 << 15;

    private readonly PipelineSettings _settings;
    private readonly List<LayerOverride> _overrides;
    private readonly Workers _workers;
    private readonly string _grid;

    /// <summary>The inputs are by full path.</summary>
    public Fingerprints(PipelineSettings settings, Plan plan, Workspace workspace, IReadOnlyDictionary<string, InputRecord> inputs)
    {
        _settings = settings;
        _overrides = plan.Symbols.LayerOverrides;
        _workers = workspace.Workers;
        _grid = Of(plan.Grid.Domain.Grid, settings.Grid);

        var partitions = plan.Grid.Partitions!.Level;
        var rasters = plan.Grid.Rasters;
        var files = inputs.Where(input => !workspace.Files.IsOnlyStatistics(input.Key)).Select(input => Of(input.Key, input.Value));
        string[] outline = rasters.AnyClipped && rasters.Outline.Choice is { } levels ? [levels] : [];
        Files = Digest.Of([
            _grid,
            .. settings.Zones.SelectMany(zones => new[] { zones.Name.Value, YamlValue.Canonical(zones.Value) }),
            .. _overrides.Select(own => $"{own.Name} {partitions.Ids[own.Partition]} {YamlValue.Canonical(own.Block)}"),
            .. files.Order(StringComparer.Ordinal),
            .. outline,
        ]);
    }

    /// <summary>The hash of the grid, the zones, and every input but the tables by zone, whose figures are hashed in their place.</summary>
    public string Files { get; }

    /// <summary>For a step that runs once. The sources are the identities of all results that it uses.</summary>
    public Fingerprint OfWhole(ScheduledStep scheduled, IEnumerable<string> sources)
    {
        var step = scheduled.Step;
        var rows = step.Dependencies.Tables.Select(table => ContentHashes.Rows(table, Part.Whole));
        string[] partition = _overrides.Count > 0 ? [_settings.Partition!.Value] : [];
        return new Fingerprint(Digest.Of([Settings(step, null), Files, .. sources, .. rows, .. partition]), "");
    }

    /// <summary>For one partition, without its cells.</summary>
    /// <param name="scheduled">The step.</param>
    /// <param name="part">The partition.</param>
    /// <param name="ownSources">The identities of the partition's own earlier results.</param>
    /// <param name="sharedSources">Those of the results of steps that ran once.</param>
    public Fingerprint Of(ScheduledStep scheduled, Part part, IEnumerable<string> ownSources, IEnumerable<string> sharedSources)
    {
        var step = scheduled.Step;
        var (leaves, levelsRead) = scheduled.Reads(part);
        var levels = step.Span!.Union(step.Dependencies.Fields.Select(use => use.Level)).Union(levelsRead);
        var land = levels.SelectMany(level => part.ZonesOf(level).Select(zone => ContentHashes.Land(level, zone)));
        var own = Digest.Of([
            Settings(step, part),
            .. ownSources,
            .. step.Dependencies.Tables.Select(table => ContentHashes.Rows(table, part)),
            .. land.Distinct().Order(StringComparer.Ordinal),
        ]);
        return new Fingerprint(own, Digest.Of([Files, .. sharedSources, .. Surroundings(step, leaves)]));
    }

    /// <summary>Reads every layer of a step on a partition's pieces.</summary>
    public string Cells(ScheduledStep scheduled, Part part)
    {
        var byLevel = scheduled.Reads(part).Leaves.GroupBy(leaf => leaf.Level, leaf => leaf.Field);
        return Digest.Of(byLevel.SelectMany(fields => Cells([.. fields], fields.Key, part)));
    }

    /// <summary>
    /// The hash of a step and its layers as they are written, and of its keys. With no part, it has all partitions' layers.
    /// </summary>
    public string Settings(Step step, Part? part) => Digest.Of(digest => AddSettings(digest, step, part));

    private static string Of(Grid grid, YamlValue? settings) =>
        Digest.Of(digest =>
        {
            digest.Add(grid.Crs.Name, YamlValue.Canonical(settings));
            digest.AddNumbers<double>([.. grid.Bounds, grid.CellWidth, grid.CellHeight]);
        });

    private static string Of(string fullPath, InputRecord input)
    {
        if (input.Sha256 is not null)
            return $"{input.Path} {input.Sha256}";

        // A sample of a huge file may miss a change, but its time does not. A handle follows links.
        using var file = File.OpenHandle(fullPath);
        return $"{input.Path} {input.SampledSha256} {File.GetLastWriteTimeUtc(file).Ticks}";
    }

    /// <summary>What can reach a partition from beyond its border: other zones' figures, and the layers that its neighbours use.</summary>
    private IEnumerable<string> Surroundings(Step step, List<FieldUse> leaves)
    {
        var tables = leaves.SelectMany(leaf => leaf.Field.Parts()).OfType<TableField>().Select(field => field.Table).Distinct().ToList();
        var seesNeighbours = tables.Count > 0 || (_overrides.Count > 0 && leaves.Exists(leaf => leaf.Field.Operands.Count > 0));
        string[] settings = seesNeighbours ? [Settings(step, null), _settings.Partition!.Value] : [];
        return [.. tables.Select(table => ContentHashes.Rows(table, Part.Whole)), .. settings];
    }

    private string[] Cells(List<Field> fields, ZoneLevel level, Part part)
    {
        var chunks = PieceRange.InChunks(level.Pieces, part.ZonesOf(level), PiecesAtOnce, 1);
        return _workers.Map(chunks.Count, chunk => Digest.Of(digest => AddValues(digest, chunks[chunk])));

        void AddValues(Digest digest, PieceRange[] ranges)
        {
            foreach (var segment in ranges.SelectMany(range => range.SegmentsIn(level.Pieces)))
            {
                var sites = Sites.Of(level.Pieces, segment);
                fields.ForEach(field => digest.AddNumbers<double>(field.Evaluate(sites)));
            }
        }
    }

    private void AddSettings(Digest digest, Step step, Part? part)
    {
        var used = step.Dependencies;
        digest.Add([_grid, YamlValue.Canonical(used.Settings), .. used.TimeKeys, .. used.Conversions]);

        var layers = used.Layers.Where(layer => part is null || (layer.Partition ?? part.Zone) == part.Zone);
        foreach (var name in layers.Select(layer => layer.Name).Distinct().Order(StringComparer.Ordinal))
        {
            var own = _overrides.Find(layer => layer.Name == name && layer.Partition == part?.Zone);
            digest.Add(name, YamlValue.Canonical(own?.Block ?? _settings.Layers.Find(layer => layer.Name.Value == name).Value));
        }

        // A partition's rows are hashed by their figures, so a change to the settings that leaves those alone redoes nothing.
        foreach (var (name, block) in _settings.Tables)
        {
            if (used.Tables.Any(table => table.Name == name.Value && (part is null || table.HoldsPoints)))
                digest.Add(name.Value, YamlValue.Canonical(block));
        }

        var made = step.Layers.Concat(step.Exports).Select(layer => layer.Keys).Concat(step.Tables.Select(table => table.Keys));
        foreach (var keys in made.Concat(used.Keys))
            ContentHashes.AddKeys(digest, keys);
    }
}
