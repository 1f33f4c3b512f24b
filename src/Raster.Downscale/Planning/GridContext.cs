using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;

namespace Raster.Downscale.Planning;

/// <summary>What exists once a pipeline has a grid. A pipeline of tables alone has none, and asking for it is then an error.</summary>
internal sealed class GridContext
{
    private Parts? _parts;

    /// <summary>Where to point if the pipeline gives no grid, and something turns out to need one.</summary>
    public SourceLocation? MissingAt { get; set; }

    /// <summary>False if the pipeline gives no grid, or one that could not be laid.</summary>
    public bool Exists => _parts is not null;

    public Domain Domain => Required.Domain;

    public FieldFactory Fields => Required.Fields;

    public RasterLayers Rasters => Required.Rasters;

    /// <summary>Null unless the pipeline is partitioned.</summary>
    public PartitionMap? Partitions { get; set; }

    private Parts Required => _parts ?? throw Absence();

    public void Open(Domain domain, Workspace workspace)
    {
        var cache = new TileCache(Math.Clamp(workspace.Memory.Bytes / 10, 32L << 20, 192L << 20));
        var fields = new FieldFactory(domain, cache, workspace.Workers, workspace.Notes);
        _parts = new Parts(domain, fields, new RasterLayers(domain, fields, cache, workspace));
    }

    private PipelineException Absence() =>
        MissingAt?.Error("The pipeline needs a 'grid', as in grid: {crs: EPSG:4326, resolution: 5 arcmin}.")
        ?? PipelineException.AlreadyReported();

    private sealed record Parts(Domain Domain, FieldFactory Fields, RasterLayers Rasters);
}
