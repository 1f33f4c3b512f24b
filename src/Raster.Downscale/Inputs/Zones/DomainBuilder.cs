using NetTopologySuite.Geometries;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>Lays the grid over the zones, and cuts each level into pieces.</summary>
internal static class DomainBuilder
{
    public const double MostCoveredCells = 250e6;

    /// <summary>Registers the levels. With no zones, the whole grid is the one zone.</summary>
    public static Domain Build(
        GridLayout layout,
        Registry<ZoneFile> files,
        Registry<ZoneLevel> levels,
        Workspace workspace,
        ProblemList problems
    )
    {
        var projected = files.Sound.Select(file => file.In(layout.Crs, workspace)).ToList();
        var grid = layout.Cover(projected.Aggregate(new Envelope(), (box, file) => box.ExpandedBy(file.Extent)), workspace.Notes);
        var builder = new LevelBuilder(grid, layout.Location, projected, levels, workspace);
        foreach (var file in projected)
            problems.Try(() => builder.Build(file.Name));
        if (!files.Names.Any())
            levels.Set("grid", builder.WholeGrid());

        var first = levels.Sound.FirstOrDefault(level => level.Parent is null) ?? throw PipelineException.AlreadyReported();
        var measures = new CellMeasures(grid, workspace.Projections.Between(grid.Crs, Projections.LonLatOf(grid.Crs), layout.Location));
        return new Domain(grid, measures, new Footprint([.. levels.Sound.Select(level => level.Pieces)]), first);
    }

