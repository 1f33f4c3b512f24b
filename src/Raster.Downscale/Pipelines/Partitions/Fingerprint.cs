namespace Raster.Downscale.Pipelines.Partitions;

/// <summary>Hashes of all that a stored result was worked out from.</summary>
/// <param name="Own">The settings, and the partition's own pieces, rows and earlier results.</param>
/// <param name="Files">The files that layers are read from, as wholes. While they stay the same, no cell need be read to compare.</param>
/// <param name="Cells">The values that those files give in the partition; empty until they are read.</param>
internal sealed record Fingerprint(string Own, string Files, string Cells = "")
{
    /// <summary>What later steps know the result by.</summary>
    public string Identity() => Digest.Of([Own, Cells]);
}
