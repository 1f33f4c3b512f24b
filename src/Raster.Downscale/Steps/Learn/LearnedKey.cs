using Raster.Downscale.Grids;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>
/// The fits for one combination of keys: one on all figures, and one without each fold. If the pipeline names no folds, some are chosen
/// here, which serve only to score the prior.
/// </summary>
internal sealed class LearnedKey
{
    private const int FoldsForScores = 5;

    private readonly LearnInputs _inputs;
    private readonly Sample _sample;
    private readonly int[][] _families;

    // The zones of the prior's level that hold a small zone with a figure.
    private readonly HashSet<int> _withFigures;

    public LearnedKey(LearnInputs inputs, int k, Sample sample)
    {
        _inputs = inputs;
        _sample = sample;
        Figures = new ObservedFigures(inputs.Observed, k, sample);
        _families = Figures.Families();
        int[] known = [.. _families.SelectMany(family => family)];
        _withFigures = inputs.Small.IsIn(inputs.Level) ? [.. known.Select(zone => inputs.Small.AncestorOf(zone, inputs.Level))] : [];

        Folds = inputs.Folds ?? new Folds(GapsAreWholeParents() ? inputs.Small.Parent! : inputs.Small, FoldsForScores);
        FoldsToFit = [.. known.Select(zone => Folds.Of(inputs.Small, zone)).Prepend(Folds.None).Distinct()];
    }

    public ObservedFigures Figures { get; }

    public Folds Folds { get; }

    public int[] FoldsToFit { get; }

    /// <summary>By fold, to be filled with what <see cref="Fit"/> gives.</summary>
    public Dictionary<int, FoldFit> Fits { get; } = [];

    public FoldFit Full => Fits[Folds.None];

    /// <summary>The base of each small zone.</summary>
    public double[] Bases => _sample.SumsByZone(_sample.Pieces.Bases);

    public FoldFit Fit(int fold)
    {
        var settings = _inputs.Settings;
        var usesTrees = settings is { Curves: true, Interactions: true, Penalty: null };
        var learner = new PriorLearner(settings.Penalty, usesTrees, settings.Spatial, HasParents: _inputs.Small.Parent?.Count > 1);
        var model = learner.Fit(_sample, Figures.Without(Folds, fold));

        var level = fold == Folds.None ? _inputs.Level : Folds.Level;
        bool IsNewLand(int zone) => fold == Folds.None ? !_withFigures.Contains(zone) : Folds.Of(level, zone) == fold;
        return new FoldFit(model, _sample, Figures, _inputs.Small, level, Enumerable.Range(0, level.Count).Where(IsNewLand));
    }

    /// <summary>The fit that gives the prior in a zone of the prior's level.</summary>
    public FoldFit FitFor(int zone) =>
        _inputs.Folds is not null && _withFigures.Contains(zone) ? Fits[Folds.Of(_inputs.Level, zone)] : Full;

    /// <summary>Each small zone's prior from the fit that did not see it.</summary>
    public double[] HeldOutWeights() =>
        [.. Enumerable.Range(0, _sample.Zones).Select(zone => Fits.GetValueOrDefault(Folds.Of(_inputs.Small, zone), Full).Weights[zone])];

    /// <summary>Each parent's known figures, added up and shared out again by some weights. NaN for zones with no figure.</summary>
    public double[] SharedOut(double[] weights)
    {
        double[] estimates = [.. Enumerable.Repeat(double.NaN, weights.Length)];
        foreach (var family in _families.Where(family => family.Length > 1))
        {
            var factor = family.Sum(zone => Figures.Small[zone]) / family.Sum(zone => weights[zone]);
            foreach (var zone in family)
                estimates[zone] = factor * weights[zone];
        }
        return estimates;
    }

    /// <summary>
    /// Whether most zones that lack a figure lie in parents that have none within them. The scores should then be for such land.
    /// </summary>
    private bool GapsAreWholeParents()
    {
        var small = _inputs.Small;
        if (small.Parent is null || _families.Length < 2)
            return false;

        var withFigures = _families.Select(family => small.ParentOf[family[0]]).Append(Nesting.NoParent).ToHashSet();
        var gaps = Enumerable.Range(0, small.Count).Where(zone => double.IsNaN(Figures.Small[zone])).ToList();
        return 2 * gaps.Count(zone => !withFigures.Contains(small.ParentOf[zone])) > gaps.Count;
    }
}
