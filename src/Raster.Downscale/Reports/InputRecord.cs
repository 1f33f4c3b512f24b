using System.Security.Cryptography;

namespace Raster.Downscale.Reports;

/// <summary>An input file as run.json lists it. A huge file, of which a run may read only a corner, is hashed by sample.</summary>
internal sealed record InputRecord(string Path, long Bytes, string? Sha256, string? SampledSha256)
{
    private const long MostBytesHashedWhole = 256L << 20;
    private const int Samples = 1024,
        SampleBytes = 64 << 10;

    public static InputRecord Of(string fullPath, string folder)
    {
        var path = System.IO.Path.GetRelativePath(folder, fullPath).Replace('\\', '/');
        using var stream = File.OpenRead(fullPath);
        if (stream.Length <= MostBytesHashedWhole)
            return new InputRecord(path, stream.Length, Convert.ToHexStringLower(SHA256.HashData(stream)), null);

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var sample = new byte[SampleBytes];
        for (var index = 0; index < Samples; index++)
        {
            stream.Position = (stream.Length - SampleBytes) * index / (Samples - 1);
            stream.ReadExactly(sample);
            hash.AppendData(sample);
        }
        return new InputRecord(path, stream.Length, null, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }
}
