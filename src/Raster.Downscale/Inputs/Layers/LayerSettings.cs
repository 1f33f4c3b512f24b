using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>One layer under <c>layers</c>, or one of its cases: a raster, an expression, or cases.</summary>
internal sealed record LayerSettings : Settings
{
    private static readonly string[] RasterOnly = ["kind", "band", "variable", "crs", "nodata", "scale", "recode", "clipped"];

    public Text? Path { get; init; }

    [Shorthand]
    public Text? Expression { get; init; }

    public Text? By { get; init; }

    public Entries<LayerSettings>? Cases { get; init; }

    public Entries<Text[]>? Keys { get; init; }

    public LayerKind Kind { get; init; }

    /// <summary>Its number from 1, or its name or date. It may have keys in braces.</summary>
    public Text? Band { get; init; }

    public Text? Variable { get; init; }

    public Text? Crs { get; init; }

    public double[] Nodata { get; init; } = [];

    public double? Scale { get; init; }

    /// <summary>The unit of the values, after any scale.</summary>
    public Text? Unit { get; init; }

    public Entries<double>? Recode { get; init; }

    /// <summary>Whether the raster has nothing outside the zones, so that a border cell's amount all lies in its covered part.</summary>
    public bool Clipped { get; init; }

    public double? Missing { get; init; }

    /// <summary>Throws unless the keys given belong together.</summary>
    internal void CheckShape(string name)
    {
        if (new object?[] { Path, Expression, Cases }.Count(part => part is not null) != 1)
            throw Location.Error($"'{name}' needs exactly one of 'path', 'expression' and 'cases'.");
        if ((By is null) != (Cases is null))
        {
            throw Location.Error(
                $"In '{name}', 'by' and 'cases' go together: 'by' names the key, and 'cases' gives a layer for each value."
            );
        }
        if (Path is null && RasterOnly.FirstOrDefault(Given.ContainsKey) is { } key)
            throw LocationOf(key).Error($"'{key}' applies only to a raster file. Put it beside 'path'.");
    }
}
