using Raster.Downscale.Model;
using Raster.Downscale.Steps;

namespace Raster.Downscale.Reports;

/// <summary>What the page needs to plot each covariate of a learned prior.</summary>
internal static class EffectPlots
{
    /// <summary>Holds all the plots of as many combinations of keys as there is room for, and of one at least.</summary>
    public static object Of(string step, Effects effects, int room)
    {
        var categories = effects.Categories.Rows.Select(row => row.Labels.First()).ToHashSet();
        var byKeys = effects.Rows.Rows.GroupBy(row => KeyChoice.None.With(effects.Keys.Names, row.Labels.SkipLast(1))).ToList();
        var most = (int)Math.Max(1, (long)room * byKeys.Count / Math.Max(1, 2 * effects.Rows.Rows.Count));
        return new
        {
            Step = step,
            Keys = effects.Keys.Names,
            byKeys.Count,
            Priors = byKeys
                .Take(most)
                .Select(rows => new
                {
                    Keys = rows.First().Labels.SkipLast(1),
                    Covariates = rows.GroupBy(row => row.Labels.Last(), row => row.Numbers.Select(ReportTables.Rounded))
                        .Select(points => new
                        {
                            Name = points.Key,
                            IsCategory = categories.Contains(points.Key),
                            Points = points.ToList(),
                        }),
                }),
        };
    }
}
