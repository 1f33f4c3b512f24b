using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>The fits for one combination of keys: one on all figures, and one without each fold.</summary>
internal sealed class LearnedKey
{
    private readonly LearnFolds _folds;
    private readonly int _zoneCount;
    private readonly Dictionary<int, int> _foldOfZone;

    // The zones that have a figure, by parent.
    private readonly (int Index, ObservedZone Zone)[][] _families;

    public LearnedKey(
        TrainingLand land,
        double[] figures,
        ZoneLevel level,
        LearnFolds folds,
        double? penalty,
        ProgressReporter progress,
        string stage
    )
    {
        Basis = land.Basis;
        _folds = folds;
        _zoneCount = level.Count;
        var known = figures
            .Select((figure, zone) => (Index: zone, Zone: land.ZoneWith(zone, figure)!))
            .Where(zone => zone.Zone is not null)
            .ToList();
        _families = [.. known.GroupBy(zone => level.Parent is null ? 0 : level.ParentOf[zone.Index]).Select(family => family.ToArray())];
        _foldOfZone = folds.Holding(known.Select(zone => zone.Index));

        LearnedPrior FitWithout(int fold)
        {
            bool IsSeen(int zone) => fold == LearnFolds.None || folds.OfObserved(zone) != fold;
            var seen = _families.Select(family => family.Where(zone => IsSeen(zone.Index)).Select(zone => zone.Zone).ToArray());
            return new PriorLearner(Basis, [.. seen]).Fit(penalty, land.Whole);
        }

        int[] heldOut = [LearnFolds.None, .. _foldOfZone.Values.Distinct()];
        var fits = progress.Map(stage, heldOut.Length, _ => 0, index => FitWithout(heldOut[index]));
        Fits = heldOut.Zip(fits).ToDictionary();
    }

    public Basis Basis { get; }

    public Dictionary<int, LearnedPrior> Fits { get; }

    /// <summary>The fit for a zone of the folds' level.</summary>
    public LearnedPrior FitFor(int zone) => Fits[_foldOfZone.GetValueOrDefault(zone, LearnFolds.None)];

    /// <summary>Each parent's known figures, added up and shared out again by the prior or by land. NaN for zones with no figure.</summary>
    public double[] SharedOut(bool byLand)
    {
        double LogWeight(int index, ObservedZone zone)
        {
            if (byLand)
                return zone.LogAmount([], []);
            var fit = Fits[_folds.OfObserved(index)];
            return fit.Intercept + zone.LogAmount(fit.Coefficients, []);
        }

        double[] estimates = [.. Enumerable.Repeat(double.NaN, _zoneCount)];
        foreach (var family in _families.Where(family => family.Length > 1))
        {
            var logs = Array.ConvertAll(family, zone => LogWeight(zone.Index, zone.Zone));
            var largest = logs.Max();
            var factor = family.Sum(zone => zone.Zone.Figure) / logs.Sum(own => Math.Exp(own - largest));
            foreach (var (zone, log) in family.Zip(logs))
                estimates[zone.Index] = factor * Math.Exp(log - largest);
        }
        return estimates;
    }

    /// <summary>The full fit's terms, each with its coefficient and penalty.</summary>
    public IEnumerable<OutputRow> Coefficients(List<Covariate> covariates)
    {
        string NameOf(Term term) =>
            covariates[term.Covariate].Name
            + term switch
            {
                { Kind: TermKind.Interaction } => $" with {covariates[term.Other].Name}",
                { Kind: TermKind.Curve, From: { } from } => $" from {Words.Value(from)} to {Words.Value(term.To)}",
                { From: { } code } => double.IsNaN(code) ? " missing" : $"={Words.Value(code)}",
                _ => "",
            };

        var fit = Fits[LearnFolds.None];
        return Basis.Terms.Zip(fit.Coefficients, (term, value) =>
            new OutputRow([NameOf(term)], [value / Basis.UnitOf(term), fit.Penalties[(int)term.Kind]])
        );
    }
}
