namespace Raster.Downscale.Steps.Markov;

/// <summary>One region's figures under one scenario, for the crops that it ever grows.</summary>
internal sealed class RegionSeries
{
    public RegionSeries(MarkovInputs inputs, int region, int scenario, int[] districts)
    {
        Region = region;
        Districts = districts;
        var years = inputs.Years;
        var fitted = Array.ConvertAll(years.Fitted, year => inputs.TotalsIn(region, scenario, year));
        var targets = Array.ConvertAll(years.Targets, year => inputs.TotalsIn(region, scenario, year));
        var surveys = Array.ConvertAll(years.Surveys, year => inputs.SurveyOf(districts, year));

        var allAreas = fitted.Concat(targets).Concat(surveys.SelectMany(survey => survey));
        Crops = [.. Enumerable.Range(0, inputs.Crops.Length).Where(crop => allAreas.Any(areas => areas[crop] > 0))];
        double[] Grown(double[] areas) => Array.ConvertAll(Crops, crop => areas[crop]);
        FittedShares = Array.ConvertAll(fitted, areas => SharesOf(Grown(areas)));
        Totals = Array.ConvertAll(targets, Grown);

        // Indexed [survey][crop].
        var surveyTotals = Array.ConvertAll(surveys, survey => Array.ConvertAll(Crops, crop => survey.Sum(areas => areas[crop])));
        var bare = Array.FindIndex(surveyTotals, totals => totals.Sum() == 0);
        if (bare >= 0)
        {
            throw inputs.Settings.History.Location.Error(
                $"There is a gap in '{inputs.History.Name}': {inputs.Districts.Describe(region)} has no land in "
                    + $"{years.Surveys[bare]}. Add that survey, or choose others with 'where'."
            );
        }

        SurveyCover = surveyTotals[^1].Sum() / inputs.LandOf(region, scenario, years.Surveys[^1]);

        // A district that had no land in a survey starts from the region's mix.
        Unsurveyed = [.. districts.Where((_, d) => surveys.Any(survey => survey[d].Sum() == 0))];
        double[] SharesIn(int survey, int d) => SharesOf(surveys[survey][d].Sum() > 0 ? Grown(surveys[survey][d]) : surveyTotals[survey]);
        SurveyShares = [.. districts.Select((_, d) => surveys.Select((_, survey) => SharesIn(survey, d)).ToArray())];
        RegionalMix = Mean(Array.ConvertAll(surveyTotals, SharesOf));
        DistrictMixes = Array.ConvertAll(SurveyShares, Mean);

        bool IsUnfitted(int crop) => fitted.Length > 0 && FittedShares.Skip(inputs.Settings.Order).All(shares => shares[crop] == 0);
        NewCrops = [.. Enumerable.Range(0, Crops.Length).Where(crop => RegionalMix[crop] == 0 || IsUnfitted(crop))];

        double LastSurveyedSize(int d) => surveys.Select(survey => survey[d].Sum()).LastOrDefault(size => size > 0);
        var sizes = Array.ConvertAll(years.Targets, year =>
            inputs.HasSizes ? inputs.SizesOf(districts, scenario, year) : [.. districts.Select((_, d) => LastSurveyedSize(d))]
        );
        SizeScales = [.. sizes.Zip(Totals, (own, totals) => totals.Sum() / own.Sum())];
        Sizes = [.. sizes.Zip(SizeScales, (own, scale) => Array.ConvertAll(own, size => size * scale))];
        if (inputs.HasSizes)
            CheckSizes(inputs, sizes);
    }

    public int Region { get; }

    public int[] Districts { get; }

    /// <summary>The crops of the arrays below, as indices of all crops.</summary>
    public int[] Crops { get; }

    /// <summary>Indexed [fitted year][crop].</summary>
    public double[][] FittedShares { get; }

    /// <summary>Indexed [year to estimate][crop].</summary>
    public double[][] Totals { get; }

    /// <summary>Indexed [year to estimate][district], and scaled to the totals.</summary>
    public double[][] Sizes { get; }

    public double[] SizeScales { get; }

    /// <summary>The last survey's land over that year's totals'; infinite if they lack that year.</summary>
    public double SurveyCover { get; }

    /// <summary>Indexed [district][survey][crop].</summary>
    public double[][][] SurveyShares { get; }

    /// <summary>The mean shares of the surveys.</summary>
    public double[] RegionalMix { get; }

    public double[][] DistrictMixes { get; }

    /// <summary>The crops that the surveys or the fitted years do not have.</summary>
    public int[] NewCrops { get; }

    /// <summary>The districts that had no land in some survey.</summary>
    public int[] Unsurveyed { get; }

    private static double[] SharesOf(double[] areas)
    {
        var sum = areas.Sum();
        return Array.ConvertAll(areas, area => area / sum);
    }

    private static double[] Mean(double[][] years) => [.. years[0].Select((_, crop) => years.Average(year => year[crop]))];

    private void CheckSizes(MarkovInputs inputs, double[][] sizes)
    {
        var table = inputs.Settings.Sizes!;
        var rounding = inputs.Settings.Rounding;
        foreach (var (t, year) in inputs.Years.Targets.Index())
        {
            var unknown = Array.FindIndex(sizes[t], double.IsNaN);
            if (unknown >= 0)
            {
                throw table.Location.Error(
                    $"There is a gap in '{table}': it has no size for district {inputs.Districts.Labels[Districts[unknown]]} in "
                        + $"{year}. Add it, or leave out 'sizes'."
                );
            }
            if (!(Math.Abs((1 / SizeScales[t]) - 1) <= rounding + 1e-9))
            {
                throw table.Location.Error(
                    $"In {year} the districts of {inputs.Districts.Describe(Region)} add up to {Words.Number(sizes[t].Sum())} in "
                        + $"'{table}', but its crops to {Words.Number(Totals[t].Sum())}. "
                        + $"Only a gap of up to {Words.Percent(rounding)} is scaled away. A size is the land under these crops: "
                        + "check that, and both tables' 'unit', or raise 'rounding'."
                );
            }
        }
    }
}
