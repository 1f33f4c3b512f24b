using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Reads a table with the suggested settings, as a run would, so that no suggestion goes untried.</summary>
internal sealed class GuessTrial
{
    private readonly Notes _notes = new();
    private readonly ProblemList _problems = new();
    private readonly Table? _table;

    public GuessTrial(TextTable text, TableGuess guess, TableZones? zones, InputFiles files)
    {
        _table = _problems.Try(() =>
        {
            var builder = TableReader.Open("table", guess.ToSettings(), text.File, zones, files, new SubjectNotes(_notes, ""), _problems);
            try
            {
                return builder.Build(zones);
            }
            finally
            {
                Subtotals = builder.Subtotals;
            }
        });
    }

    public List<Subtotal> Subtotals { get; private set; } = [];

    public IEnumerable<string> Describe()
    {
        const int MostProblems = 3;
        if (_table is null || _problems.Any)
        {
            yield return Snippet.Fact("tried", "the settings below do not work as they stand:");
            foreach (var problem in _problems.All.Take(MostProblems))
                yield return Snippet.Fact("", problem.ToString());
            yield break;
        }

        var zones = Words.Count(_table.Locations.Keys.DistinctBy(cell => cell.Zone).Count(), _table.IsEverywhere ? "place" : "zone");
        var keys = _table.Keys.Names.Select(key => $", {Words.Count(_table.Keys.ValuesOf(key).Length, "value")} of {key}");
        var known = _table.Values.SelectMany(values => values).Where(double.IsFinite).ToList();
        var sum = _table.Quantity.Kind == Kind.Rate ? "" : $", adding up to {Words.Number(known.Sum())} {_table.Unit.Label}".TrimEnd();
        yield return Snippet.Fact(
            "tried",
            $"the settings below give {zones}{string.Concat(keys)}: {Words.Count(known.Count, "known figure")}{sum}"
        );
        foreach (var note in _notes.All.Where(note => note.IsWarning || note.Text.StartsWith("left out", StringComparison.Ordinal)))
            yield return Snippet.Fact(note.IsWarning ? "warning" : "", note.Text);
    }
}
