using System.IO.Compression;

namespace Raster.Downscale.Reports.Maps;

/// <summary>The leading bytes of each float32, all first bytes before all second ones, compressed with zlib.</summary>
internal static class PackedFloats
{
    public static byte[] Of(int count, Func<int, float> valueAt, int bits)
    {
        var planes = (bits + 7) / 8;
        var dropped = 32 - bits;
        var half = 1u << dropped >> 1;
        var bytes = new byte[count * planes];
        for (var at = 0; at < count; at++)
        {
            var rounded = (BitConverter.SingleToUInt32Bits(valueAt(at)) + half) >> dropped << dropped;
            for (var plane = 0; plane < planes; plane++)
                bytes[(plane * count) + at] = (byte)(rounded >> (24 - (8 * plane)));
        }

        var options = new ZLibCompressionOptions { CompressionLevel = 4, CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using var packed = new MemoryStream();
        using (var stream = new ZLibStream(packed, options))
            stream.Write(bytes);
        return packed.ToArray();
    }
}
