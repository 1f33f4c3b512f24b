namespace Raster.Downscale.Common;

/// <summary>What a run dropped, filled, repaired or moved. Add from one thread only, which keeps the order repeatable.</summary>
internal sealed class Notes
{
    /// <summary>Begins a note on something that may well make the maps wrong or incomplete.</summary>
    public const string Warning = "warning: ";

    [ThreadStatic]
    private static List<string>? _diverted;

    private readonly List<string> _notes = [];

    public IReadOnlyList<string> All => _notes;

    /// <summary>Does some work, and hands the notes that this thread adds meanwhile to a list in place of keeping them.</summary>
    public static T Divert<T>(List<string> into, Func<T> work)
    {
        (var before, _diverted) = (_diverted, into);
        try
        {
            return work();
        }
        finally
        {
            _diverted = before;
        }
    }

    public void Add(string subject, string note) => Add($"{subject}: {note}");

    public void Add(string line)
    {
        var notes = _diverted ?? _notes;
        if (!notes.Contains(line))
            notes.Add(line);
    }
}
