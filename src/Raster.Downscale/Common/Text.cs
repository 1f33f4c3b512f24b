namespace Raster.Downscale.Common;

/// <summary>A piece of text that remembers where it was written, so that errors can point at it.</summary>
internal sealed record Text(string Value, SourceLocation Location)
{
    public override string ToString() => Value;
}
