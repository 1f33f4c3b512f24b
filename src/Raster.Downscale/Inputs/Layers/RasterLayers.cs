using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>The raster files of a run, as fields.</summary>
internal sealed class RasterLayers(Domain domain, FieldFactory fields, TileCache cache, Workspace workspace)
{
    private readonly Dictionary<SourceLayout, Regridder> _regridders = [];
    private readonly List<RasterSource> _sources = [];

    public ZoneOutline Outline { get; } = new(domain.Grid);

    public bool AnyClipped => _sources.Exists(source => source.IsClipped);

    /// <summary>The rasters that some fields are made of.</summary>
    public static IEnumerable<RasterSource> SourcesOf(IEnumerable<Field> fields) =>
        fields.Distinct().SelectMany(field => field.Parts()).OfType<RasterField>().Select(raster => raster.Source).Distinct();

    /// <summary>Cases of one layer that name the same file with the same settings share a field.</summary>
    public Field FieldOf(string name, LayerSettings settings, Text path, Text? band) =>
        fields.Once((name, YamlValue.Canonical(settings.Block), path.Value, band?.Value), [], () => Open(name, settings, path, band));

    /// <summary>The share of each cell that these classes of a raster cover; null if the field is not a raster.</summary>
    public Field? ShareOf(Field raster, double[] classes)
    {
        if (raster is OverriddenField versions)
            return versions.With(version => ShareOf(version, classes));
        if (raster is not RasterField { Classes: null, Source: var source })
            return null;

        var description = ("share", string.Join(' ', classes.Order().Select(BitConverter.DoubleToInt64Bits)));
        return fields.Once(description, [raster], () => new RasterField(source, classes, Outline, cache));
    }

    /// <summary>Reads each raster that has not been read yet wherever the zones need it, and throws what is wrong with any.</summary>
    public void ReadAll()
    {
        var problems = new ProblemList();
        foreach (var source in _sources)
        {
            var unread = domain.Footprint.Tiles.Except(source.Findings.Keys.Select(key => key.Tile)).ToList();
            problems.Try(() => workspace.Workers.For(unread.Count, index => source.Regrid(unread[index], null)));
        }
        problems.ThrowIfAny();
    }

    /// <summary>Reads the rasters among some fields in the tiles where they have not been read, so that the findings are whole.</summary>
    public void ReadRest(IEnumerable<(Field Field, Tile Tile)> wanted)
    {
        var unread = new List<(RasterField Raster, Tile Tile)>();
        foreach (var (field, tile) in wanted.Distinct())
        {
            if (field is RasterField raster && !raster.Source.HasRead(tile, raster.Classes))
                unread.Add((raster, tile));
        }

        // A partition that meets a bad value has failed, and says so itself.
        void Read(RasterField raster, Tile tile) => new ProblemList().Try(() => raster.Source.Regrid(tile, raster.Classes));
        workspace.Workers.For(unread.Count, index => Read(unread[index].Raster, unread[index].Tile));
    }

    /// <summary>Notes what reading the rasters has shown. Call when all tiles have been read.</summary>
    public void NoteFindings()
    {
        foreach (var layer in _sources.GroupBy(source => source.Layer))
            new RasterDiagnostics($"layer {layer.Key}", [.. layer], workspace.Notes).Report();
    }

    private RasterField Open(string name, LayerSettings settings, Text path, Text? band)
    {
        void Note(string note) => workspace.Notes.Add($"layer {name}", note);
        var choice = band is null ? null : new BandChoice(band, IsKey: band.Value != settings.Band!.Value);
        RasterFile OpenTile(InputFile tile) => new(tile, choice, settings.Variable, settings.Crs, fallback: workspace.Plane);

        var file = workspace.Keep(workspace.Files.OpenRaster(path, OpenTile));
        file.First.Notes.ForEach(Note);
        if (settings.Band is null && file.First.Bands > 1)
            Note($"{file.File.Name} has {file.First.Bands} bands, and the first was read. Choose another with 'band'.");
        if (settings.Scale is not null && file.First.Scale != 1)
            Note($"'scale' was applied on top of the file's own scale of {Words.Value(file.First.Scale)}.");

        var source = new RasterSource(name, settings, RasterQuantity.Of(name, settings, Note), file, RegridderFor(file), Outline);
        _sources.Add(source);
        return new RasterField(source, null, Outline, cache);
    }

    private Regridder RegridderFor(RasterBand file)
    {
        if (!_regridders.TryGetValue(file.Layout, out var regridder))
        {
            var toSource = workspace.Projections.Between(domain.Grid.Crs, file.Layout.Crs, file.File.NamedAt);
            regridder = new Regridder(domain.Grid, file.Layout, toSource, domain.Footprint, cache);
            _regridders[file.Layout] = regridder;
        }
        return regridder;
    }
}
