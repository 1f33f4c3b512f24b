using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>A fitted regression: the base times exp(terms . coefficients).</summary>
/// <param name="Coefficients">Those of the first terms of the basis; the others are not used.</param>
/// <param name="Penalties">For each kind of term that is used, in order.</param>
/// <param name="Unexplained">The share of the base's deviance that it leaves in held-out parents; 0 if none were held out.</param>
internal sealed record RegressionFit(double[] Coefficients, double[] Penalties, double Unexplained)
{
    public static RegressionFit None { get; } = new([], [], 0);
}

/// <summary>
/// A ridge regression of small zones' shares of their parents. It chooses its terms and penalties by cross-validation on those figures.
/// </summary>
internal sealed class ShareRegression
{
    private const int FewestParts = 5;
    private const int MostParts = 30;

    // With fewer zones than terms, one Newton step is a poor stand-in for a refit, and a refit is cheap.
    private const int MostZonesRefitted = 150;

    // In log likelihood for each zone. A penalty that was chosen is itself rough, and ranking penalties needs less still.
    private const double Tolerance = 1e-7;
    private const double ToleranceOfChosen = 1e-4;
    private const double TuningTolerance = 1e-3;

    private static readonly double[] Candidates = [1000, 100, 10, 1, 0.1];

    private readonly Basis _basis;

    private readonly ObservedZone[][] _families;
    private readonly int _zones;
    private readonly double _weight;

    /// <summary>A family is the zones of one parent that have a figure.</summary>
    public ShareRegression(Basis basis, IReadOnlyCollection<ObservedZone[]> families)
    {
        _basis = basis;
        _families = [.. families.Where(Informs)];
        _zones = _families.Sum(zones => zones.Length);
        _weight = _zones / _families.Sum(zones => zones.Sum(zone => zone.Figure));
    }

    private bool Refits => _zones <= MostZonesRefitted;

    /// <summary>Without figures that tell anything, it has no coefficients.</summary>
    public RegressionFit Fit(double? penalty)
    {
        if (_families.Length == 0)
            return RegressionFit.None;

        var parts = Parts();
        if (penalty is null && parts.Length > 1)
            return Tune(parts);

        double[] penalties = penalty is { } given ? [given, given, given] : [1];
        return new RegressionFit(Minimise(new ShareLoss(_families, _weight), penalties, [], Tolerance), penalties, penalty is null ? 1 : 0);
    }

    private static bool Informs(ObservedZone[] family) => family.Length > 1 && Array.Exists(family, zone => zone.Figure > 0);

    /// <summary>Takes the kinds of term in turn, and weakens each one's penalty for as long as the held-out loss falls.</summary>
    private RegressionFit Tune(ObservedZone[][][] parts)
    {
        var whole = new ShareLoss([.. parts.SelectMany(part => part)], _weight);
        var losses = Array.ConvertAll(parts, part => new ShareLoss(part, _weight));
        var best = new Trial([], [], double.PositiveInfinity);
        foreach (var kind in Enum.GetValues<TermKind>().Where(HasTerms))
        {
            double[] earlier = [.. best.Penalties, .. Enumerable.Repeat(1e9, (int)kind - best.Penalties.Length)];
            var trials = Refits ? Refitted(parts, earlier) : Stepped(whole, losses, earlier, best.Coefficients);
            foreach (var trial in trials)
            {
                if (!(trial.Loss < best.Loss))
                    break;
                best = trial;
            }
        }

        var least = whole.Least();
        var ofBase = whole.At([]) - least;
        var coefficients = best.Penalties.Length == 0 ? [] : Minimise(whole, best.Penalties, best.Coefficients, ToleranceOfChosen);
        return new RegressionFit(coefficients, best.Penalties, ofBase > 0 ? Math.Max(0, best.Loss - least) / ofBase : 0);
    }

    private bool HasTerms(TermKind kind) => kind == TermKind.Plain || _basis.CountUpTo(kind) > _basis.CountUpTo(kind - 1);

    /// <summary>
    /// What is held out in turn: whole families, as when the prior is used on new land, or parts of them if they are few.
    /// </summary>
    private ObservedZone[][][] Parts()
    {
        var families =
            _families.Length >= FewestParts
                ? _families
                : _families
                    .SelectMany(zones =>
                        zones.Index().GroupBy(zone => zone.Index % Math.Min(FewestParts, zones.Length / 2), zone => zone.Item)
                    )
                    .Select(zones => zones.ToArray())
                    .Where(Informs);
        return [.. families.Index().GroupBy(family => family.Index % MostParts, family => family.Item).Select(part => part.ToArray())];
    }

    /// <summary>Each candidate penalty for one more kind of term, with each part scored by a fit without it.</summary>
    private IEnumerable<Trial> Refitted(ObservedZone[][][] parts, double[] earlier)
    {
        double HeldOutLoss(ObservedZone[][] part, double[] penalties)
        {
            var others = new ShareLoss([.. parts.Where(other => other != part).SelectMany(other => other)], _weight);
            return new ShareLoss(part, _weight).At(Minimise(others, penalties, [], ToleranceOfChosen));
        }

        var all = Candidates.Select(candidate => (double[])[.. earlier, candidate]);
        return all.Select(penalties => new Trial(penalties, [], parts.Sum(part => HeldOutLoss(part, penalties))));
    }

    /// <summary>The same with a Newton step in place of each fit. Only the very first is far from its start, and is fitted.</summary>
    private IEnumerable<Trial> Stepped(ShareLoss whole, ShareLoss[] parts, double[] earlier, double[] start)
    {
        HeldOutSteps? point = null;
        foreach (var candidate in Candidates)
        {
            double[] penalties = [.. earlier, candidate];
            var ridge = RidgeOf(penalties);
            if (point is null && start.Length == 0)
                point = new HeldOutSteps(parts, Minimise(whole, penalties, [], TuningTolerance));
            else
                point = (point ?? new HeldOutSteps(parts, [.. start, .. new double[ridge.Weights.Length - start.Length]])).Towards(ridge);
            yield return new Trial(penalties, point.Coefficients, point.HeldOutLoss(ridge));
        }
    }

    private Ridge RidgeOf(double[] penalties) =>
        new([.. _basis.Terms.Where(term => (int)term.Kind < penalties.Length).Select(term => Math.Max(penalties[(int)term.Kind], 1e-6))]);

    private double[] Minimise(ShareLoss loss, double[] penalties, double[] start, double tolerance)
    {
        var ridge = RidgeOf(penalties);
        return ridge.Minimise(loss, [.. start, .. new double[ridge.Weights.Length - start.Length]], tolerance * _zones).Coefficients;
    }

    /// <summary>A fit with some penalties, and its held-out loss.</summary>
    private sealed record Trial(double[] Penalties, double[] Coefficients, double Loss);
}
