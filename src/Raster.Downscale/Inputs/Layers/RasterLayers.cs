using System.Collections.Concurrent;
using System.Globalization;
using Raster.Downscale.Expressions;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Inputs.Zones;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>Turns raster files into fields: mask, scale, recode, check, and bring onto the grid.</summary>
internal sealed class RasterLayers(Territory territory, FieldFactory fields, TileCache cache, Workspace workspace)
{
    private readonly Dictionary<SourceLayout, Regridder> _regridders = [];
    private readonly Dictionary<Field, Source> _sources = [];

    public Field FieldOf(string name, LayerSettings settings, Text path) => fields.Once((settings.Place, name, path.Value), [], () =>
    {
        var file = workspace.Keep(new RasterFile(workspace.Files.Find(path), settings.Band ?? 1, settings.Variable, settings.Crs));
        workspace.Files.AddParts(file.Parts);
        if (settings.Band is null && file.Bands > 1)
            workspace.Notes.Add($"layer {name}", $"{file.File.Name} has {file.Bands} bands, and the first was read. Choose another with 'band'.");
        if (settings.Scale is not null && file.Scale != 1)
            workspace.Notes.Add($"layer {name}", $"'scale' was applied on top of the file's own scale of {Words.Value(file.Scale)}.");

        var source = new Source(name, settings, file, RegridderFor(file));
        var field = new CellField(cache, tile => source.Regrid(tile, null)) { SizePower = settings.Kind == LayerKind.Count ? 1 : 0 };
        _sources[field] = source;
        return field;
    });

    /// <summary>Reads each raster that has not been read yet wherever the zones need it, and throws what is wrong with any.</summary>
    public void ReadAll()
    {
        var (problems, tiles) = (new ProblemList(), territory.Footprint.Tiles);
        foreach (var source in _sources.Values)
        {
            var unread = tiles.Where(tile => !source.TilesRead.ContainsKey(tile)).ToList();
            problems.Try(() => workspace.Workers.For(unread.Count, index => source.Regrid(unread[index], null)));
        }
        problems.ThrowIfAny();
    }

    /// <summary>The share of each cell that these classes of a raster cover; null if the field is not a raster.</summary>
    public Field? ShareOf(Field raster, double[] classes) => _sources.TryGetValue(raster, out var source)
        ? fields.Once(("share", string.Join(' ', classes.Order().Select(BitConverter.DoubleToInt64Bits))), [raster],
            () => new CellField(cache, tile => source.Regrid(tile, classes)))
        : null;

    /// <summary>Says which codes a <c>recode</c> met but did not list. Call when all tiles have been read.</summary>
    public void NoteUnlistedCodes()
    {
        foreach (var layer in _sources.Values.Where(source => !source.Unlisted.IsEmpty).GroupBy(source => source.Name))
        {
            var codes = layer.SelectMany(source => source.Unlisted.Keys).Distinct().Order().Select(Words.Value);
            workspace.Notes.Add($"layer {layer.Key}", $"values that 'recode' does not list became missing: {Words.List(codes)}.");
        }
    }

    private Regridder RegridderFor(RasterFile file)
    {
        if (!_regridders.TryGetValue(file.Layout, out var regridder))
        {
            var toSource = workspace.Projections.Between(territory.Grid.Crs, file.Layout.Crs, file.File.NamedAt);
            _regridders[file.Layout] = regridder = new Regridder(territory.Grid, file.Layout, toSource, territory.Footprint, cache);
        }
        return regridder;
    }

    private sealed class Source(string name, LayerSettings settings, RasterFile file, Regridder regridder)
    {
        private const int MostUnlistedPerRead = 20;

        private readonly double[] _nodata = Array.ConvertAll(settings.Nodata, file.AsStored);
        private readonly Dictionary<double, double>? _recode = settings.Recode?
            .Select(entry => (Code: file.AsStored(SettingsBinder.Number(entry.Name, "A value to recode")), entry.Value))
            .DistinctBy(entry => entry.Code).ToDictionary();

        public string Name => name;

