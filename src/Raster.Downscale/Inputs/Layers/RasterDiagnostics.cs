namespace Raster.Downscale.Inputs.Layers;

/// <summary>Says what reading the files of one layer has shown.</summary>
internal sealed class RasterDiagnostics(string subject, List<RasterSource> sources, Notes notes)
{
    private const double BorderShareWorthANote = 0.01;
    private const double ShareBeyondWorthAWarning = 0.05;

    public void Report()
    {
        var empty = sources.Where(source => source.IsEmpty).Select(source => source.FileName).ToList();
        if (empty.Count > 0)
            notes.Warn(subject, $"there is no value under the zones in {Words.List(empty, 3)}. Check the CRS and the extent.");

        var unlisted = sources.SelectMany(source => source.Unlisted.Keys).Distinct().Order().Select(Words.Value).ToList();
        if (unlisted.Count > 0)
            notes.Add(subject, $"values that 'recode' does not list became missing: {Words.List(unlisted)}.");

        var readings = sources.SelectMany(ReadingsOf).ToList();
        var absent = readings.Where(reading => reading.Classes.Length > 0 && reading.Amount == 0).Select(reading => reading.Classes);
        foreach (var classes in absent.Order(StringComparer.Ordinal))
            notes.Add(subject, $"no pixel under the zones has the class {classes}, so that share is 0.");

        ReportBorders(readings.FindAll(reading => reading.Amount > 0));
    }

    /// <summary>Tiles are added in a fixed order, so that the sums do not depend on the threads' timing.</summary>
    private static IEnumerable<Reading> ReadingsOf(RasterSource source) =>
        source
            .Findings.OrderBy(tile => (tile.Key.Tile.Down, tile.Key.Tile.Across))
            .GroupBy(tile => tile.Key.Classes, tile => tile.Value)
            .Select(tiles => new Reading(
                tiles.Key,
                source.IsClipped,
                tiles.Sum(tile => tile.Amount),
                tiles.Sum(tile => tile.Outside),
                tiles.Sum(tile => tile.Beyond)
            ));

    private void ReportBorders(List<Reading> readings)
    {
        var outside = readings
            .Where(reading => !reading.IsClipped)
            .Select(reading => reading.Outside / reading.Amount)
            .DefaultIfEmpty(0)
            .Max();
        if (outside > BorderShareWorthANote)
        {
            notes.Add(
                subject,
                $"{Words.Percent(outside)} of what it has in the zones' cells falls to the parts of border cells outside them. "
                    + "If it has nothing out there, as at a coast or in a clipped file, set clipped: true to keep that inside."
            );
        }

        if (readings.Exists(reading => reading.IsClipped && reading.Beyond > ShareBeyondWorthAWarning * reading.Amount))
        {
            notes.Warn(
                subject,
                "it goes on beyond the zones, but clipped: true gives them all that their border cells hold. "
                    + "Remove 'clipped', or let a step use the level that the raster was clipped to, and declare that level first."
            );
        }
    }

    private sealed record Reading(string Classes, bool IsClipped, double Amount, double Outside, double Beyond);
}
