using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>The raster files of a run, as fields.</summary>
internal sealed class RasterLayers(Domain domain, FieldFactory fields, TileCache cache, Workspace workspace)
{
    private const double BorderShareWorthANote = 0.01;

    private readonly Dictionary<SourceLayout, Regridder> _regridders = [];
    private readonly Dictionary<Field, RasterSource> _sources = [];
    private readonly Dictionary<Field, double[]> _shares = [];

    public Field FieldOf(string name, LayerSettings settings, Text path) => fields.Once((settings.Location, name, path.Value), [], () =>
        {
            var file = workspace.Keep(
                workspace.Files.OpenRaster(path, tile => new RasterFile(
                    tile,
                    settings.Band ?? 1,
                    settings.Variable,
                    settings.Crs,
                    fallback: workspace.Plane
                ))
            );
            if (settings.Band is null && file.First.Bands > 1)
            {
                workspace.Notes.Add(
                    $"layer {name}",
                    $"{file.File.Name} has {file.First.Bands} bands, and the first was read. Choose another with 'band'."
                );
            }

            if (settings.Scale is not null && file.First.Scale != 1)
            {
                workspace.Notes.Add(
                    $"layer {name}",
                    $"'scale' was applied on top of the file's own scale of {Words.Value(file.First.Scale)}."
                );
            }

            var source = new RasterSource(name, settings, file, RegridderFor(file), domain.Footprint);
            var field = new CellField(cache, tile => source.Regrid(tile, null))
            {
                SizePower = settings.Kind == LayerKind.Count ? 1 : 0,
                IsCategory = settings.Kind == LayerKind.Class,
            };
            _sources[field] = source;
            return field;
        });

    /// <summary>Reads each raster that has not been read yet wherever the zones need it, and throws what is wrong with any.</summary>
    public void ReadAll()
    {
        var (problems, tiles) = (new ProblemList(), domain.Footprint.Tiles);
        foreach (var source in _sources.Values.Distinct())
        {
            var unread = tiles.Except(source.Findings.Keys.Select(key => key.Tile)).ToList();
            problems.Try(() => workspace.Workers.For(unread.Count, index => source.Regrid(unread[index], null)));
        }
        problems.ThrowIfAny();
    }

    /// <summary>
    /// Reads the rasters among some fields in those of the tiles where they have not been read, so that the findings are
    /// whole.
    /// </summary>
    public void ReadRest(IEnumerable<(Field Field, Tile Tile)> wanted)
    {
        var unread = wanted
            .Distinct()
            .Where(read =>
                _sources.TryGetValue(read.Field, out var source) && !source.HasRead(read.Tile, _shares.GetValueOrDefault(read.Field))
            )
            .ToList();

        // A partition that meets a bad value has failed, and says so itself.
        workspace.Workers.For(unread.Count, index =>
            new ProblemList().Try(() =>
                _sources[unread[index].Field].Regrid(unread[index].Tile, _shares.GetValueOrDefault(unread[index].Field))
            )
        );
    }

    /// <summary>The share of each cell that these classes of a raster cover; null if the field is not a raster.</summary>
    public Field? ShareOf(Field raster, double[] classes)
    {
        if (raster is OverriddenField versions)
            return versions.With(version => ShareOf(version, classes));
        if (_shares.ContainsKey(raster) || !_sources.TryGetValue(raster, out var source))
            return null;
        var description = ("share", string.Join(' ', classes.Order().Select(BitConverter.DoubleToInt64Bits)));
        var share = fields.Once(description, [raster], () => new CellField(cache, tile => source.Regrid(tile, classes)));
        _sources[share] = source;
        _shares[share] = classes;
        return share;
    }

    /// <summary>Whether a field is a raster whose kind was not stated, and whose values were not recoded.</summary>
    public bool IsPlainValues(Field field) => !_shares.ContainsKey(field) && _sources.TryGetValue(field, out var source) && source.IsPlain;

    /// <summary>The files behind these fields that have been read and had no value under any zone.</summary>
    public IEnumerable<string> EmptyFilesBehind(IEnumerable<Field> fields) =>
        fields
            .Distinct()
            .SelectMany(field => field.Parts())
            .Select(_sources.GetValueOrDefault)
            .OfType<RasterSource>()
            .Where(IsEmpty)
            .Select(source => source.FileName)
            .Distinct();

    /// <summary>Notes what reading the rasters has shown. Call when all tiles have been read.</summary>
    public void NoteFindings()
    {
        foreach (var layer in _sources.Values.Distinct().GroupBy(source => source.Layer))
        {
            void Note(string note) => workspace.Notes.Add($"layer {layer.Key}", note);
            void Warn(string warning) => workspace.Notes.Warn($"layer {layer.Key}", warning);
            if (layer.Where(IsEmpty).Select(source => source.FileName).ToList() is { Count: > 0 } empty)
                Warn($"there is no value under the zones in {Words.List(empty, 3)}. Check the CRS and the extent.");
            if (layer.SelectMany(source => source.Unlisted.Keys).Distinct().Order().Select(Words.Value).ToList() is { Count: > 0 } codes)
                Note($"values that 'recode' does not list became missing: {Words.List(codes)}.");

            var readings = layer
                .SelectMany(source =>
                    source
                        .Findings.OrderBy(tile => (tile.Key.Tile.Down, tile.Key.Tile.Across))
                        .GroupBy(tile => tile.Key.Classes, tile => tile.Value)
                        .Select(tiles =>
                            (Classes: tiles.Key, Amount: tiles.Sum(tile => tile.Amount), Outside: tiles.Sum(tile => tile.Outside))
                        )
                )
                .ToList();
            foreach (
                var classes in readings
                    .Where(reading => reading.Classes.Length > 0 && reading.Amount == 0)
                    .Select(reading => reading.Classes)
                    .Order(StringComparer.Ordinal)
            )
            {
                Note($"no pixel under the zones has the class {classes}, so that share is 0.");
            }

            if (
                readings.Where(reading => reading.Amount > 0).Select(reading => reading.Outside / reading.Amount).DefaultIfEmpty(0).Max()
                is > BorderShareWorthANote
                    and var outside
            )
            {
                Note(
                    $"{Words.Percent(outside)} of what it has in the zones' cells falls to the parts of border cells outside them. "
                        + "If it has nothing out there, as at a coast or in a clipped file, set clipped: true to keep that inside."
                );
            }
        }
    }

    private static bool IsEmpty(RasterSource source) => !source.Findings.IsEmpty && !source.Findings.Values.Any(tile => tile.HasValues);

    private Regridder RegridderFor(RasterBand file)
    {
        if (!_regridders.TryGetValue(file.Layout, out var regridder))
        {
            var toSource = workspace.Projections.Between(domain.Grid.Crs, file.Layout.Crs, file.File.NamedAt);
            _regridders[file.Layout] = regridder = new Regridder(domain.Grid, file.Layout, toSource, domain.Footprint, cache);
        }
        return regridder;
    }
}
