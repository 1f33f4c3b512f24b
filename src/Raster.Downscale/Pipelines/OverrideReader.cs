using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Pipelines;

/// <summary>One partition's entry under <c>overrides</c>.</summary>
internal sealed record OverrideSettings : Settings
{
    [Holds(typeof(LayerSettings))]
    public Entries<YamlValue> Layers { get; init; } = [];

    [Holds(typeof(TableSettings))]
    public Entries<YamlValue> Tables { get; init; } = [];
}

/// <summary>Reads <c>partition</c> and <c>overrides</c>, once the zones, tables and layers are known.</summary>
internal sealed class OverrideReader(PipelineSettings settings, Catalog catalog, ProblemList problems)
{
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
        var map = catalog.Partitions = problems.Try(() =>
            new PartitionMap(catalog.Levels.Get(settings.Partition), catalog.Levels.Sound, catalog.Fields)
        );
        if (map is null)
            return;

        var (overrides, tables) = (new TableOverrides(map, catalog.Workspace), new OrderedDictionary<Text, List<(int, Table)>>());
        var seen = new HashSet<int>();
        foreach (var (id, own) in settings.Overrides)
        {
            var partition = map.Level.Index.Find(id.Value);
            if (partition < 0 || !seen.Add(partition))
            {
                problems.Add(
                    id.Location,
                    partition < 0
                        ? $"There is no {map.Level.Name} '{id}'. {Words.Suggest(id.Value, map.Level.Ids, "ids")}"
                        : $"'{id}' has an entry already. Join the two."
                );
                continue;
            }
            foreach (var (name, block) in own.Layers)
            {
                problems.Try(() =>
                {
                    catalog.Layers.Get(name);
                    catalog.LayerOverrides.Add((name.Value, partition, block, SettingsBinder.Bind<LayerSettings>(block, name.Value)));
                });
            }
            foreach (var (name, block) in own.Tables)
            {
                problems.Try(() =>
                {
                    var usual = catalog.TableFromFile(name);
                    var table = TableReader.Read(
                        name.Value,
                        SettingsBinder.Bind<TableSettings>(block, name.Value),
                        catalog.Levels,
                        catalog.Workspace,
                        problems
                    );
                    overrides.Admit(usual, partition, table);
                    var key = name with { Location = default };
                    tables.TryAdd(key, []);
                    tables[key].Add((partition, table));
                });
            }
        }
        foreach (var (name, own) in tables)
            catalog.Tables.Set(name.Value, overrides.Apply(catalog.Tables.Get(name), own));
    }
}
