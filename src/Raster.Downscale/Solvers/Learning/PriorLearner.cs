using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>A fitted model of the amount per hectare: exp(intercept + terms . coefficients).</summary>
/// <param name="Intercept">Puts different fits on one scale.</param>
/// <param name="Coefficients">Those of the first terms of the basis; the others are not used.</param>
/// <param name="Penalties">For each kind of term that is used, in order.</param>
internal sealed record LearnedPrior(double Intercept, double[] Coefficients, double[] Penalties)
{
    public double PerHectare(ReadOnlySpan<double> terms) =>
        Math.Exp(Math.Clamp(Intercept + TensorPrimitives.Dot<double>(terms[..Coefficients.Length], Coefficients), -200, 200));
}

/// <summary>Fits a prior to the figures of small zones, and chooses its terms and penalties from those figures alone.</summary>
internal sealed class PriorLearner
{
    private const int FewestParts = 5,
        MostParts = 30;

    // In log likelihood, and so about a hundredth of a standard error.
    private const double Tolerance = 1e-4;

    // Enough to rank penalties.
    private const double TuningTolerance = 0.05;

    private static readonly double[] Candidates = [1000, 100, 10, 1, 0.1];

    private readonly Basis _basis;

    private readonly ObservedZone[][] _families;
    private readonly double _weight;

    /// <summary>A family is the zones of one parent that have a figure.</summary>
    public PriorLearner(Basis basis, IReadOnlyCollection<ObservedZone[]> families)
    {
        _basis = basis;
        _families = [.. families.Where(Informs)];
        _weight = _families.Sum(zones => zones.Length) / _families.Sum(zones => zones.Sum(zone => zone.Figure));
    }

    /// <summary>
    /// The result averages 1 a hectare over <paramref name="land"/>. A scale taken from the figures would give away those held out,
    /// wherever two folds meet in one total. Without figures that tell anything, it has no coefficients.
    /// </summary>
    public LearnedPrior Fit(double? penalty, ObservedZone[] land)
    {
        double[] penalties = [];
        double[] coefficients = [];
        if (_families.Length > 0)
        {
            if (penalty is { } given)
                penalties = [given, given, given];
            else
                (penalties, coefficients) = Tune();
        }
        if (penalties.Length > 0)
            coefficients = Minimise(new ShareLoss(_families, _weight), penalties, coefficients, Tolerance);

        var logs = Array.ConvertAll(land, zone => zone.LogAmount(coefficients, []));
        var largest = logs.Max();
        return new LearnedPrior(
            Math.Log(land.Sum(zone => zone.Areas.Sum()) / logs.Sum(own => Math.Exp(own - largest))) - largest,
            coefficients,
            penalties
        );
    }

    private static bool Informs(ObservedZone[] family) => family.Length > 1 && Array.Exists(family, zone => zone.Figure > 0);

    /// <summary>Takes the kinds of term in turn, and weakens each one's penalty for as long as the held-out loss falls.</summary>
    private (double[] Penalties, double[] Coefficients) Tune()
    {
        var parts = Parts();
        if (parts.Length < 2)
            return ([1], []);

        var whole = new ShareLoss([.. parts.SelectMany(part => part)], _weight);
        var losses = Array.ConvertAll(parts, part => new ShareLoss(part, _weight));
        (double[] Penalties, double[] Coefficients, double Loss) best = ([], [], double.PositiveInfinity);
        foreach (
            var kind in Enum.GetValues<TermKind>()
                .Where(kind => kind == TermKind.Plain || _basis.CountUpTo(kind) > _basis.CountUpTo(kind - 1))
        )
        {
            double[] earlier = [.. best.Penalties, .. Enumerable.Repeat(1e9, (int)kind - best.Penalties.Length)];
            foreach (var candidate in Candidates)
            {
                double[] penalties = [.. earlier, candidate],
                    coefficients = Minimise(whole, penalties, best.Coefficients, TuningTolerance);
                var loss = HeldOutLoss(losses, RidgeOf(penalties), coefficients);
                if (!(loss < best.Loss))
                    break;
                best = (penalties, coefficients, loss);
            }
        }
        return (best.Penalties, best.Coefficients);
    }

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

    /// <summary>Each part is scored by a fit without it, which one Newton step from the fit with it stands in for.</summary>
    private static double HeldOutLoss(ShareLoss[] parts, Ridge ridge, double[] coefficients)
    {
        var gradients = Array.ConvertAll(parts, _ => new double[coefficients.Length]);
        double[][] information = [.. parts.Zip(gradients, (part, gradient) =>
            {
                part.At(coefficients, gradient);
                return part.Information(coefficients);
            })];
        var all = new double[information[0].Length];
        foreach (var own in information)
            TensorPrimitives.Add<double>(all, own, all);

        var loss = 0.0;
        foreach (var (part, step, own) in parts.Zip(gradients, information))
        {
            TensorPrimitives.Subtract<double>(all, own, own);
            ridge.Factor(own).Solve(step);
            TensorPrimitives.Add<double>(coefficients, step, step);
            loss += part.At(step, new double[step.Length]);
        }
        return loss;
    }

    private Ridge RidgeOf(double[] penalties) =>
        new([.. _basis.Terms.Where(term => (int)term.Kind < penalties.Length).Select(term => Math.Max(penalties[(int)term.Kind], 1e-6))]);

    private double[] Minimise(ShareLoss loss, double[] penalties, double[] start, double tolerance)
    {
        var ridge = RidgeOf(penalties);
        return ridge.Minimise(loss, [.. start, .. new double[ridge.Weights.Length - start.Length]], tolerance).Coefficients;
    }
}
