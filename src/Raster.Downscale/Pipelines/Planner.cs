using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Formats.Tables;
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

/// <summary>Turns settings into steps that are ready to run. It goes on past a problem, so as to find all that it can.</summary>
internal sealed class Planner(PipelineSettings settings, Catalog catalog, ProblemList problems)
{
    private Workspace Workspace => catalog.Workspace;

    /// <summary>The steps that are sound. Whatever is not has been added to the problems.</summary>
    public List<Step> Plan()
    {
        Workspace.Progress.Begin("reading zones");
        ReadZonesAndGrid();

        Workspace.Progress.Begin("reading tables and layers");
        foreach (var (name, block) in settings.Tables)
        {
            catalog.Tables.Set(
                name.Value,
                problems.Try(() =>
                    TableReader.Read(name.Value, SettingsBinder.Bind<TableSettings>(block, name.Value), catalog.Levels, Workspace, problems)
                )
            );
        }

        foreach (var (name, block) in settings.Layers)
        {
            if (!Parser.IsName(name.Value))
            {
                problems.Add(
                    name.Location,
                    $"An expression cannot refer to a layer called '{name}'. Use letters, digits and _, starting with a letter."
                );
            }

            catalog.Layers.Set(name.Value, problems.Try(() => SettingsBinder.Bind<LayerSettings>(block, name.Value)));
        }
        new OverrideReader(settings, catalog, problems).Read();
        catalog.KeySources.AddRange(KeySource.Listed(settings.Keys, KeyOrigin.PipelineKeys));

        var steps = PlanSteps();
        catalog.Uses = new StepUses(null);
        CheckUnusedLayers();
        catalog.ReportUnusedCases(problems);
        return steps;
    }

    private void ReadZonesAndGrid()
    {
        var files = new Registry<ZoneFile>("zone level");
        foreach (var (name, level) in settings.Zones)
        {
            files.Set(
                name.Value,
                problems.Try(() => ZoneFile.Read(name.Value, SettingsBinder.Bind<ZoneSettings>(level, name.Value), Workspace))
            );
            catalog.Levels.Set(name.Value, null);
        }

        if (
            settings.Zones.Count == 0
            && (settings.Grid as YamlMap)?["crs"] is null
            && settings.Tables.Exists(table => table.Value is YamlMap points && points["x"] is not null && points["crs"] is null)
        )
        {
            Workspace.Plane = Crs.Plane;
        }
        if (settings.Grid is not { } block)
        {
            // Tables alone need no grid, but polygons are cut on one.
            catalog.NoGridAt = settings.Location;
            problems.Try(() => settings.Zones.Count > 0 ? catalog.Domain : null);
            return;
        }

        problems.Try(() =>
        {
            var first = settings.Zones.Select(zones => zones.Name).FirstOrDefault();
            var layout = new GridLayout(
                SettingsBinder.Bind<GridSettings>(block, "grid"),
                () => first is null ? null : files.Get(first).Crs,
                Workspace
            );
            Workspace.Plane = layout.Crs == Crs.Plane ? Crs.Plane : null;
            if (files.AnyBroken && !files.Sound.Any())
                throw PipelineException.AlreadyReported();
            catalog.Settle(Domain.Build(layout, files, catalog.Levels, Workspace, problems));
        });
    }

    private List<Step> PlanSteps()
    {
        if (settings.Given.ContainsKey("steps") && settings.Steps.Count == 0 && !problems.Any)
            problems.Add(settings.LocationOf("steps"), "'steps' is empty, so there is nothing to do.");
        catalog.StepsToCome.AddRange(settings.Steps.Select(step => step.Name.Value));
        var (steps, names) = (new List<Step>(), new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        foreach (var (name, block) in settings.Steps)
        {
            if (!OutputNames.IsStepName(name.Value) || !names.Add(name.Value))
            {
                problems.Add(
                    name.Location,
                    $"'{name}' cannot name a step's files. "
                        + "Use letters, digits and _, and let it differ from the other steps by more than case."
                );
            }

            catalog.Uses = new StepUses(block) { TimeKeys = [.. catalog.TimeKeys.Order(StringComparer.Ordinal)] };
            var step = problems.Try(() => Verbs.Plan(name, block, catalog));
            catalog.StepsToCome.RemoveAt(0);
            if (step is null)
            {
                // It may have made either kind of result.
                catalog.Results.Set(name.Value, null);
                if (!catalog.Tables.Contains(name.Value))
                    catalog.Tables.Set(name.Value, null);
                continue;
            }

            steps.Add(step);
            RefuseFinerFigures(step, name.Location);
            step.Exports.ForEach(layer => RefuseReservedKeys(layer, name.Location));
            step.Layers.ForEach(layer => Register(layer, name.Location));
            foreach (var table in step.Tables)
            {
                if (catalog.Tables.Contains(table.Name))
                {
                    problems.Add(
                        name.Location,
                        $"This step makes a table, and there is a table called '{table.Name}' already. Rename one of them."
                    );
                }

                catalog.Tables.Set(table.Name, table);
            }
        }
        return steps;
    }

    /// <summary>Only totals can be summed up from smaller zones; a price or a share cannot.</summary>
    private void RefuseFinerFigures(Step step, SourceLocation location)
    {
        foreach (var (table, uses) in step.Uses.Tables.Where(table => table.Finer is not null).CountBy(table => table.Name))
        {
            if (uses > step.Uses.Nested.Count(nested => nested.Name == table))
            {
                problems.Add(
                    location,
                    $"An override gives '{table}' for smaller zones, so it can serve only as the 'totals' or 'production' of an "
                        + "allocate step. Declare a second table for this use."
                );
            }
        }
    }

    private void Register(LayerResult layer, SourceLocation location)
    {
        RefuseReservedKeys(layer, location);
        layer.Memory = Workspace.Memory;
        catalog.Results.Set(layer.Name, layer);
    }

    private void RefuseReservedKeys(LayerResult layer, SourceLocation location)
    {
        if (
            layer.Keys.Names.FirstOrDefault(key => PieceParquetWriter.FixedColumns.Contains(key, StringComparer.OrdinalIgnoreCase)) is
            { } reserved
        )
        {
            problems.Add(location, $"A key cannot be called '{reserved}', since the outputs have a column of that name. Rename it.");
        }
    }

    /// <summary>A slip in a layer is an error even if nothing uses the layer yet.</summary>
    private void CheckUnusedLayers()
    {
        var unused = settings.Layers.Select(layer => layer.Name).Where(name => !catalog.UsedLayers.Contains(name.Value)).ToList();
        if (unused.Count > 0)
            Workspace.Notes.Add("layers", $"no step uses {Words.List(unused.Select(name => name.Value))}.");
        var scope = new Scope(catalog);
        foreach (var name in unused)
            problems.Try(() => scope.Layer(name));
    }
}
