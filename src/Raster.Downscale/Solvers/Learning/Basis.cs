namespace Raster.Downscale.Solvers.Learning;

internal enum TermKind
{
    /// <summary>A quantity as it is, a category, or the fact that a covariate is missing.</summary>
    Plain,

    /// <summary>A ramp from 0 to 1 between two quantiles of a quantity. Being flat beyond them, it cannot run wild on new land.</summary>
    Curve,

    /// <summary>The product of two quantities, each squeezed into -1 to 1.</summary>
    Interaction,
}

/// <summary>One term. A covariate is an index, and <paramref name="Other"/> is the second one of an interaction.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Covariate">Its covariate.</param>
/// <param name="From">A category, which is NaN for missing; or where a ramp starts.</param>
/// <param name="To">Where a ramp ends.</param>
/// <param name="Other">The second covariate.</param>
internal readonly record struct Term(TermKind Kind, int Covariate, double? From = null, double To = 0, int Other = -1);

/// <summary>The terms that a learned prior may use, by kind in order. They rest on the covariates alone, never on an observation.</summary>
internal sealed class Basis
{
    private const int Ramps = 5;

    private readonly (double Mean, double Spread, double Least, double Most)[] _scales;

    /// <summary>Covariates are indexed [covariate][piece], and NaN is missing.</summary>
    public Basis(double[][] covariates, bool[] isCategory, double[] weights, bool curves, bool interactions)
    {
        _scales = new (double, double, double, double)[covariates.Length];
        List<Term> terms = [];
        List<int> quantities = [];
        foreach (var (c, values) in covariates.Index())
        {
            var known = values
                .Zip(weights, (value, weight) => (Value: value, Weight: weight))
                .Where(piece => !double.IsNaN(piece.Value))
                .ToArray();
            if (known.Length < values.Length)
                terms.Add(new Term(TermKind.Plain, c, double.NaN));
            Array.Sort(Array.ConvertAll(known, piece => piece.Value), known);
            if (known.Length == 0 || known[^1].Value - known[0].Value <= 1e-10 * Math.Abs(known[0].Value))
                continue;
            if (isCategory[c])
            {
                terms.AddRange(known.Select(piece => piece.Value).Distinct().Select(code => new Term(TermKind.Plain, c, code)));
                continue;
            }

            double whole = known.Sum(piece => piece.Weight),
                mean = known.Sum(piece => piece.Weight * piece.Value) / whole;
            _scales[c] = (
                mean,
                Math.Sqrt(known.Sum(piece => piece.Weight * (piece.Value - mean) * (piece.Value - mean)) / whole),
                known[0].Value,
                known[^1].Value
            );
            terms.Add(new Term(TermKind.Plain, c));
            if (curves && Knots(known, whole) is { Count: > 2 } knots)
                terms.AddRange(knots.Zip(knots.Skip(1), (from, to) => new Term(TermKind.Curve, c, from, to)));
            if (interactions)
                terms.AddRange(quantities.Select(other => new Term(TermKind.Interaction, other, Other: c)));
            quantities.Add(c);
        }
        Terms = [.. terms.OrderBy(term => term.Kind)];
    }

    public Term[] Terms { get; }

    /// <summary>A quantity's mean and standard deviation over the zones.</summary>
    public (double Mean, double Spread) ScaleOf(int covariate) => (_scales[covariate].Mean, _scales[covariate].Spread);

    /// <summary>How many terms there are of this kind or an earlier one.</summary>
    public int CountUpTo(TermKind kind) => Terms.Count(term => term.Kind <= kind);

    /// <summary>What a term's coefficient is divided by to be per unit of its covariate.</summary>
    public double UnitOf(Term term) =>
        term switch
        {
            { Kind: TermKind.Plain, From: null } => _scales[term.Covariate].Spread,
            { Kind: TermKind.Curve, From: { } from } => term.To - from,
            _ => 1,
        };

    /// <summary>The first terms at one site. A missing quantity stands at its mean, and its own term makes up for that.</summary>
    public void Encode(double[][] covariates, int site, Span<double> row)
    {
        Span<double> held = stackalloc double[covariates.Length],
            squeezed = stackalloc double[covariates.Length];
        for (var c = 0; c < covariates.Length; c++)
        {
            var (mean, spread, least, most) = _scales[c];
            held[c] = double.IsNaN(covariates[c][site]) ? mean : Math.Clamp(covariates[c][site], least, most);
            squeezed[c] = spread > 0 ? (held[c] - mean) / double.Hypot(held[c] - mean, spread) : 0;
        }
        for (var t = 0; t < row.Length; t++)
        {
            var (kind, c, from, to, other) = Terms[t];
            row[t] = (kind, from) switch
            {
                (TermKind.Interaction, _) => squeezed[c] * squeezed[other],
                (_, null) => (held[c] - _scales[c].Mean) / _scales[c].Spread,
                (TermKind.Curve, { } start) => Math.Clamp((held[c] - start) / (to - start), 0, 1),
                _ => covariates[c][site].Equals(from.Value) ? 1 : 0,
            };
        }
    }

    /// <summary>Quantiles that cut the middle 98% into equal parts.</summary>
    private static List<double> Knots((double Value, double Weight)[] sorted, double whole)
    {
        var knots = new List<double>();
        var below = 0.0;
        foreach (var (value, weight) in sorted)
        {
            below += weight;
            while (knots.Count <= Ramps && below >= whole * (0.01 + (0.98 * knots.Count / Ramps)))
                knots.Add(value);
        }
        return [.. knots.Distinct()];
    }
}
