namespace Raster.Downscale.Inputs.Tables;

/// <summary>Accounts for a file's figures: what was dropped, and why, and what was read, which together are all of them.</summary>
internal sealed class FigureAccount(SubjectNotes notes)
{
    private readonly OrderedDictionary<string, FigureTally> _bySetting = [];
    private readonly OrderedDictionary<string, OrderedDictionary<string, FigureTally>> _byCause = [];
    private readonly Dictionary<string, FigureTally> _ofCause = [];

    public FigureTally Read { get; } = new();

    public bool DropsAny => _bySetting.Count + _byCause.Count > 0;

    public FigureTally DroppedBy(string setting) => TallyIn(_bySetting, setting);

    /// <summary>Drops a figure that the note names.</summary>
    /// <param name="cause">What follows "left out N figures".</param>
    /// <param name="name">The id or key that it belongs to.</param>
    /// <param name="number">The figure.</param>
    /// <param name="unit">Its unit.</param>
    public void Drop(string cause, string name, double number, string unit)
    {
        if (!_byCause.TryGetValue(cause, out var names))
            names = _byCause[cause] = [];
        TallyIn(names, name).Add(number, unit);
        TallyIn(_ofCause, cause).Add(number, unit);
    }

    public void Report()
    {
        const int MostNamed = 30;
        foreach (var (setting, tally) in _bySetting)
            notes.Add($"left out {tally} by '{setting}'.");
        foreach (var (cause, names) in _byCause)
        {
            var largestFirst = names.OrderByDescending(name => name.Value.Size).Select(name => $"{name.Key} ({name.Value.Amounts})");
            notes.Add($"left out {_ofCause[cause]} {cause}: {Words.List(largestFirst, MostNamed)}.");
        }
        if (DropsAny)
            notes.Add($"kept {Read}.");
    }

    private static FigureTally TallyIn(IDictionary<string, FigureTally> tallies, string name) =>
        tallies.TryGetValue(name, out var tally) ? tally : tallies[name] = new FigureTally();
}
