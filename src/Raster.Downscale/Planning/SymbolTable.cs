using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>One partition's own version of a layer.</summary>
internal sealed record LayerOverride(string Name, int Partition, YamlValue Block, LayerSettings Settings);

/// <summary>Everything that a pipeline names. The planner fills it in, and steps see it only through a <see cref="StepContext"/>.</summary>
internal sealed class SymbolTable
{
    public Registry<ZoneLevel> Levels { get; } = new("zone level");

    /// <summary>The tables of files, and those that steps make.</summary>
    public Registry<Table> Tables { get; } = new("table");

    public Registry<LayerSettings> Layers { get; } = new("layer");

    public Registry<LayerResult> Results { get; } = new("result");

    public List<LayerOverride> LayerOverrides { get; } = [];

    /// <summary>The steps whose maps are on another grid, and are only written.</summary>
    public HashSet<string> Exports { get; } = [];

    /// <summary>The steps not yet planned, the current one first.</summary>
    public List<string> StepsToCome { get; } = [];

    /// <summary>The keys that earlier steps were told are time.</summary>
    public HashSet<string> TimeKeys { get; } = [];

    /// <summary>Key values for expressions that have none of their own: the pipeline's <c>keys</c>, then earlier steps' totals.</summary>
    public List<KeySource> KeySources { get; } = [];

    /// <summary>The error for a name in an expression that stands for nothing.</summary>
    public PipelineException Unknown(Text name)
    {
        var step = name.Value.Split('.')[0];
        if (StepsToCome.Contains(step))
            return name.Location.Error($"The step '{step}' has not run yet where this is needed. A step can use only the steps above it.");
        if (Exports.Contains(step))
            return name.Location.Error($"The maps of the step '{step}' are on another grid, so later steps cannot use them.");

        // A broken step has no side results, and has been reported already.
        if (Results.Contains(step))
            Results.Get(name with { Value = step });

        var known = Layers.Names.Concat(Results.Names).Concat(Tables.Names).Concat(FieldFactory.BuiltInNames).Distinct();
        return name.Location.Error(
            $"There is no layer, table or earlier result called '{name}'. {Words.Suggest(name.Value, known, "names")}"
        );
    }
}
