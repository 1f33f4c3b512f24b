namespace Raster.Downscale.Common;

/// <summary>The notes about one thing, such as a table.</summary>
internal sealed class SubjectNotes(Notes notes, string subject)
{
    public void Add(string text) => notes.Add(subject, text);

    public void Warn(string text) => notes.Warn(subject, text);
}
