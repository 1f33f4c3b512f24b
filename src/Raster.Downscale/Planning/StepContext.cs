using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Planning;

/// <summary>
/// A step's only way to the things that the pipeline names. All that it hands out becomes a dependency, and it hands out nothing once
/// the step is planned, so a step cannot use what a rerun does not compare.
/// </summary>
/// <param name="subject">What notes call the step.</param>
/// <param name="symbols">The names.</param>
/// <param name="grid">The grid.</param>
/// <param name="workspace">The run's threads, notes and files.</param>
/// <param name="settings">The step as it is written.</param>
internal sealed class StepContext(string subject, SymbolTable symbols, GridContext grid, Workspace workspace, YamlValue? settings)
    : ICheckLog
{
    private readonly HashSet<FieldUse> _fields = [];
    private readonly HashSet<LayerUse> _layers = [];
    private readonly List<Table> _tables = [];
    private readonly List<Table> _nestedTables = [];
    private readonly List<LayerResult> _results = [];
    private readonly List<KeySpace> _keys = [];
    private readonly List<CaseList> _cases = [];
    private readonly HashSet<ZoneLevel> _levels = [];
    private readonly List<string> _conversions = [];

    // The fields of the step's expressions that no input has taken yet.
    private readonly HashSet<Field> _handedOut = [];
    private Dependencies? _dependencies;

    public Workspace Workspace => workspace;

    public GridContext Grid => grid;

    public TableChecker Tables => new(this);

    public Domain Domain => grid.Domain;

    public FieldFactory Fields => grid.Fields;

    /// <summary>The keys that earlier steps were told are time.</summary>
    public IReadOnlyList<string> TimeKeys { get; } = [.. symbols.TimeKeys.Order(StringComparer.Ordinal)];

    /// <summary>The layers with <c>cases</c> that were looked up.</summary>
    public IReadOnlyList<CaseList> Cases => _cases;

    public Dependencies Dependencies => _dependencies ?? throw new InvalidOperationException("The step is still being planned.");

    private SymbolTable Symbols =>
        _dependencies is null ? symbols : throw new InvalidOperationException("A step looked something up after it was planned.");

    public bool HasTable(string name) => Symbols.Tables.Contains(name);

    public bool HasLayer(string name) => Symbols.Layers.Contains(name);

    public bool HasResult(string name) => Symbols.Results.Contains(name);

    public ZoneLevel Level(Text name)
    {
        var level = Symbols.Levels.Get(name);
        _levels.Add(level);
        return level;
    }

    public Table Table(Text name) => Record(_tables, Symbols.Tables.Get(name));

    /// <summary>A table for a step that also reads the finer figures that overrides give it.</summary>
    public Table NestedTable(Text name) => Record(_nestedTables, Table(name));

    /// <summary>A table whose figures are needed while the pipeline is planned.</summary>
    public Table TableFromFile(Text name) => Table(name).FromFile(name);

    public PointTable Points(Text name) =>
        Table(name) as PointTable ?? throw name.Location.Error($"The table '{name}' is not a table of points. Give it 'x', 'y' and 'crs'.");

    public LayerResult Result(Text name) => Record(_results, Symbols.Results.Get(name));

    /// <summary>A layer's usual settings, and the versions that single partitions have.</summary>
    public (LayerSettings Usual, List<LayerOverride> Overrides) Layer(Text name, int? partition)
    {
        _layers.Add(new LayerUse(name.Value, partition));
        return (Symbols.Layers.Get(name), Symbols.LayerOverrides.FindAll(layer => layer.Name == name.Value));
    }

    public CaseList Watch(CaseList cases) => Record(_cases, cases);

    /// <summary>The combinations of values of some keys, from the given sources and the pipeline's.</summary>
    public KeySpace KeySpaceOf(string[] keys, IEnumerable<KeySource> sources, SourceLocation location)
    {
        var anyTable = Symbols.Tables.Sound.Select(table => new KeySource(KeyOrigin.AnyTable, table.Keys));
        var space = KeySource.Combine(keys, [.. sources, .. Symbols.KeySources, .. anyTable], location);
        if (keys.Except(space.Names).FirstOrDefault() is not { } unknown)
            return Record(_keys, space);
        if (Symbols.Tables.AnyBroken)
            throw PipelineException.AlreadyReported();
        throw location.Error($"Nothing says which values the key '{unknown}' has. List them, as in keys: {{{unknown}: [maize, rice]}}.");
    }

    /// <summary>Records a field of one of the step's expressions.</summary>
    public Field HandOut(Field field)
    {
        _handedOut.Add(field);
        return field;
    }

    /// <summary>An input's fields as the quantity that it takes.</summary>
    public Field[] Conform(StepInput input, params Field[] fields) =>
        Replace(fields, new InputChecker(input, Fields, Domain, this).Conform(fields));

    /// <summary>Gives fields the unit that a setting states for them.</summary>
    public Field[] Declare(Text source, Text? unit, Field[] fields)
    {
        if (unit is null)
            return fields;
        var converter = new UnitConverter(Fields, this, source);
        var stated = UnitParser.ParseOrLabel(unit);
        return Replace(fields, Array.ConvertAll(fields, field => converter.Declare(field, stated)));
    }

    /// <summary>Gets fields ready to be evaluated on a level's pieces.</summary>
    public void Prepare(IReadOnlyCollection<Field> fields, ZoneLevel level)
    {
        _fields.UnionWith(fields.Select(field => new FieldUse(field, level)));
        Fields.Connect(fields, level);
    }

    public void Converted(string note)
    {
        _conversions.Add(note);
        Note(note);
    }

    public void Note(string note) => workspace.Notes.Add(subject, note);

    public void Warn(string warning) => workspace.Notes.Warn(subject, warning);

    public PipelineException Unknown(Text name) => Symbols.Unknown(name);

    /// <summary>The tables with figures for smaller zones that the step looked up as plain tables.</summary>
    public IEnumerable<string> FinerTablesMisread()
    {
        var lookUps = _tables.Where(table => table.Finer is not null).CountBy(table => table.Name);
        return lookUps.Where(uses => uses.Value > _nestedTables.Count(table => table.Name == uses.Key)).Select(uses => uses.Key);
    }

    /// <summary>Ends the planning of the step. A field that it was given and did not prepare counts as read on its zones.</summary>
    public Dependencies Close(ZoneLevel? zones)
    {
        var prepared = _fields.SelectMany(use => use.Field.Parts()).ToHashSet();
        if (zones is not null)
            Prepare([.. _handedOut.Except(prepared)], zones);

        var levels = _levels
            .Concat(_fields.Select(use => use.Level))
            .Concat(_tables.SelectMany(table => new[] { table.Level, table.Finer?.Level }).OfType<ZoneLevel>())
            .Concat(FieldLevels.PieceFieldsOf(_fields.Select(use => use.Field)).Select(field => field.Level));
        _dependencies = new Dependencies
        {
            Settings = settings,
            Fields = [.. _fields],
            Layers = [.. _layers],
            Tables = _tables,
            Results = _results,
            Keys = _keys,
            TimeKeys = TimeKeys,
            Levels = levels.SelectMany(level => level.Lineage).ToHashSet(),
            Conversions = [.. _conversions.Distinct()],
        };
        return _dependencies;
    }

    private Field[] Replace(Field[] given, Field[] taken)
    {
        _handedOut.ExceptWith(given);
        _handedOut.UnionWith(taken);
        return taken;
    }

    private static T Record<T>(List<T> used, T item)
    {
        used.Add(item);
        return item;
    }
}
