using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Reports;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Pipelines;

/// <summary>The top of a pipeline file. Its parts are bound one by one, so that a slip in one hides none in another.</summary>
internal sealed record PipelineSettings : Settings
{
    public int Version { get; init; } = 1;

    public Text? Title { get; init; }

    /// <summary>The folder that the paths of inputs start from.</summary>
    public Text? Data { get; init; }

    /// <summary>The zone level whose zones are run, stored and resumed one by one.</summary>
    public Text? Partition { get; init; }

    public Entries<OverrideSettings> Overrides { get; init; } = [];

    [Holds(typeof(GridSettings))]
    public YamlValue? Grid { get; init; }

    [Holds(typeof(ZoneSettings))]
    public Entries<YamlValue> Zones { get; init; } = [];

    [Holds(typeof(LayerSettings))]
    public Entries<YamlValue> Layers { get; init; } = [];

    [Holds(typeof(TableSettings))]
    public Entries<YamlValue> Tables { get; init; } = [];

    public Entries<Text[]>? Keys { get; init; }

    [Holds(typeof(Step))]
    public required Entries<YamlValue> Steps { get; init; } = [];

    public OutputSettings Output { get; init; } = new();
}

internal sealed record OutputSettings : Settings
{
    public Text? Directory { get; init; }

    /// <summary>Whether report.html is written.</summary>
    public bool Report { get; init; } = true;

    public OutputFormat[] Formats { get; init; } = [OutputFormat.Geotiff, OutputFormat.Parquet];
}

/// <summary>One partition's entry under <c>overrides</c>.</summary>
internal sealed record OverrideSettings : Settings
{
    [Holds(typeof(LayerSettings))]
    public Entries<YamlValue> Layers { get; init; } = [];

    [Holds(typeof(TableSettings))]
    public Entries<YamlValue> Tables { get; init; } = [];
}
