using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Model;

namespace Raster.Downscale.Expressions.Binding;

/// <summary>Where a key's values may come from, the most binding first.</summary>
internal enum KeyOrigin
{
    /// <summary>A result in the expression, or the <c>keys</c> of one of its layers.</summary>
    Own,
    StepTotals,
    PipelineKeys,

    /// <summary>A table in the expression, which may well list more crops than were allocated.</summary>
    Table,
    EarlierTotals,
    Cases,
    AnyTable,
}

internal sealed record KeySource(KeyOrigin Origin, KeySpace Space)
{
    /// <summary>One source for each key under a <c>keys</c> setting.</summary>
    public static IEnumerable<KeySource> Listed(Entries<Text[]>? keys, KeyOrigin origin) =>
        (keys ?? []).Select(key => new KeySource(origin, new KeySpace([key.Name.Value], key.Value.Select(value => new[] { value.Value }))));
}
