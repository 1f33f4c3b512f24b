using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Zones;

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

    internal string? WarningAbout(Field field) =>
        field.IsCategory ? $"'{Layer}' holds class codes, whose sum or mean means nothing. Use share(layer, code) for each class."
        : Statistic == Statistic.Sum && field is ResultField { IsAmount: false }
            ? $"'{Layer}' holds values such as yields or shares, not amounts, and their sum depends on the cells' size. "
                + $"Did you mean statistic: mean, or {Layer} * cell_area?"
        : null;
}
