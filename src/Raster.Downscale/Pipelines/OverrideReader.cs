using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Pipelines;

/// <summary>Reads <c>partition</c> and <c>overrides</c>, once the zones, tables and layers are known.</summary>
internal sealed class OverrideReader(
    PipelineSettings settings,
    SymbolTable symbols,
    GridContext grid,
    Workspace workspace,
    ProblemList problems
)
{
    // Each overridden table's versions, by its name.
    private readonly OrderedDictionary<string, List<(int Partition, Table Own)>> _tables = [];

    public void Read()
    {
        if (settings.Partition is null)
        {
            if (settings.Overrides.Count > 0)
            {
                problems.Add(
                    settings.LocationOf("overrides"),
                    "'overrides' needs 'partition', as in partition: country, to say which zones its entries are."
                );
            }
            return;
        }

        grid.Partitions = problems.Try(() => new PartitionMap(symbols.Levels.Get(settings.Partition), symbols.Levels.Sound, grid.Fields));
        if (grid.Partitions is { } map)
            ReadOverrides(map);
    }

    private void ReadOverrides(PartitionMap map)
    {
        var overrides = new TableOverrides(map, workspace);
        var seen = new HashSet<int>();
        foreach (var (id, own) in settings.Overrides)
        {
            var partition = map.Level.Index.Find(id.Value);
            if (partition < 0)
            {
                problems.Add(id.Location, $"There is no {map.Level.Name} '{id}'. {Words.Suggest(id.Value, map.Level.Ids, "ids")}");
                continue;
            }
            if (!seen.Add(partition))
            {
                problems.Add(id.Location, $"'{id}' has an entry already. Join the two.");
                continue;
            }

            foreach (var (name, block) in own.Layers)
                problems.Try(() => ReadLayer(name, block, partition));
            foreach (var (name, block) in own.Tables)
                problems.Try(() => ReadTable(name, block, partition, overrides));
        }

        foreach (var (name, versions) in _tables)
            symbols.Tables.Set(name, overrides.Apply(symbols.Tables.Get(new Text(name, default)), versions));
    }

    private void ReadLayer(Text name, YamlValue block, int partition)
    {
        // Only a layer that exists can be overridden.
        symbols.Layers.Get(name);
        symbols.LayerOverrides.Add(new LayerOverride(name.Value, partition, block, SettingsBinder.Bind<LayerSettings>(block, name.Value)));
    }

    private void ReadTable(Text name, YamlValue block, int partition, TableOverrides overrides)
    {
        var usual = symbols.Tables.Get(name).FromFile(name);
        TableZones ZonesOf(Text level) => TableZones.Of(symbols.Levels.Get(level), () => grid.Domain);
        var own = TableReader.Read(name.Value, SettingsBinder.Bind<TableSettings>(block, name.Value), ZonesOf, workspace, problems);
        var admitted = overrides.Admit(usual, partition, own);
        _tables.TryAdd(name.Value, []);
        _tables[name.Value].Add((partition, admitted));
    }
}
