using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Aggregate;

internal enum Statistic
{
    Sum,
    Mean,
}

internal sealed record AggregateSettings : Settings
{
    public required Text Layer { get; init; }

    public Text? Zones { get; init; }

    /// <summary>Another grid, whose cells take the place of zones.</summary>
    public GridSettings? Grid { get; init; }

    public Statistic Statistic { get; init; }

    /// <summary>The unit that the result is to be in.</summary>
    public Text? Unit { get; init; }

    /// <summary>The layer's fields as they are summed or averaged.</summary>
    internal Field[] FieldsOf(KeyedExpression layer, KeySpace keys, StepContext context)
    {
        var input = new StepInput("layer", Layer, new Takes(Statistic == Statistic.Sum ? Use.Sum : Use.Mean));
        return context.Conform(input, context.Declare(Layer, Unit, layer.ForAll(keys)));
    }
}
