using System.Collections.Concurrent;
using System.Globalization;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Grids.Regridding;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inputs.Layers;

/// <summary>A raster file as one layer reads it: masked, recoded, scaled, checked and brought onto the grid. Safe on any thread.</summary>
internal sealed class RasterSource(
    string layer,
    LayerSettings settings,
    RasterQuantity meaning,
    RasterBand file,
    Regridder regridder,
    ZoneOutline outline
)
{
    private const int MostUnlistedPerRead = 20;
    private const double Rounding = 1e-4;

    private readonly double[] _nodata = Array.ConvertAll(settings.Nodata, file.First.AsStored);
    private readonly Dictionary<double, double>? _recode = settings
        .Recode?.Select(entry => (Code: file.First.AsStored(SettingsBinder.Number(entry.Name, "A value to recode")), entry.Value))
        .DistinctBy(entry => entry.Code)
        .ToDictionary();

    public string Layer => layer;

    public string FileName => file.File.Name;

    public Quantity Quantity => meaning.Quantity;

    public bool IsClipped => settings.Clipped;

    /// <summary>Whether its values are the file's float32 numbers, in which 0.7 is a little less than 0.7.</summary>
    public bool IsFloat32 => file.First.IsFloat32 && _recode is null && IsUnscaled;

    /// <summary>Half a float32's last digit, or else what scaling leaves: 70 times 0.01 is a little more than 0.7.</summary>
    public double StoredError =>
        file.First.IsFloat32 && _recode is null ? 1.0 / (1 << 24)
        : IsUnscaled ? 0
        : 1e-15;

    /// <summary>Whether a cell's value may stand for only a part of its land.</summary>
    public bool AveragesKnownPixels => meaning.Regridding == LayerKind.Value && settings.Missing is null;

    private bool IsUnscaled => file.First is { Scale: 1, Offset: 0 } && (settings.Scale ?? 1) * meaning.Factor == 1;

    /// <summary>Whether nothing was said of its values: no kind, unit or recode.</summary>
    public bool IsPlain => _recode is null && settings.Unit is null && !settings.Given.ContainsKey("kind");

    /// <summary>Whether its pixels are as large as the grid's cells.</summary>
    public bool HasCellSize =>
        file.Layout.Crs.IsGeographic == regridder.Grid.Crs.IsGeographic
        && Math.Abs(Math.Abs(file.Layout.Determinant / (regridder.Grid.CellWidth * regridder.Grid.CellHeight)) - 1) < 0.01;

    /// <summary>Values that <c>recode</c> met and does not list.</summary>
    public ConcurrentDictionary<double, bool> Unlisted { get; } = [];

    /// <summary>What each tile held, by the classes whose share was asked for; empty for the layer's own values.</summary>
    public ConcurrentDictionary<(string Classes, Tile Tile), TileFindings> Findings { get; } = [];

    /// <summary>Whether it has been read, and had no value under any zone.</summary>
    public bool IsEmpty => !Findings.IsEmpty && !Findings.Values.Any(tile => tile.HasValues);

    public bool HasRead(Tile tile, double[]? classes) => Findings.ContainsKey((NameOf(classes), tile));

    /// <summary>
    /// The layer's own values, or the share of some classes. <paramref name="wider"/> is a level that passes the outline.
    /// </summary>
    public double[] Regrid(Tile tile, double[]? classes, ZoneLevel? wider = null)
    {
        var codes = IsFloat32 && classes is not null ? Array.ConvertAll(classes, file.First.AsStored) : classes;

        // A pixel that cannot be right is made infinite, so that it is refused only if it reaches a cell that is used.
        (double Value, bool IsMarker)? flaw = null;
        var kind = classes is null ? meaning.Regridding : LayerKind.Fraction;
        var isAmount = kind is LayerKind.Fraction or LayerKind.Count;
        var gapsAreZero = isAmount && classes is null && settings.Missing is null;
        var cells = regridder.Regrid(tile, Read, new CellTallies(kind, gapsAreZero ? 0 : double.NaN));

        var flawed = flaw is null ? -1 : Array.FindIndex(cells, double.IsPositiveInfinity);
        if (flawed >= 0)
            throw Refusal(flaw!.Value.Value, flaw.Value.IsMarker, regridder.Grid.Describe(tile.Locate(flawed)));

        var cover = isAmount ? outline.Cover(tile, wider) : [];
        if (wider is null)
            Findings[(NameOf(classes), tile)] = TileFindings.Of(cells, cover);
        if (settings.Clipped)
            KeepInside(cells, cover, most: kind == LayerKind.Fraction ? 1 : double.PositiveInfinity);
        if (settings.Missing is { } missing)
            cells.AsSpan().Replace(double.NaN, classes is null ? missing * meaning.Factor : ShareOf(classes, missing));
        return cells;

        void Read(Window pixels, Span<double> values)
        {
            ReadCodes(pixels, values);
            flaw = ScaleAndCheck(values) ?? flaw;
            for (var i = 0; codes is not null && i < values.Length; i++)
            {
                if (double.IsFinite(values[i]))
                    values[i] = ShareOf(codes, values[i]);
            }
        }
    }

    /// <summary>The share of each cell that pixels with a value cover.</summary>
    public double[] KnownShare(Tile tile)
    {
        return regridder.Regrid(tile, Read, new CellTallies(LayerKind.Fraction, 0));

        void Read(Window pixels, Span<double> values)
        {
            ReadCodes(pixels, values);
            foreach (ref var value in values)
                value = double.IsNaN(value) ? 0 : 1;
        }
    }

    private void ReadCodes(Window pixels, Span<double> values)
    {
        file.Read(pixels, values);
        foreach (var marker in _nodata)
            values.Replace(marker, double.NaN);
        if (_recode is not null)
            Recode(values, _recode);
    }

    private static double ShareOf(double[] classes, double code) => classes.Contains(code) ? 1 : 0;

    /// <summary>Puts all that a border cell has into its covered part, by raising its value per whole cell.</summary>
    private static void KeepInside(double[] cells, double[] cover, double most)
    {
        for (var i = 0; i < cover.Length; i++)
        {
            if (cover[i] > 0)
                cells[i] = Math.Min(cells[i] / cover[i], most);
        }
    }

    private static string NameOf(double[]? classes) => classes is null ? "" : Words.List(classes.Select(Words.Value));

    public static bool LooksLikeMarker(double value) => value is -9999 or -99999 or -32768 or <= -1e30 or >= 1e30;

    private void Recode(Span<double> values, Dictionary<double, double> recode)
    {
        var last = double.NaN;
        var recoded = double.NaN;
        var unlisted = new HashSet<double>();
        foreach (ref var value in values)
        {
            if (double.IsNaN(value))
                continue;

            // Neighbouring pixels are mostly alike, so the last look-up is kept.
            if (value != last)
            {
                last = value;
                var code = (value * file.First.Scale) + file.First.Offset;
                if (!recode.TryGetValue(file.First.AsStored(code), out recoded))
                {
                    recoded = double.NaN;
                    if (unlisted.Count < MostUnlistedPerRead && unlisted.Add(value))
                        Unlisted[code] = true;
                }
            }
            value = recoded;
        }
    }

    private (double Value, bool IsMarker)? ScaleAndCheck(Span<double> values)
    {
        var (scale, offset) = _recode is null ? (file.First.Scale, file.First.Offset) : (1, 0);
        var factor = (settings.Scale ?? 1) * meaning.Factor;
        var isFraction = settings.Kind == LayerKind.Fraction;
        var suspectsMarkers = _recode is null && settings.Kind != LayerKind.Class;
        var extremes = file.First.Extremes.AsSpan();
        var ofCounts = meaning.Regridding == LayerKind.Count ? -999 : double.NaN;
        (double, bool)? flaw = null;
        foreach (ref var value in values)
        {
            var stored = value;
            value = ((stored * scale) + offset) * factor;
            var isMarker = suspectsMarkers && (LooksLikeMarker(stored) || stored == ofCounts || extremes.Contains(stored));
            if (isMarker || (isFraction && (value < -Rounding || value > 1 + Rounding)))
            {
                flaw ??= (isMarker ? stored : value, isMarker);
                value = double.PositiveInfinity;
            }
            else if (isFraction)
            {
                value = Math.Clamp(value, 0, 1);
            }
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
