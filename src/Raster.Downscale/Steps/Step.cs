using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>A verb with its settings. Its constructor looks everything up and declares its results, and reads no tile.</summary>
internal abstract class Step(string name, StepContext context)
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

    /// <summary>What the report plots of it, beyond its layers and tables.</summary>
    public virtual Exhibit? Exhibit => null;

    /// <summary>If the step handles each zone on its own: the levels that it works on, that of its outcomes first. Else null.</summary>
    public virtual ZoneLevel[]? Span => null;

    /// <summary>Whether it can be run while some partitions lack the results that it uses, and leaves out what they touch.</summary>
    public virtual bool CopesWithGaps => false;

    /// <summary>The keys of its totals or classes, from which later steps' layers may take their key values.</summary>
    public KeySpace? TotalsKeys { get; protected init; }

    /// <summary>A key that it was told is time, which later steps then solve year by year.</summary>
    public virtual string? TimeKey => null;

    /// <summary>All that it looked up while it was planned.</summary>
    public Dependencies Dependencies => context.Dependencies;

    /// <summary>That of its results.</summary>
    public virtual Provenance Provenance => Provenance.Of(Dependencies.Tables, Dependencies.Results);

    protected StepContext Context => context;

    protected Workers Workers => context.Workspace.Workers;

    /// <summary>Looks for what would stop <see cref="Run"/>, as far as that can be told without earlier steps' results.</summary>
    public abstract StepReport Check();

    /// <summary>Unless the step has a <see cref="Span"/>, the part is the whole. Several parts may be run at once.</summary>
    public abstract StepReport Run(Part part);

    /// <summary>The report on all parts, from the outcomes of their zones.</summary>
    public virtual StepReport Tally(List<ZoneOutcome> outcomes) => ZoneTally.OfRun(Span![0].Name, outcomes);

    protected void Note(string note) => context.Note(note);

    protected void Warn(string warning) => context.Warn(warning);
}

/// <summary>A table that is written as it stands. Its rows are filled in when its step runs.</summary>
internal sealed record Sheet(string Name, string[] Header)
{
    public List<OutputRow> Rows { get; } = [];

    /// <summary>False if it is only for the report.</summary>
    public bool IsWritten { get; init; } = true;
}

/// <summary>What a step has to say when it is done: lines for the summary, the first of them its headline, and its zones.</summary>
internal sealed record StepReport(IReadOnlyList<string> Summary, IReadOnlyList<ZoneOutcome> Zones)
{
    public static StepReport Nothing { get; } = new([], []);
}
