namespace Raster.Downscale.Solvers.Learning;

/// <summary>Fits a prior in two stages: the covariates to small zones' figures, and then the field to the figures of all levels.</summary>
/// <param name="Penalty">The regression's penalty; null to choose it.</param>
/// <param name="UsesTrees">Whether trees may be averaged with the regression.</param>
/// <param name="UsesField">Null to use the field unless the figures speak against it.</param>
/// <param name="HasParents">Whether the finest zones lie in several larger ones.</param>
internal sealed record PriorLearner(double? Penalty, bool UsesTrees, bool? UsesField, bool HasParents)
{
    // Fewer zones with no parents are large, and differ in much besides the covariates. Fewer also cannot speak against a field.
    private const int ManyZones = 100;

    /// <summary>
    /// The prior adds up to the base over all zones. A scale taken from the figures would give away those held out, wherever two folds
    /// meet in one total.
    /// </summary>
    public PriorModel Fit(Sample sample, Evidence evidence)
    {
        var model = FitCovariates(sample, evidence.Families);
        if (evidence.Sums.Length > 1 && Array.Exists(evidence.Sums, sum => sum.Figure > 0))
            model = model with { Field = FitField(sample, evidence.Sums, model) };
        return model.IsBase ? model : model with { Intercept = -LevelOf(model, sample) };
    }

    /// <summary>The log of a model's mean factor.</summary>
    private static double LevelOf(PriorModel model, Sample sample) =>
        Math.Log(Sums.Of(sample.Amounts(model.Logs(sample.Design))) / Sums.Of(sample.Pieces.Bases));

    /// <summary>A parent weighs less than its amount, so that one large grower does not decide the fit, least of all among few.</summary>
    private static ObservedZone[] Weighted(Observation[] family, int families, Sample sample)
    {
        var weight = 1 / Math.Pow(family.Average(zone => zone.Figure), families < 5 ? 0.5 : 0.25);
        return Array.ConvertAll(family, zone => sample.Observed(zone with { Figure = weight * zone.Figure }));
    }

    /// <summary>Where most land has small zones' figures, these alone place the field better than with the other parents' totals.</summary>
    private static Observation[] BesideCovariates(Observation[] sums)
    {
        var inWholeParents = sums.Where(sum => sum.IsWholeParent).Sum(sum => sum.Zones.Length);
        var areFew = 2 * inWholeParents < sums.Sum(sum => sum.Zones.Length);
        return areFew ? Array.FindAll(sums, sum => !sum.IsWholeParent) : sums;
    }

    /// <summary>With no covariates the prior is made to meet the figures, so that making them exact leaves no step at a border.</summary>
    private static FieldFit FitSurface(Sample sample, Observation[] sums)
    {
        var prior = sums.Length < ManyZones ? FieldPrior.Surface : FieldPrior.SmallZones with { Steps = 7 };
        var fit = new FieldRegression(sample, sums, sample.Pieces.Bases, slopes: 0, hasField: true, prior).Fit();
        return fit with { Heights = ResidualSmoother.Close(sample, sums, fit.Heights) };
    }

    private PriorModel FitCovariates(Sample sample, Observation[][] all)
    {
        var families = Array.FindAll(all, family => family.Length > 1 && Array.Exists(family, zone => zone.Figure > 0));
        var areSmall = HasParents || Penalty is not null || families.Sum(family => family.Length) >= ManyZones;
        if (families.Length == 0 || sample.Basis.Terms.Length == 0 || !areSmall)
            return PriorModel.None;

        var regression = new ShareRegression(
            sample.Basis,
            Array.ConvertAll(families, family => Weighted(family, families.Length, sample))
        ).Fit(Penalty);
        var model = PriorModel.None with { Regression = regression };
        Observation[] singles = [.. families.SelectMany(family => family)];
        return model with
        {
            RegressionLevel = LevelOf(model, sample),
            HighestDensity = model.Caution > 0 ? Saturation.HighestDensity(sample, singles) / model.Caution : null,
            // Trees need more zones than a regression does.
            ShareOfTrees = UsesTrees ? 0.5 * model.Caution * singles.Length / (singles.Length + 30) : 0,
            Trees = UsesTrees ? new TreeBooster(sample, singles).Fit() : null,
        };
    }

    private FieldFit FitField(Sample sample, Observation[] all, PriorModel covariates)
    {
        if (sample.Basis.Terms.Length == 0)
            return UsesField == false ? FieldFit.None : FitSurface(sample, all);

        // Without small zones, the plain terms are fitted beside the field, and shrunk hard.
        var slopes = covariates.IsBase ? sample.Basis.CountUpTo(TermKind.Plain) : 0;
        var prior = covariates.IsBase ? FieldPrior.Totals : FieldPrior.SmallZones;
        var sums = covariates.IsBase ? all : BesideCovariates(all);
        var amounts = sample.Amounts(covariates.Logs(sample.Design));

        if (UsesField != false)
        {
            var withField = new FieldRegression(sample, sums, amounts, slopes, hasField: true, prior);
            var isTested = UsesField is null && sums.Length >= ManyZones && !covariates.IsBase;
            if (!isTested || withField.NeighboursErrAlike())
                return withField.Fit();
        }
        return slopes == 0 ? FieldFit.None : new FieldRegression(sample, sums, amounts, slopes, hasField: false, prior).Fit();
    }
}
