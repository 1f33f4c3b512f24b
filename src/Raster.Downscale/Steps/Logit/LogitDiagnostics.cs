using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Logit;

namespace Raster.Downscale.Steps.Logit;

/// <summary>Says where a survey is too thin or a cell too odd for the plain model, and what was done about it.</summary>
internal sealed class LogitDiagnostics(LogitInputs inputs, Action<string> note)
{
    private const int RareBelow = 10,
        MostCoefficients = 5000;

    /// <summary>Throws unless some points have every covariate.</summary>
    public void CheckGaps(Survey survey)
    {
        var lacking = inputs
            .Covariates.Zip(survey.Covariates, (covariate, values) => (Covariate: covariate, Count: values.Count(double.IsNaN)))
            .Where(gap => gap.Count > 0)
            .ToList();
        if (lacking.Count == 0)
            return;

        var (complete, list) = (
            survey.PointsWithAllBut(0),
            Words.List(lacking.Select(gap => $"'{gap.Covariate.Name}' at {Words.Number(gap.Count)}"))
        );
        if (complete.DistinctBy(point => survey.ClassOf[point]).Count() < 2)
        {
            throw lacking
                .MaxBy(gap => gap.Count)
                .Covariate.Source.Location.Error(
                    $"Too few of the {Words.Count(survey.ClassOf.Length, "point")} have every covariate. Missing are {list}. "
                        + "Check those layers' CRS and extent, or leave them out."
                );
        }
        note($"covariates are missing at points: {list}. Those points count only in the fits that do without these covariates.");
    }

    /// <summary>Throws if the model is too large to fit.</summary>
    public void CheckSample(LogitSample sample)
    {
        var survey = sample.Survey;
        if (sample.Size > MostCoefficients)
        {
            var widest = sample.Terms.Parts.MaxBy(part => part.Categories?.Length ?? 1)!;
            throw inputs
                .Covariates[widest.Covariate]
                .Source.Location.Error(
                    $"The model would have {Words.Number(sample.Size)} coefficients, "
                        + $"and the limit is {Words.Number(MostCoefficients)}: {survey.Classes} classes "
                        + $"times {sample.Terms.Count} terms, {widest.Categories?.Length ?? 1} of them for this covariate. "
                        + "Merge classes, or categories with 'recode'."
                );
        }

        var counts = sample.Points.CountBy(point => survey.ClassOf[point]).ToDictionary();
        if (Enumerable.Range(0, survey.Classes).Where(j => counts.GetValueOrDefault(j) < RareBelow).ToList() is { Count: > 0 } rare)
        {
            note(
                "rare classes, with their points: "
                    + $"{Words.List(rare.Select(j => $"{inputs.Classes.Label(j)} ({counts.GetValueOrDefault(j)})"))}. "
                    + "Their maps say little about where they are."
            );
        }
        foreach (var (c, covariate) in inputs.Covariates.Index())
        {
            if (!sample.Terms.Parts.Exists(part => part.Covariate == c))
                note($"'{covariate.Name}' is the same at every point, and so has no effect.");
            if (covariate.WarningAboutKind(inputs.Fields[c], survey.Covariates[c]) is { } warning)
                note(warning);
        }

        var own = sample.PointsByZone();
        if (
            survey.ZoneOf is not null
            && Enumerable
                .Range(0, inputs.Level.Count)
                .Where(zone => !own.ContainsKey(zone) && inputs.Level.Pieces.Zones[zone].Count > 0)
                .ToList()
                is { Count: > 0 } thin
        )
        {
            note(
                $"with fewer than {LogitSample.FewestPointsInZone} points, these use the overall fit: {inputs.Level.Name} "
                    + $"{Words.List(thin.Select(zone => inputs.Level.Labels[zone]))}."
            );
        }
    }

    /// <summary>
    /// Without a penalty, a class that is told apart without fail, or that a category never has, would get infinite
    /// coefficients.
    /// </summary>
    public void NoteSeparation(LogitSample sample, RidgeFit fit, double penalty)
    {
        var (survey, fitted) = (sample.Survey, Array.ConvertAll(sample.Points, point => sample.Predict(fit.Coefficients, point)));
        bool IsSeparated(int j)
        {
            var sides = sample.Points.Zip(fitted).ToLookup(point => survey.ClassOf[point.First] == j, point => point.Second[j]);
            return sides[true].Any() && sides[false].Any() && sides[true].Min() > sides[false].Max();
        }

        var remedy =
            penalty > 0
                ? "The penalty keeps the coefficients finite, and no probability is 0."
                : "With penalty: 0 the coefficients concerned mean nothing; leave 'penalty' out.";
        if (Enumerable.Range(0, survey.Classes).Where(IsSeparated).ToList() is { Count: > 0 } separated)
        {
            note(
                $"the covariates separate {Words.List(separated.Select(inputs.Classes.Label))} perfectly from the other classes. {remedy}"
            );
        }
        foreach (var part in sample.Terms.Parts.Where(part => part.Categories is not null))
        {
            var (pairs, met) = (
                part.Categories!.Length * survey.Classes,
                sample.Points.DistinctBy(point => (survey.ClassOf[point], survey.Covariates[part.Covariate][point])).Count()
            );
            if (met < pairs)
            {
                note(
                    $"{pairs - met} of the {pairs} pairs of a class and a category of '{inputs.Covariates[part.Covariate].Name}' "
                        + $"have no point, which is partial separation. {remedy}"
                );
            }
        }
    }

    public void NoteCells(IReadOnlyList<LogitGaps> gaps, long masked)
    {
        var pieces = Words.Count(inputs.Level.Pieces.Zones.Sum(zone => (long)zone.Count), "piece");
        if (masked > 0)
            note($"the mask is 0 or missing in {Words.Number(masked)} of {pieces}, where every probability is 0.");
        foreach (var (c, covariate) in inputs.Covariates.Index())
        {
            if (gaps.Sum(batch => batch.Missing[c]) is > 0 and var missing)
                note($"'{covariate.Name}' is missing in {Words.Number(missing)} of {pieces}, which use a fit without it.");
            var unseen = gaps.SelectMany(batch => batch.Unseen).Where(entry => entry.Key.Covariate == c).ToList();
            if (unseen.Count > 0)
            {
                note(
                    $"no point fell on these categories of '{covariate.Name}': "
                        + $"{Words.List(unseen.Select(entry => entry.Key.Category).Distinct().Order().Select(Words.Value))}. "
                        + $"They are in {Words.Number(unseen.Sum(entry => entry.Value))} of {pieces}, "
                        + "which use a fit without that covariate."
                );
            }
        }
    }
}
