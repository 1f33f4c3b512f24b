using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>Turns settings into steps that are ready to run. It goes on past a problem, so as to find all that it can.</summary>
internal sealed class Planner(PipelineSettings settings, Workspace workspace, ProblemList problems)
{
    private readonly SymbolTable _symbols = new();
    private readonly GridContext _grid = new();

    // Those of broken steps too, whose layers are not unused.
    private readonly List<StepContext> _contexts = [];

    /// <summary>A step that is not sound is left out, and its problems are added to the list.</summary>
    public Plan Plan()
    {
        new InputReader(settings, _symbols, _grid, workspace, problems).Read();
        var steps = PlanSteps();
        if (_grid.Exists)
        {
            var used = steps.SelectMany(step => step.Dependencies.Levels).ToHashSet();
            _grid.Rasters.Outline.Settle([.. _symbols.Levels.Sound], used, _grid.Rasters.AnyClipped);
        }

        CheckUnusedLayers();
        foreach (var cases in _contexts.SelectMany(context => context.Cases))
            cases.ReportUnused(_symbols.Tables.Sound, problems, workspace.Notes);
        return new Plan(steps, _symbols, _grid);
    }

    private List<Step> PlanSteps()
    {
        if (settings.Given.ContainsKey("steps") && settings.Steps.Count == 0 && !problems.Any)
            problems.Add(settings.LocationOf("steps"), "'steps' is empty, so there is nothing to do.");

        _symbols.StepsToCome.AddRange(settings.Steps.Select(step => step.Name.Value));
        var steps = new List<Step>();
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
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

            var context = NewContext($"step {name}", block);
            var step = problems.Try(() => Verbs.Plan(name, block, context));
            context.Close(step?.Span?[^1]);
            _symbols.StepsToCome.RemoveAt(0);
            if (step is null)
            {
                RegisterBroken(name.Value);
                continue;
            }

            steps.Add(step);
            RefuseFinerFigures(context, name.Location);
            Register(step, name.Location);
        }
        return steps;
    }

    private StepContext NewContext(string subject, YamlValue? block)
    {
        var context = new StepContext(subject, _symbols, _grid, workspace, block);
        _contexts.Add(context);
        return context;
    }

    /// <summary>Only totals can be summed up from smaller zones; a price or a share cannot.</summary>
    private void RefuseFinerFigures(StepContext context, SourceLocation location)
    {
        foreach (var table in context.FinerTablesMisread())
        {
            problems.Add(
                location,
                $"An override gives '{table}' for smaller zones, so it can serve only as the 'totals' or 'production' of an "
                    + "allocate step. Declare a second table for this use."
            );
        }
    }

    /// <summary>It might have made a layer or a table.</summary>
    private void RegisterBroken(string step)
    {
        _symbols.Results.Set(step, null);
        if (!_symbols.Tables.Contains(step))
            _symbols.Tables.Set(step, null);
    }

    /// <summary>Makes what a step gives known to the steps below it.</summary>
    private void Register(Step step, SourceLocation location)
    {
        var provenance = step.Provenance;
        foreach (var layer in step.Exports)
        {
            RefuseReservedKeys(layer, location);
            _symbols.Exports.Add(step.Name);
        }
        foreach (var layer in step.Layers)
        {
            RefuseReservedKeys(layer, location);
            layer.Memory = workspace.Memory;
            layer.Provenance = provenance;
            _symbols.Results.Set(layer.Name, layer);
        }
        foreach (var table in step.Tables)
        {
            if (_symbols.Tables.Contains(table.Name))
                problems.Add(location, $"This step makes a table, and there is a table called '{table.Name}' already. Rename one of them.");
            table.Provenance = provenance;
            _symbols.Tables.Set(table.Name, table);
        }

        if (step.TotalsKeys is { } keys)
            _symbols.KeySources.Add(new KeySource(KeyOrigin.EarlierTotals, keys));
        if (step.TimeKey is { } time)
            _symbols.TimeKeys.Add(time);
    }

    private void RefuseReservedKeys(LayerResult layer, SourceLocation location)
    {
        var reserved = Array.Find(layer.Keys.Names, key => PieceParquetWriter.FixedColumns.Contains(key, StringComparer.OrdinalIgnoreCase));
        if (reserved is not null)
            problems.Add(location, $"A key cannot be called '{reserved}', since the outputs have a column of that name. Rename it.");
    }

    /// <summary>A slip in a layer is an error even if nothing uses the layer yet.</summary>
    private void CheckUnusedLayers()
    {
        var used = _contexts.SelectMany(context => context.Dependencies.Layers).Select(layer => layer.Name).ToHashSet();
        var unused = settings.Layers.Select(layer => layer.Name).Where(name => !used.Contains(name.Value)).ToList();
        if (unused.Count > 0)
            workspace.Notes.Add("layers", $"no step uses {Words.List(unused.Select(name => name.Value))}.");

        var scope = new Scope(NewContext("layers", null));
        foreach (var name in unused)
            problems.Try(() => scope.Layers.Bind(name));
    }
}