    private sealed class LevelBuilder(
        Grid grid,
        SourceLocation gridLocation,
        List<ZoneFile> files,
        Registry<ZoneLevel> levels,
        Workspace workspace
    )
    {
        private readonly HashSet<string> _started = [];
        private readonly Stack<string> _open = [];

        private Envelope GridBox => ShapeProjection.CellsOnce(grid);

        public ZoneLevel WholeGrid() => new("grid", "the grid", ["all"], ["all"], Cut([Shapes.Box(GridBox)]));

        /// <summary>Builds a level once, after the one that it is within.</summary>
        public void Build(string name)
        {
            if (files.Find(file => file.Name == name) is not { } file || !_started.Add(name))
                return;
            _open.Push(name);
            try
            {
                levels.Set(name, Build(file, ParentLevel(file.Settings)));
            }
            finally
            {
                _open.Pop();
            }
        }

        private ZoneLevel? ParentLevel(ZoneSettings settings)
        {
            if (settings.Within is not { } within)
            {
                return settings.Parent.Length == 0
                    ? null
                    : throw settings.LocationOf("parent").Error("'parent' needs 'within', to say which level it refers to.");
            }

            if (_open.Contains(within.Value))
                throw within.Location.Error($"The level '{within}' would lie within itself. The coarsest level takes no 'within'.");
            Build(within.Value);
            return levels.Get(within);
        }

        private ZoneLevel Build(ZoneFile file, ZoneLevel? parent)
        {
            var pieces = Cut(workspace.Workers.Map(file.Zones.Length, zone => ShapeProjection.InCells(file.Zones[zone].Shape, grid)));
            if (pieces.Tiles.Length == 0)
                throw file.File.Error("lies wholly outside the grid. Check its CRS, and the grid's 'bounds' or 'like'.");
            var byOverlap = parent is null ? [] : Nesting.ByLargestOverlap(pieces, parent.Pieces, workspace.Workers);
            var level = new ZoneLevel(
                file.Name,
                file.File.Name,
                [.. file.Zones.Select(zone => zone.Id)],
                [.. file.Zones.Select(zone => zone.Label)],
                pieces
            )
            {
                FileIds = file.Ids,
                Parent = parent,
                ParentOf = parent is null || file.Settings.Parent.Length == 0 ? byOverlap : ParentsByColumn(file, parent),
                OffGrid =
                [
                    .. file.Zones.Select(
                        (zone, index) => 1 - (pieces.CellsInside[index] * grid.CellWidth * grid.CellHeight / zone.Shape.Area)
                    ),
                ],
            };

            void Note(string note) => workspace.Notes.Add($"zones {file.Name}", note);
            if (level.Worst(level.OffGrid) is { } offGrid)
            {
                workspace.Notes.Warn(
                    $"zones {file.Name}",
                    $"the grid leaves out part of {offGrid}. "
                        + "A total is placed whole in the part on the grid, and sums cover only that part."
                );
            }

            if (pieces.CellsShared / pieces.CellsInside.Sum() is > 1e-4 and var shared)
                Note($"they overlap on {Words.Percent(shared)} of their land, which they share so that none is counted twice.");
            var orphans = level
                .ParentOf.Index()
                .Where(zone => zone.Item == Nesting.NoParent && pieces.Zones[zone.Index].Count > 0)
                .ToList();
            if (orphans.Count > 0)
                Note($"no {parent!.Name} holds {Words.List(orphans.Select(zone => level.Labels[zone.Index]))}.");
            var strays = level
                .ParentOf.Index()
                .Where(zone => zone.Item != Nesting.NoParent && zone.Item != byOverlap[zone.Index] && pieces.Zones[zone.Index].Count > 0)
                .ToList();
            if (strays.Count > 0)
            {
                Note(
                    $"these lie mostly outside the {parent!.Name} that '{ParentColumns(file)}' names: "
                        + $"{Words.List(strays.Select(zone => level.Labels[zone.Index]))}."
                );
            }

            return level;
        }

        private Pieces Cut(MultiPolygon[] shapes)
        {
            var cells = shapes.Sum(shape => Math.Min(shape.Area, shape.EnvelopeInternal.Intersection(GridBox).Area));
            return cells <= MostCoveredCells
                ? new Pieces(grid, shapes, workspace.Workers)
                : throw gridLocation.Error(
                    $"The zones would cover {Words.Number(cells)} cells of about {Words.Number(grid.CellMetres)} m; the limit is "
                        + $"{Words.Number(MostCoveredCells)}. Choose larger cells, or fewer zones with 'where'."
                );
        }

        private static string ParentColumns(ZoneFile file) => string.Join(" and ", file.Settings.Parent.AsEnumerable());

        private int[] ParentsByColumn(ZoneFile file, ZoneLevel parent)
        {
            string[][] named = [.. file.Zones.Select(zone => zone.ParentId).DistinctBy(IdSet.Join)];
            var headings = Array.ConvertAll(file.Settings.Parent, column => column.Value);
            var match = new IdMatch(new IdSet(headings, named, Array.ConvertAll(named, _ => Array.Empty<string>())), parent.FileIds);
            match.Notes.ForEach(note => workspace.Notes.Add($"zones {file.Name}", $"in 'parent', {note}"));
            var parentOf = named
                .Zip(match.ZoneOf)
                .ToDictionary(pair => IdSet.Join(pair.First), pair => Math.Max(pair.Second, Nesting.NoParent));
            var found = Array.ConvertAll(file.Zones, zone => parentOf[IdSet.Join(zone.ParentId)]);
            var unknown = parentOf.Where(pair => pair.Value < 0).Select(pair => $"'{pair.Key}'").ToList();

            // Where the parents were filtered, the other parents' children are expected.
            var parentSettings = files.Find(other => other.Name == parent.Name)!.Settings;
            var filtered = (parentSettings.Where ?? parentSettings.Except) is not null;
            return unknown.Count == 0 || (filtered && found.Any(index => index >= 0))
                ? found
                : throw file
                    .Settings.LocationOf("parent")
                    .Error(
                        $"The column '{ParentColumns(file)}' of {file.File.Name} holds ids that no {parent.Name} has: "
                            + $"{Words.List(unknown)}. Correct them, or leave out 'parent' to nest by largest overlap."
                    );
        }
    }
}
