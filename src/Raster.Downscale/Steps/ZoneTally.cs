using System.Globalization;

namespace Raster.Downscale.Steps;

/// <summary>The summary of a step that solves zones.</summary>
internal static class ZoneTally
{
    private const int MostZonesInSummary = 30;

    public static StepReport OfRun(string level, List<ZoneOutcome> outcomes, bool hasErrors = false)
    {
        var counts = outcomes
            .CountBy(outcome => outcome.Status)
            .OrderBy(count => count.Key.Gravity())
            .Select(count => $"{Words.Number(count.Value)} {Word(count.Key)}");
        var met = outcomes.FindAll(outcome => outcome.Status is ZoneStatus.Solved or ZoneStatus.Intensified or ZoneStatus.Relaxed);
        var whose = met.Count < outcomes.Count ? "the others' " : "";
        var error =
            met.Count == 0 ? ""
            : hasErrors ? $"; {whose}totals missed by up to {Words.Percent(met.Max(outcome => outcome.Error))}, as 'error' allows"
            : string.Create(CultureInfo.InvariantCulture, $"; {whose}totals met to {met.Max(outcome => outcome.Error):0.0e+0}");
        return Report($"{Words.Count(outcomes.Count, "zone")} ({level}): {Words.List(counts)}{error}", outcomes);
    }

    public static StepReport OfCheck(string finding, List<ZoneOutcome> outcomes) =>
        Report(
            $"{finding} in {Words.Number(outcomes.Count(outcome => outcome.Status == ZoneStatus.Solved))} of "
                + $"{Words.Count(outcomes.Count, "zone")}",
            outcomes
        );

    /// <summary>Failed zones are left out of the lines: they are the run's errors, and are reported as such.</summary>
    public static StepReport Report(string headline, List<ZoneOutcome> outcomes)
    {
        var bent = outcomes
            .Where(outcome => outcome.Status is ZoneStatus.Intensified or ZoneStatus.Relaxed or ZoneStatus.Shortfall)
            .OrderByDescending(outcome => (outcome.Excess + outcome.Shortfall, outcome.OnZeroPrior))
            .ToList();
        string[] more =
            bent.Count > MostZonesInSummary ? [$"and {bent.Count - MostZonesInSummary} more, which a run lists in run.json"] : [];
        return new StepReport([headline, .. bent.Take(MostZonesInSummary).Select(outcome => outcome.Message!), .. more], outcomes);
    }

    private static string Word(ZoneStatus status) =>
        status switch
        {
            ZoneStatus.Solved => "solved",
            ZoneStatus.Intensified => "intensified",
            ZoneStatus.Relaxed => "relaxed",
            ZoneStatus.Shortfall => "with a shortfall",
            _ => "failed",
        };
}
