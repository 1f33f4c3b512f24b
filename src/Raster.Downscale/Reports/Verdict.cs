namespace Raster.Downscale.Reports;

/// <summary>Whether a run can be trusted, in plain words.</summary>
/// <param name="Tone">good, mixed or bad.</param>
/// <param name="Headline">The answer in one sentence.</param>
/// <param name="Findings">Each thing that a reader should know, with the zones that it holds for.</param>
internal sealed record Verdict(string Tone, string Headline, List<(string Sentence, List<string> Details)> Findings)
{
    // Beyond this, a miss is not rounding but what a step's 'error' allowed.
    private const double Exact = 1e-4;

    public static Verdict Of(RunRecord run, ReportContent results)
    {
        List<ZoneOutcome> With(ZoneStatus status) =>
            [.. run.Zones.Where(zone => zone.Status == status).OrderByDescending(zone => zone.Excess + zone.Shortfall)];
        var (failed, wanting, relaxed) = (With(ZoneStatus.Failed), With(ZoneStatus.Shortfall), With(ZoneStatus.Relaxed));
        var intensified = With(ZoneStatus.Intensified);
        var (placed, absent) = (
            With(ZoneStatus.Solved).Concat(intensified).Concat(relaxed).ToList(),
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
                    absent.ConvertAll(part =>
                        $"{results.LabelOf(part.Lacks.Count > 0 ? part.Lacks[0] : "", part.Id)}: {Words.List(part.Lacks)}"
                    )
                )
            );
        }
        Tell(wanting, "part of the totals found no room and is in no map.");
        var warnings = run.Notes.Where(note => note.IsWarning).ToList();
        if (warnings.Count > 0)
        {
            findings.Add(("The maps may be wrong or incomplete here:", warnings.ConvertAll(note => $"{note.Subject}: {note.Text}")));
        }
        Tell(relaxed, "the totals did not fit. They were met by placing more than a cap allows, or where the prior is 0.");
        Tell(intensified, "the totals did not fit. They were met by raising the capacity, as if fields gave more harvests a year.");
        if (placed.Count > 0)
        {
            var miss =
                worst > Exact ? $"to within {Words.Percent(worst)}, as the pipeline allows"
                : worst < 1e-9 ? "to better than one part in a billion"
                : $"to one part in {Words.Number(Math.Pow(10, Math.Floor(-Math.Log10(worst))))} or better";
            findings.Add(($"The results add up to the statistics in {Count(placed)}, {miss}.", []));
        }
        var notes = run.Notes.Except(warnings).Select(note => note.ToString()).ToList();
        if (warnings.Count == 0 || notes.Count > 0)
        {
            findings.Add(
                (
                    notes.Count == 0
                        ? "Nothing was filled in, skipped or converted."
                        : $"{Words.Count(notes.Count, "note")} on what was filled in, skipped or converted.",
                    notes
                )
            );
        }
        var (scores, losses) = (results.AgainstBaselines(), 0);
        foreach (var (step, wins, lost) in scores.Where(score => score.Wins + score.Lost.Count > 0))
        {
            losses += lost.Count;
            findings.Add(
                (
                    $"In '{step}', the estimate is nearer the observed figures than every baseline for {wins} of "
                        + $"{Words.Count(wins + lost.Count, "map")}, by mean error.",
                    lost.ConvertAll(keys => $"A baseline does better{(keys.Length > 0 ? " for " : "")}{keys}.")
                )
            );
        }
        findings.AddRange(ScoreFindings.OfPriors(results));
        findings.AddRange(ScoreFindings.OfCoverage(results));
        if (run.Zones.Count > 0)
        {
            findings.Add(
                (
                    "Adding up does not show that things lie in the right places. "
                        + (
                            scores.Count > 0
                                ? "The comparison with observed figures below tests that."
                                : "No step compares this run with observed figures."
                        ),
                    []
                )
            );
        }

        var done = placed.Count > 0 ? "Every total is met" : "Every step ran";
        var (tone, headline) =
            failed.Count + absent.Count > 0 ? ("bad", "This run is incomplete: part of the land has no results.")
            : wanting.Count > 0 ? ("bad", $"Not every total was placed: {Count(wanting)} fell short.")
            : warnings.Count > 0
                ? (
                    "mixed",
                    $"Read {(warnings.Count == 1 ? "this warning" : $"these {warnings.Count} warnings")} before you use the results."
                )
            : relaxed.Count > 0 ? ("mixed", $"Every total is met, but caps were relaxed in {Count(relaxed)}.")
            : intensified.Count > 0 ? ("mixed", $"Every total is met, but the capacity was raised in {Count(intensified)}.")
            : worst > Exact ? ("mixed", $"The totals are met to within {Words.Percent(worst)}.")
            : placed.Count > 0 && losses > scores.Sum(score => score.Wins)
                ? ("mixed", "Every total is met, but a simple baseline mostly does better.")
            : ScoreFindings.WeakPrior(results) is { } weak
                ? ("mixed", $"{done}, but the prior '{weak}' is mostly no better than its base.")
            : placed.Count > 0 ? ("good", "Every total is met.")
            : ("good", "Every step ran. None of them has totals to meet.");
        return new Verdict(tone, headline, findings);
    }

    /// <summary>A zone counts once, in however many steps and years it is solved.</summary>
    private static string Count(List<ZoneOutcome> zones) => Words.Count(zones.DistinctBy(zone => zone.Zone).Count(), "zone");
}
