using Raster.Downscale.Grids;

namespace Raster.Downscale.Model;

/// <summary>A level of zones, cut into pieces, and its ties to other levels.</summary>
internal sealed class ZoneLevel(string name, string source, string[] ids, string[] labels, Pieces pieces)
{
    // Smaller mismatches between sets of polygons are too common, and matter too little, to be worth a note.
    private const double ShareWorthANote = 0.001;

    private readonly Dictionary<Pieces, Overlay> _overlays = [];

    public string Name => name;

    /// <summary>The file, for messages.</summary>
    public string Source => source;

    public string[] Ids => ids;

    public string[] Labels => labels;

    public NameIndex Index { get; } = new(ids);

    /// <summary>The ids as the file has them, for matching tables to them.</summary>
    public IdSet FileIds
    {
        get => field ??= IdSet.Of(ids);
        init;
    }

    public int Count => ids.Length;

    /// <summary>The hectares of each piece's whole cell, by zone, once a sum has needed them. All sums share this one map.</summary>
    public double[][]? CellAreas { get; set; }

    public Pieces Pieces => pieces;

    public ZoneLevel? Parent { get; init; }

    /// <summary>Each zone's index in the parent level, or <see cref="Nesting.NoParent"/>.</summary>
    public int[] ParentOf { get; init; } = [];

    /// <summary>The share of each zone that lies beyond the grid's edges.</summary>
    public double[] OffGrid { get; init; } = new double[ids.Length];

    /// <summary>The coarsest level that this one is within, or else itself.</summary>
    public ZoneLevel Top => Parent?.Top ?? this;

    /// <summary>This level, and then those that it is within.</summary>
    public IEnumerable<ZoneLevel> Lineage => Parent is null ? [this] : Parent.Lineage.Prepend(this);

    /// <summary>Whether this is the other level, or within it.</summary>
    public bool IsIn(ZoneLevel other) => this == other || IsWithin(other);

    public bool IsWithin(ZoneLevel other) => Parent is not null && (Parent == other || Parent.IsWithin(other));

    /// <summary>Each zone's index in a level that this one is within.</summary>
    public int[] AncestorsIn(ZoneLevel other)
    {
        if (Parent == other)
            return ParentOf;
        var further = Parent!.AncestorsIn(other);
        return Array.ConvertAll(ParentOf, parent => parent == Nesting.NoParent ? parent : further[parent]);
    }

    /// <summary>One zone's index in a level that this one is in, or <see cref="Nesting.NoParent"/>.</summary>
    public int AncestorOf(int zone, ZoneLevel other) =>
        this == other || zone == Nesting.NoParent ? zone : Parent!.AncestorOf(ParentOf[zone], other);

    /// <summary>How this level's pieces are divided among another's. <see cref="Connect"/> must have been called.</summary>
    public Overlay OverlayOn(Pieces target) => _overlays[target];

    /// <summary>Gets ready to hand values to another level, and notes any land on which the two disagree.</summary>
    public void Connect(ZoneLevel target, Workers workers, Notes notes)
    {
        if (target == this || _overlays.ContainsKey(target.Pieces))
            return;
        var overlay = _overlays[target.Pieces] =
            target.IsWithin(this) ? Overlay.ParentsToChildren(Pieces, target.Pieces, target.AncestorsIn(this), workers)
            : IsWithin(target) ? Overlay.ChildrenToParents(Pieces, target.Pieces, AncestorsIn(target), workers)
            : Overlay.ByArea(Pieces, target.Pieces, workers);

        if (Worst(overlay.Slivers) is { } slivers)
        {
            notes.Add(
                $"zones {target.Name}",
                $"they leave gaps in {slivers}. What lies there is counted in the nearest zone of the same {Name}."
            );
        }

        if (Worst(overlay.LeftOut) is { } leftOut)
        {
            notes.Add(
                $"zones {target.Name}",
                $"they do not cover all of {leftOut}. What lies there is in no result by {target.Name}."
            );
        }
    }

    /// <summary>Lists the zones in which a share is worth a note, the largest first; null if there is none.</summary>
    public string? Worst(double[] shares, double above = ShareWorthANote)
    {
        var zones = Enumerable.Range(0, Count).Where(zone => shares[zone] > above).OrderByDescending(zone => shares[zone]).ToList();
        return zones.Count == 0 ? null : $"{Name} {Words.List(zones.Select(zone => $"{Labels[zone]}: {Words.Percent(shares[zone])}"), 5)}";
    }
}
