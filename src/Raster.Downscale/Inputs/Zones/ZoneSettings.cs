using Raster.Downscale.Formats.Yaml;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>One level under <c>zones</c>.</summary>
internal sealed record ZoneSettings : Settings
{
    public required Text Path { get; init; }

    /// <summary>The column of ids, or the columns that together are one. A raster needs none, since its values are the ids.</summary>
    public Text[] Id { get; init; } = [];

    /// <summary>The values of a raster that are no zone, besides its own mark.</summary>
    public double[] Nodata { get; init; } = [];

    public Text? Band { get; init; }

    public Text? Variable { get; init; }

    /// <summary>A column of names to show beside the ids.</summary>
    public Text? Name { get; init; }

    public Text? Within { get; init; }

    public Text[] Parent { get; init; } = [];

    public Text? Layer { get; init; }

    public Entries<Text[]>? Where { get; init; }

    public Entries<Text[]>? Except { get; init; }

    public Text? Crs { get; init; }
}

/// <summary>The <c>grid</c> block.</summary>
internal sealed record GridSettings : Settings
{
    public Text? Crs { get; init; }

    public Text? Resolution { get; init; }

    public double[]? Bounds { get; init; }

    public Text? Like { get; init; }
}
