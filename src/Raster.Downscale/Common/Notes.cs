namespace Raster.Downscale.Common;

/// <summary>What a run dropped, filled, repaired or moved. Add from one thread only, which keeps the order repeatable.</summary>
internal sealed class Notes
{
    private readonly List<string> _notes = [];

    public IReadOnlyList<string> All => _notes;

    public void Add(string subject, string note)
    {
        var line = $"{subject}: {note}";
        if (!_notes.Contains(line))
            _notes.Add(line);
    }
}
