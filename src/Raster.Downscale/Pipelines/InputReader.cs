using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>Reads a pipeline's zones, grid, tables and layers into the symbol table. It goes on past a problem.</summary>
internal sealed class InputReader(
    PipelineSettings settings,
    SymbolTable symbols,
    GridContext grid,
    Workspace workspace,
    ProblemList problems
)
{
    public void Read()
    {
        if (settings.Output.Formats.Contains(OutputFormat.Netcdf))
            problems.Try(() => GdalLibrary.RequireNetCdf(settings.Output.LocationOf("formats")));

        workspace.Progress.Begin("reading zones");
        LayGrid(ReadZones());

        workspace.Progress.Begin("reading tables and layers");
        foreach (var (name, block) in settings.Tables)
            symbols.Tables.Set(name.Value, problems.Try(() => ReadTable(name.Value, block)));
        foreach (var (name, block) in settings.Layers)
            ReadLayer(name, block);

        new OverrideReader(settings, symbols, grid, workspace, problems).Read();
        var amounts = settings.Steps.SelectMany(step => Verbs.AmountsNamedBy(step.Value)).ToHashSet();
        foreach (var table in symbols.Tables.Sound)
        {
            var block = settings.Tables.Find(entry => entry.Name.Value == table.Name).Value as YamlMap;
            table.InferKind(isUsedAsAmounts: amounts.Contains(table.Name), hasKind: block?["kind"] is not null, Note);

            void Note(string note) => workspace.Notes.Add($"table {table.Name}", note);
        }

        symbols.KeySources.AddRange(KeySource.Listed(settings.Keys, KeyOrigin.PipelineKeys));
    }

    private Registry<ZoneFile> ReadZones()
    {
        var files = new Registry<ZoneFile>("zone level");
        foreach (var (name, block) in settings.Zones)
        {
            var file = problems.Try(() => ZoneFile.Read(name.Value, SettingsBinder.Bind<ZoneSettings>(block, name.Value), workspace));
            files.Set(name.Value, file);
            symbols.Levels.Set(name.Value, null);
        }
        return files;
    }

    private void LayGrid(Registry<ZoneFile> files)
    {
        var hasCrs = settings.Zones.Count > 0 || (settings.Grid as YamlMap)?["crs"] is not null;
        if (!hasCrs && settings.Tables.Exists(table => IsPointsWithoutCrs(table.Value)))
            workspace.Plane = Crs.Plane;

        if (settings.Grid is { } block)
        {
            problems.Try(() => LayGrid(SettingsBinder.Bind<GridSettings>(block, "grid"), files));
            return;
        }

        // Tables alone need no grid, but polygons are cut on one.
        grid.MissingAt = settings.Location;
        if (settings.Zones.Count > 0)
            problems.Try(() => grid.Domain);
    }

    private void LayGrid(GridSettings gridSettings, Registry<ZoneFile> files)
    {
        var first = settings.Zones.Select(zones => zones.Name).FirstOrDefault();
        var layout = new GridLayout(gridSettings, () => first is null ? null : files.Get(first).Crs, workspace);
        workspace.Plane = layout.Crs == Crs.Plane ? Crs.Plane : null;
        if (files.AnyBroken && !files.Sound.Any())
            throw PipelineException.AlreadyReported();
        grid.Open(DomainBuilder.Build(layout, files, symbols.Levels, workspace, problems), workspace);
    }

    private static bool IsPointsWithoutCrs(YamlValue table) => table is YamlMap keys && keys["x"] is not null && keys["crs"] is null;

    private Table ReadTable(string name, YamlValue block) =>
        TableReader.Read(name, SettingsBinder.Bind<TableSettings>(block, name), ZonesOf, workspace, problems);

    private TableZones ZonesOf(Text level) => TableZones.Of(symbols.Levels.Get(level), () => grid.Domain);

    private void ReadLayer(Text name, YamlValue block)
    {
        if (!Parser.IsName(name.Value))
        {
            problems.Add(
                name.Location,
                $"An expression cannot refer to a layer called '{name}'. Use letters, digits and _, starting with a letter."
            );
        }
        symbols.Layers.Set(name.Value, problems.Try(() => SettingsBinder.Bind<LayerSettings>(block, name.Value)));
    }
}
