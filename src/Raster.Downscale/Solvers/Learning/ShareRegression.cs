using System.Numerics.Tensors;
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

    /// <summary>Without figures that tell anything, it has no coefficients.</summary>
    public RegressionFit Fit(double? penalty)
    {
        if (_families.Length == 0)
            return RegressionFit.None;

        var start = penalty is { } given ? new RegressionFit([], [given, given, given], 0) : Tune();
        if (start.Penalties.Length == 0)
            return RegressionFit.None;

        var tolerance = penalty is null ? ToleranceOfChosen : Tolerance;
        return start with { Coefficients = Minimise(new ShareLoss(_families, _weight), start.Penalties, start.Coefficients, tolerance) };
    }

    private static bool Informs(ObservedZone[] family) => family.Length > 1 && Array.Exists(family, zone => zone.Figure > 0);

    /// <summary>Takes the kinds of term in turn, and weakens each one's penalty for as long as the held-out loss falls.</summary>
    private RegressionFit Tune()
    {
        var parts = Parts();
        if (parts.Length < 2)
            return new RegressionFit([], [1], 1);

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
        var least = whole.Least();
        var ofBase = whole.At([]) - least;
        return new RegressionFit(best.Coefficients, best.Penalties, ofBase > 0 ? Math.Max(0, best.Loss - least) / ofBase : 0);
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

        // The fit is rough, so its own gradient is not quite 0.
        var whole = new double[coefficients.Length];
        TensorPrimitives.Multiply<double>(ridge.Weights, coefficients, whole);
        foreach (var own in gradients)
            TensorPrimitives.Add<double>(whole, own, whole);

        var loss = 0.0;
        foreach (var (part, step, own) in parts.Zip(gradients, information))
        {
            TensorPrimitives.Subtract<double>(step, whole, step);
            TensorPrimitives.Subtract<double>(all, own, own);
            ridge.Factor(own).Solve(step);
            TensorPrimitives.Add<double>(coefficients, step, step);
            loss += part.At(step);
        }
        return loss;
    }

    private Ridge RidgeOf(double[] penalties) =>
        new([.. _basis.Terms.Where(term => (int)term.Kind < penalties.Length).Select(term => Math.Max(penalties[(int)term.Kind], 1e-6))]);

    private double[] Minimise(ShareLoss loss, double[] penalties, double[] start, double tolerance)
    {
        var ridge = RidgeOf(penalties);
        return ridge.Minimise(loss, [.. start, .. new double[ridge.Weights.Length - start.Length]], tolerance * _zones).Coefficients;
    }
}
