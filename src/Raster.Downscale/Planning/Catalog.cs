using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>Everything that a pipeline names. Steps look their inputs up here, and add their results for later steps.</summary>
internal sealed class Catalog(Workspace workspace)
{
    private readonly List<CaseList> _caseLists = [];
    private (Domain Domain, FieldFactory Fields, RasterLayers Rasters)? _onGrid;

    public Workspace Workspace => workspace;

    public Registry<ZoneLevel> Levels { get; } = new("zone level");

    /// <summary>The tables of files, and those that steps make.</summary>
    public Registry<Table> Tables => field ??= new("table", table => Uses.Tables.Add(table));

    public Registry<LayerSettings> Layers { get; } = new("layer");

    public Registry<LayerResult> Results => field ??= new("result", result => Uses.Results.Add(result));

    /// <summary>What the step being planned has looked up.</summary>
    public StepUses Uses { get; set; } = new(null);

    /// <summary>Null unless the pipeline is partitioned.</summary>
    public PartitionMap? Partitions { get; set; }

    /// <summary>The versions of layers that single partitions have.</summary>
    public List<(string Name, int Partition, YamlValue Block, LayerSettings Settings)> LayerOverrides { get; } = [];

    /// <summary>The names of results that are only written.</summary>
    public HashSet<string> Exports { get; } = [];

    /// <summary>The keys that earlier steps were told are time.</summary>
    public HashSet<string> TimeKeys { get; } = [];

    public HashSet<string> UsedLayers { get; } = [];

    /// <summary>The steps not yet planned, the current one first.</summary>
    public List<string> StepsToCome { get; } = [];

    /// <summary>Key values for expressions that have none of their own: the pipeline's <c>keys</c>, then earlier steps' totals.</summary>
    public List<KeySource> KeySources { get; } = [];

    /// <summary>Where to point if the pipeline gives no grid, and something turns out to need one.</summary>
    public SourceLocation? NoGridAt { get; set; }

    public bool HasGrid => _onGrid is not null;

    public Domain Domain => OnGrid.Domain;

    public FieldFactory Fields => OnGrid.Fields;

    public RasterLayers Rasters => OnGrid.Rasters;

    private (Domain Domain, FieldFactory Fields, RasterLayers Rasters) OnGrid =>
        _onGrid
        ?? throw (
            NoGridAt?.Error("The pipeline needs a 'grid', as in grid: {crs: EPSG:4326, resolution: 5 arcmin}.")
            ?? PipelineException.AlreadyReported()
        );

    /// <summary>The level that fields are best evaluated on: the finest of those that they live on; null if they live on none.</summary>
    public static ZoneLevel? LevelOf(IEnumerable<Field> fields) =>
        PieceFieldsOf(fields)
            .OrderBy(field => field is not ResultField)
            .Aggregate((ZoneLevel?)null, (finest, field) => finest is null || field.Level.IsWithin(finest) ? field.Level : finest);

    /// <summary>
    /// The level on which to evaluate fields that are then summed over a target: their own, so that a product is formed
    /// before zones mix, unless the target's zones tell the tables' values apart better.
    /// </summary>
    public static ZoneLevel LevelToSum(IReadOnlyCollection<Field> fields, ZoneLevel target)
    {
        static bool IsTableOver(PieceField field, ZoneLevel level) => field is ZoneValueField values && values.IsConstantIn(level);
        var (parts, own) = (PieceFieldsOf(fields).ToList(), LevelOf(fields) ?? target);
        if (fields.Any(TableField.IsFigure))
            return own;
        return
            parts.TrueForAll(part => IsTableOver(part, target))
            || parts.Exists(part => IsTableOver(part, target) && !IsTableOver(part, own))
            ? target
            : own;
    }

    /// <summary>The level of the statistics that the fields were shared out from, if they were.</summary>
    public static ZoneLevel? TotalsLevelOf(IEnumerable<Field> fields) =>
        PieceFieldsOf(fields).OfType<ResultField>().Select(field => field.Result.TotalsLevel).FirstOrDefault(level => level is not null);

    public static bool NeedEarlierSteps(IEnumerable<Field> fields) => PieceFieldsOf(fields).Any(field => field.IsFromStep);

    public void Settle(Domain domain)
    {
        var cache = new TileCache(Math.Clamp(workspace.Memory.Bytes / 10, 32L << 20, 192L << 20));
        var fields = new FieldFactory(domain.Measures, cache);
        _onGrid = (domain, fields, new RasterLayers(domain, fields, cache, workspace));
    }

    /// <summary>Gets fields ready to be evaluated on a level. Call while planning, before any tile is read.</summary>
    public void Prepare(IReadOnlyCollection<Field> fields, ZoneLevel level)
    {
        Uses.Fields.UnionWith(fields.Select(field => (field, level)));
        PrepareOperands(fields, level);
    }

    /// <summary>The same for fields that are evaluated only as parts of another.</summary>
    public void PrepareOperands(IReadOnlyCollection<Field> fields, ZoneLevel level)
    {
        Domain.Footprint.WidenTo(fields.Select(field => field.Reach).DefaultIfEmpty(0).Max());
        foreach (var field in PieceFieldsOf(fields))
            field.Connect(level, workspace);
    }

    /// <summary>A table whose figures are needed while the pipeline is planned.</summary>
    public Table TableFromFile(Text name) =>
        Tables.Get(name) is { IsFromStep: false, Points: null } table
            ? table
            : throw name.Location.Error($"'{name}' must be a table of figures from a file, not points or a step's result.");

    public CaseList Watch(CaseList cases)
    {
        _caseLists.Add(cases);
        return cases;
    }

    public void ReportUnusedCases(ProblemList problems) =>
        _caseLists.ForEach(cases => cases.ReportUnused(Tables.Sound, problems, workspace.Notes));

    /// <summary>The error for a name in an expression that stands for nothing.</summary>
    public PipelineException Unknown(Text name)
    {
        var step = name.Value.Split('.')[0];
        if (StepsToCome.Contains(step))
            return name.Location.Error($"The step '{step}' has not run yet where this is needed. A step can use only the steps above it.");
        if (Exports.Contains(step))
            return name.Location.Error($"The maps of the step '{step}' are on another grid, so later steps cannot use them.");
        if (Results.Contains(step))
            Results.Get(name with { Value = step });
        var known = Layers.Names.Concat(Results.Names).Concat(Tables.Names).Concat(FieldFactory.BuiltInNames).Distinct();
        return name.Location.Error($"There is no layer, table or earlier result called '{name}'. {Words.Suggest(name.Value, known, "names")}");
    }

    private static IEnumerable<PieceField> PieceFieldsOf(IEnumerable<Field> fields) =>
        fields.Distinct().SelectMany(field => field.Parts()).OfType<PieceField>().Distinct();
}
