using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports;

/// <summary>What the verdict says of intervals and of learned priors.</summary>
internal static class ScoreFindings
{
    // Neighbouring zones err together, so coverage strays from its aim by more than chance alone would make it.
    private const double FarOff = 0.1;

    /// <summary>For each comparison with intervals, the share of all its figures that they hold, and that of each key.</summary>
    public static IEnumerable<(string Sentence, List<string> Details)> OfCoverage(ReportContent results)
    {
        foreach (var (step, comparison) in results.Exhibits<Comparison>())
        {
            if (comparison.Interval is not { } aim || CoverageByKey(comparison) is not { Count: > 0 } byKey)
                continue;

            var count = byKey.Sum(own => own.Count);
            var coverage = byKey.Sum(own => own.Coverage * own.Count) / count;

            // A high coverage proves nothing about width: known figures are always held, and so are most zeros.
            var judgement = coverage < aim - FarOff ? " They are too narrow for these figures." : "";
            yield return (
                $"In '{step}', the {Words.Percent(aim)} intervals hold {Words.Percent(coverage)} of "
                    + $"{Words.Count(count, "observed figure")}.{judgement}",
                byKey.Count > 1 ? byKey.ConvertAll(own => $"{own.Keys}: {Words.Percent(own.Coverage)} of {Words.Number(own.Count)}") : []
            );
        }
    }

    /// <summary>A finding for each learned prior that is no better than its base for some key.</summary>
    public static IEnumerable<(string Sentence, List<string> Details)> OfPriors(ReportContent results)
    {
        foreach (var (step, effects) in results.Exhibits<Effects>())
        {
            var (scored, noBetter) = effects.AgainstBase;
            if (noBetter.Count == 0)
                continue;

            var which = effects.Keys.Names.Length == 0 ? "" : $" for {noBetter.Count} of {Words.Count(scored, "map")}";
            yield return (
                $"In '{step}', the learned prior is no better than its base{which}: "
                    + "on figures that it did not see, its r2 is no higher, or it misplaces no less.",
                effects.Keys.Names.Length == 0 ? [] : noBetter.ConvertAll(keys => $"No better for {keys}.")
            );
        }
    }

    /// <summary>The first step whose prior is no better than its base for most keys; null if there is none.</summary>
    public static string? WeakPrior(ReportContent results) =>
        results.Exhibits<Effects>().FirstOrDefault(own => 2 * own.Exhibit.AgainstBase.NoBetter.Count > own.Exhibit.AgainstBase.Scored).Step;

    /// <summary>Baselines have no intervals, and so no coverage.</summary>
    private static List<(string Keys, long Count, double Coverage)> CoverageByKey(Comparison comparison)
    {
        var columns = comparison.Scores.Header[(comparison.Observed.Keys.Names.Length + 1)..];
        var rows = comparison.Scores.Rows.Select(row =>
            (
                Keys: string.Join(' ', row.Labels.SkipLast(1)),
                Count: (long)row.Numbers.ElementAt(Array.IndexOf(columns, "n")),
                Coverage: row.Numbers.ElementAt(Array.IndexOf(columns, "coverage"))
            )
        );
        return [.. rows.Where(row => row.Count > 0 && double.IsFinite(row.Coverage))];
    }
}
