using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Inputs;

/// <summary>What every part of one run shares: its files, threads, notes and open handles.</summary>
internal sealed class Workspace(string dataFolder, Workers workers, long memory, IProgress<RunProgress>? progress) : IDisposable
{
    private readonly List<IDisposable> _open = [];

    public InputFiles Files => field ??= new(dataFolder, Notes);

    public Workers Workers => workers;

    public ProgressReporter Progress { get; } = new(workers, progress);

    public Notes Notes { get; } = new();

    public MemoryBudget Memory { get; } = new(memory, workers);

    public Projections Projections { get; } = new();

    /// <summary>What stands in for a missing CRS; null unless neither the points nor the grid have one.</summary>
    public Crs? Plane { get; set; }

    /// <summary>Keeps something open until the run ends.</summary>
    public T Keep<T>(T resource)
        where T : IDisposable
    {
        _open.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        _open.ForEach(resource => resource.Dispose());
        Projections.Dispose();
        Memory.Dispose();
    }
}
