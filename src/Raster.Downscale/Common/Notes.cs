namespace Raster.Downscale.Common;

/// <summary>What a run dropped, filled, repaired or moved. Add from one thread only, which keeps the order repeatable.</summary>
internal sealed class Notes
{
    [ThreadStatic]
    private static List<Note>? _diverted;

    private readonly List<Note> _notes = [];

    public IReadOnlyList<Note> All => _notes;

    /// <summary>Does some work, and hands the notes that this thread adds meanwhile to a list in place of keeping them.</summary>
    public static T Divert<T>(List<Note> into, Func<T> work)
    {
        var before = _diverted;
        _diverted = into;
        try
        {
            return work();
        }
        finally
        {
            _diverted = before;
        }
    }

    public void Add(string subject, string text) => Add(new Note(subject, text));

    public void Warn(string subject, string text) => Add(new Note(subject, text, Severity.Warning));

    /// <summary>A note that is there already is not repeated.</summary>
    public void Add(Note note)
    {
        var notes = _diverted ?? _notes;
        if (!notes.Contains(note))
            notes.Add(note);
    }
}
