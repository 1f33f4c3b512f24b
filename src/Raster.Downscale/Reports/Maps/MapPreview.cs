using Raster.Downscale.Formats.Rasters;

namespace Raster.Downscale.Reports.Maps;

/// <summary>A map as the report holds it.</summary>
/// <param name="Keys">Its value of each key.</param>
/// <param name="Scale">Its colours.</param>
/// <param name="Figures">The least, mean and largest of its cells, and their sum; none if it is empty.</param>
/// <param name="Factor">The cells along a pixel's side.</param>
/// <param name="Digits">The significant digits that its pixels keep.</param>
/// <param name="Pixels">Its values, as <see cref="PackedFloats"/>.</param>
internal sealed record MapPreview(string[] Keys, ColourScale Scale, double[] Figures, int Factor, int Digits, byte[] Pixels)
{
    // Within 0.8% and 3% of the value.
    private static readonly int[] RoughBits = [15, 13];

    /// <summary>Gives up digits first, and then detail, until the map fits in so many bytes.</summary>
    public static MapPreview Of(string[] keys, MapStatistics map, ColourScale scale, Thumbnail picture, int mostBytes)
    {
        double[] figures = map.Count == 0 ? [] : [map.Min, map.Mean, map.Max, map.Mean * map.Count];

        // Codes, and values that are large and alike, need every digit.
        var isExact = scale.IsCategory || map.Max - map.Min < 0.02 * Math.Abs(map.Max);
        var mayBeFine = isExact || 1.5 * (map.Count - map.Zeros) / picture.Factor / picture.Factor < mostBytes;
        while (true)
        {
            if (mayBeFine)
            {
                var fine = Pack(picture, isExact ? 32 : 24);
                if (Fits(fine))
                    return new(keys, scale, figures, picture.Factor, isExact ? 7 : 4, fine);
            }
            foreach (var bits in isExact ? [] : RoughBits)
            {
                var rough = Pack(picture, bits);
                if (Fits(rough))
                    return new(keys, scale, figures, picture.Factor, 2, rough);
            }
            picture = picture.Halved();
        }

        bool Fits(byte[] packed) => packed.Length <= mostBytes || picture.Cols * picture.Rows == 1;
    }

    private static byte[] Pack(Thumbnail picture, int bits) => PackedFloats.Of(picture.Cols * picture.Rows, pixel => picture[pixel], bits);
}
