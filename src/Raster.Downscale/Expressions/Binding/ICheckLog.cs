namespace Raster.Downscale.Expressions.Binding;

/// <summary>Hears what the checker does to quantities that meet.</summary>
internal interface ICheckLog
{
    /// <summary>Values were changed, by a conversion or by spreading them.</summary>
    void Converted(string note);

    /// <summary>Values were left as they are, for a reason worth knowing.</summary>
    void Note(string note);

    /// <summary>Values may well not mean what their use takes them for.</summary>
    void Warn(string warning);
}
