namespace Raster.Downscale.Reports;

/// <summary>Whether a run can be trusted, in plain words.</summary>
/// <param name="Tone">good, mixed or bad.</param>
/// <param name="Headline">The answer in one sentence.</param>
/// <param name="Findings">Each thing that a reader should know, with the zones that it holds for.</param>
internal sealed record Verdict(string Tone, string Headline, List<(string Sentence, List<string> Details)> Findings)
{
    // Beyond this, a miss is not rounding but what a step's 'error' allowed.
    private const double Exact = 1e-4;

    public static Verdict Of(RunRecord run, bool hasScores)
    {
        List<ZoneOutcome> With(ZoneStatus status) =>
            [.. run.Zones.Where(zone => zone.Status == status).OrderByDescending(zone => zone.Excess + zone.Shortfall)];
        var (failed, wanting, relaxed) = (With(ZoneStatus.Failed), With(ZoneStatus.Shortfall), With(ZoneStatus.Relaxed));
        var (placed, absent) = (
            With(ZoneStatus.Solved).Concat(relaxed).ToList(),
            run.Partitions?.Where(part => part.Status == PartitionStatus.NotRun).ToList() ?? []
        );
        var worst = placed.Select(zone => zone.Error).DefaultIfEmpty(0).Max();

        var findings = new List<(string, List<string>)>();
        void Tell(List<ZoneOutcome> zones, string what)
        {
            if (zones.Count > 0)
                findings.Add(($"In {Count(zones)}, {what}", zones.ConvertAll(zone => $"{zone.Step}: {zone.Message ?? zone.Zone}")));
        }

        Tell(failed, "a step failed. The maps have no data there.");
        if (absent.Count > 0)
        {
            findings.Add(
                (
                    $"{Words.Count(absent.Count, "partition")} not run. The maps have no data there.",
                    absent.ConvertAll(part => $"{part.Id}: {Words.List(part.Lacks)}")
                )
            );
        }
        Tell(wanting, "part of the totals found no room and is in no map.");
        Tell(relaxed, "the totals did not fit. They were met by placing more than a cap allows, or where the prior is 0.");
        if (placed.Count > 0)
        {
            var miss =
                worst > Exact ? $"to within {Words.Percent(worst)}, as the pipeline allows"
                : worst < 1e-9 ? "to better than one part in a billion"
                : $"to one part in {Words.Number(Math.Pow(10, Math.Floor(-Math.Log10(worst))))} or better";
            findings.Add(($"The results add up to the statistics in {Count(placed)}, {miss}.", []));
        }
        findings.Add(
            (
                run.Notes.Count == 0
                    ? "Nothing was filled in, skipped or converted."
                    : $"{Words.Count(run.Notes.Count, "note")} on what was filled in, skipped or converted.",
                [.. run.Notes]
            )
        );
        if (run.Zones.Count > 0)
        {
            findings.Add(
                (
                    "Adding up does not show that things lie in the right places. "
                        + (
                            hasScores
                                ? "The comparison with observed figures below does."
                                : "No step compares this run with observed figures."
                        ),
                    []
                )
            );
        }

        var (tone, headline) =
            failed.Count + absent.Count > 0 ? ("bad", "This run is incomplete: part of the land has no results.")
            : wanting.Count > 0 ? ("bad", $"Not every total was placed: {Count(wanting)} fell short.")
            : relaxed.Count > 0 ? ("mixed", $"Every total is met, but caps were relaxed in {Count(relaxed)}.")
            : worst > Exact ? ("mixed", $"The totals are met to within {Words.Percent(worst)}.")
            : placed.Count > 0 ? ("good", "Every total is met, and every cap is kept.")
            : ("good", "Every step ran. None of them has totals to meet.");
        return new Verdict(tone, headline, findings);
    }

    /// <summary>A zone counts once, in however many steps and years it is solved.</summary>
    private static string Count(List<ZoneOutcome> zones) => Words.Count(zones.DistinctBy(zone => zone.Zone).Count(), "zone");
}
