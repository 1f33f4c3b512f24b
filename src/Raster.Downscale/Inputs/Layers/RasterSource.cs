using System.Collections.Concurrent;
using System.Globalization;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>A raster file as one layer reads it: masked, recoded, scaled, checked and brought onto the grid. Safe on any thread.</summary>
internal sealed class RasterSource(string layer, LayerSettings settings, RasterBand file, Regridder regridder, Footprint footprint)
{
    private const int MostUnlistedPerRead = 20;

    private readonly double[] _nodata = Array.ConvertAll(settings.Nodata, file.First.AsStored);
    private readonly Dictionary<double, double>? _recode = settings
        .Recode?.Select(entry => (Code: file.First.AsStored(SettingsBinder.Number(entry.Name, "A value to recode")), entry.Value))
        .DistinctBy(entry => entry.Code)
        .ToDictionary();

    public string Layer => layer;

    public string FileName => file.File.Name;

    public bool IsPlain => _recode is null && !settings.Given.ContainsKey("kind");

    /// <summary>Values that <c>recode</c> met and does not list.</summary>
    public ConcurrentDictionary<double, bool> Unlisted { get; } = [];

    /// <summary>What each tile held, by the classes whose share was asked for; empty for the layer's own values.</summary>
    public ConcurrentDictionary<(string Classes, Tile Tile), TileFindings> Findings { get; } = [];

    public bool HasRead(Tile tile, double[]? classes) => Findings.ContainsKey((NameOf(classes), tile));

    /// <summary>The layer's own values, or the share of some classes.</summary>
    public double[] Regrid(Tile tile, double[]? classes)
    {
        // A pixel that cannot be right is made infinite, so that it is refused only if it reaches a cell that is used.
        (double Value, bool IsMarker)? flaw = null;
        var kind = classes is null ? settings.Kind : LayerKind.Fraction;
        var isAmount = kind is LayerKind.Fraction or LayerKind.Count;
        var cells = regridder.Regrid(
            tile,
            Read,
            new CellTallies(kind, isAmount && classes is null && settings.Missing is null ? 0 : double.NaN)
        );
        if (flaw is var (value, isMarker) && Array.FindIndex(cells, double.IsPositiveInfinity) is >= 0 and var cell)
            throw Refusal(value, isMarker, regridder.Grid.Describe(tile.Locate(cell)));

        var cover = isAmount ? footprint.Cover(tile) : [];
        Findings[(NameOf(classes), tile)] = settings.Clipped
            ? TileFindings.Of(cells, cover) with
            {
                Outside = 0,
            }
            : TileFindings.Of(cells, cover);
        for (var i = 0; settings.Clipped && i < cover.Length; i++)
        {
            if (cover[i] > 0)
                cells[i] = Math.Min(cells[i] / cover[i], kind == LayerKind.Fraction ? 1 : double.PositiveInfinity);
        }
        if (settings.Missing is { } missing)
        {
            cells
                .AsSpan()
                .Replace(
                    double.NaN,
                    classes is null ? missing
                        : classes.Contains(missing) ? 1
                        : 0
                );
        }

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
            {
                values[i] =
                    !double.IsFinite(values[i]) ? values[i]
                    : classes.Contains(values[i]) ? 1
                    : 0;
            }
        }
    }

    private static string NameOf(double[]? classes) => classes is null ? "" : Words.List(classes.Select(Words.Value));

    public static bool LooksLikeMarker(double value) => value is -9999 or -99999 or -32768 or <= -1e30 or >= 1e30;

    private void Recode(Span<double> values, Dictionary<double, double> recode)
    {
        var (last, recoded, unlisted) = (double.NaN, double.NaN, new HashSet<double>());
        foreach (ref var value in values)
        {
            if (double.IsNaN(value))
                continue;
            if (
                value != last
                && !recode.TryGetValue(file.First.AsStored(((last = value) * file.First.Scale) + file.First.Offset), out recoded)
            )
            {
                recoded = double.NaN;
                if (unlisted.Count < MostUnlistedPerRead && unlisted.Add(value))
                    Unlisted[(value * file.First.Scale) + file.First.Offset] = true;
            }
            value = recoded;
        }
    }

    private (double Value, bool IsMarker)? ScaleAndCheck(Span<double> values)
    {
        var (scale, offset) = _recode is null ? (file.First.Scale, file.First.Offset) : (1, 0);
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
        return file.File.Error(
            isMarker
                ? $"holds {found}, which looks like a mark for no data but is not declared as one, "
                    + $"and the layer '{layer}' would use it at {where}. Add {nodata} to the layer."
                : $"holds values such as {found}, but the layer '{layer}' is a fraction, from 0 to 1 (see {where}). Add scale: "
                    + "0.01 if these are per cent, or 'nodata' if the value marks no data."
        );
    }
}