        public ConcurrentDictionary<double, bool> Unlisted { get; } = [];

        public ConcurrentDictionary<Tile, bool> TilesRead { get; } = [];

        /// <summary>The layer's own values, or the share of some classes.</summary>
        public double[] Regrid(Tile tile, double[]? classes)
        {
            // A pixel that cannot be right is made infinite, so that it is refused only if it reaches a cell that is used.
            (double Value, bool IsMarker)? flaw = null;
            TilesRead[tile] = true;
            var kind = classes is null ? settings.Kind : LayerKind.Fraction;
            var whenEmpty = classes is null && settings.Missing is null && kind is (LayerKind.Fraction or LayerKind.Count) ? 0 : double.NaN;
            var cells = regridder.Regrid(tile, Read, new CellTallies(kind, whenEmpty));
            if (flaw is var (value, isMarker) && Array.FindIndex(cells, double.IsPositiveInfinity) is >= 0 and var cell)
                throw Refusal(value, isMarker, regridder.Grid.Describe(tile.Locate(cell)));

            if (settings.Missing is { } missing)
                cells.AsSpan().Replace(double.NaN, classes is null ? missing : classes.Contains(missing) ? 1 : 0);
            return cells;

            void Read(Window pixels, Span<double> values)
            {
                file.Read(pixels, values);
                foreach (var marker in _nodata)
                    values.Replace(marker, double.NaN);
                if (_recode is not null)
                    Recode(values, _recode);
                flaw = ScaleAndCheck(values) ?? flaw;
                for (var i = 0; classes is not null && i < values.Length; i++)
                    values[i] = !double.IsFinite(values[i]) ? values[i] : classes.Contains(values[i]) ? 1 : 0;
            }
        }

        private static bool LooksLikeMarker(double value) => value is -9999 or -99999 or -32768 or <= -1e30 or >= 1e30;

        private void Recode(Span<double> values, Dictionary<double, double> recode)
        {
            var (last, recoded, unlisted) = (double.NaN, double.NaN, new HashSet<double>());
            foreach (ref var value in values)
            {
                if (double.IsNaN(value))
                    continue;
                if (value != last && !recode.TryGetValue(file.AsStored(((last = value) * file.Scale) + file.Offset), out recoded))
                {
                    recoded = double.NaN;
                    if (unlisted.Count < MostUnlistedPerRead && unlisted.Add(value))
                        Unlisted[(value * file.Scale) + file.Offset] = true;
                }
                value = recoded;
            }
        }

        private (double Value, bool IsMarker)? ScaleAndCheck(Span<double> values)
        {
            var (scale, offset) = _recode is null ? (file.Scale, file.Offset) : (1, 0);
            var (factor, isFraction) = (settings.Scale ?? 1, settings.Kind == LayerKind.Fraction);
            var suspectsMarkers = _recode is null && settings.Kind != LayerKind.Class;
            (double, bool)? flaw = null;
            foreach (ref var value in values)
            {
                var stored = value;
                value = ((stored * scale) + offset) * factor;
                var isMarker = suspectsMarkers && LooksLikeMarker(stored);
                if (isMarker || (isFraction && (value < -1e-6 || value > 1 + 1e-6)))
                    (flaw, value) = (flaw ?? (isMarker ? stored : value, isMarker), double.PositiveInfinity);
                else if (isFraction)
                    value = Math.Clamp(value, 0, 1);
            }
            return flaw;
        }

        private PipelineException Refusal(double value, bool isMarker, string where)
        {
            var (found, nodata) = (Words.Value(value), $"nodata: {value.ToString(CultureInfo.InvariantCulture)}");
            return file.File.Error(isMarker
                ? $"holds {found}, which looks like a mark for no data but is not declared as one, and the layer '{name}' would use it at {where}. Add {nodata} to the layer."
                : $"holds values such as {found}, but the layer '{name}' is a fraction, from 0 to 1 (see {where}). Add scale: 0.01 if these are per cent, or 'nodata' if the value marks no data.");
        }
    }
}
