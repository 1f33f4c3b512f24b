using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Steps;

/// <summary>A verb with its settings. Its constructor looks everything up and declares its results, and reads no tile.</summary>
internal abstract class Step(string name, Catalog catalog)
{
    public string Name => name;

    /// <summary>The layers that it makes, which later steps may use.</summary>
    public List<LayerResult> Layers { get; } = [];

    /// <summary>Layers on another grid, which are only written.</summary>
    public List<LayerResult> Exports { get; } = [];

    /// <summary>The tables by zone that it makes, which later steps may use.</summary>
    public List<Table> Tables { get; } = [];

    /// <summary>Tables of any other shape, which are only written.</summary>
    public List<Sheet> Sheets { get; } = [];

    protected Catalog Catalog => catalog;

    protected Workers Workers => catalog.Workspace.Workers;

    /// <summary>Looks for what would stop <see cref="Run"/>, as far as that can be told without earlier steps' results.</summary>
    public abstract StepReport Check();

    public abstract StepReport Run();

    protected void Note(string note) => catalog.Workspace.Notes.Add($"step {name}", note);
}

/// <summary>A table that is written as it stands. Its rows are filled in when its step runs.</summary>
internal sealed record Sheet(string Name, string[] Header)
{
    public List<OutputRow> Rows { get; } = [];
}

/// <summary>What a step has to say when it is done: lines for the summary, the first of them its headline, and its zones.</summary>
internal sealed record StepReport(IReadOnlyList<string> Summary, IReadOnlyList<ZoneOutcome> Zones)
{
    public static StepReport Nothing { get; } = new([], []);
}
