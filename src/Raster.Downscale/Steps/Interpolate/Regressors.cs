using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>The covariates as the solver sees them: standardised quantities, and a term for each category but the commonest.</summary>
internal sealed class Regressors
{
    private const int MostTerms = 60;

    private readonly StationCovariate[] _covariates;
    private readonly (int Covariate, double? Category)[] _terms;
    private readonly HashSet<double>?[] _seen;

    /// <summary>The values are those of the stations that have all, indexed [covariate][station].</summary>
    public Regressors(StationCovariate[] covariates, double[][] values)
    {
        _covariates = covariates;
        _seen = [.. covariates.Zip(values, (covariate, own) => covariate.IsCategory ? own.ToHashSet() : null)];
        _terms = [.. values.SelectMany((own, c) => TermsOf(c, covariates[c].IsCategory, own))];
        if (_terms.Length > MostTerms)
        {
            var largest = _terms.CountBy(term => term.Covariate).MaxBy(count => count.Value).Key;
            throw covariates[largest].Source.Location.Error(
                $"The covariates and their categories make {_terms.Length} terms, most of them from this one, "
                    + $"and the limit is {MostTerms}. Use fewer, or merge categories."
            );
        }

        Scales = Array.ConvertAll(_terms, term =>
        {
            var own = Array.ConvertAll(values[term.Covariate], value => ValueOf(term.Category, value));
            var mean = own.Average();
            var spread = Math.Sqrt(own.Average(value => (value - mean) * (value - mean)));
            return new CovariateScale(
                covariates[term.Covariate].IsLocal ? 0 : mean,
                spread > 1e-10 * Math.Abs(mean) ? spread : Math.Max(1, Math.Abs(mean)),
                covariates[term.Covariate].Error
            );
        });
    }

    public CovariateScale[] Scales { get; }

    public StationCovariate CovariateOf(int term) => _covariates[_terms[term].Covariate];

    public string NameOf(int term)
    {
        var covariate = CovariateOf(term);
        if (_terms[term].Category is not { } code)
            return covariate.Name;
        return $"{covariate.Name}={covariate.Labels?[(int)code] ?? Words.Value(code)}";
    }

    /// <summary>Null where a covariate is missing or infinite.</summary>
    public double[]? Encode(double[][] values, int site) =>
        Array.TrueForAll(values, own => double.IsFinite(own[site]))
            ? [.. _terms.Zip(Scales, (term, scale) => (ValueOf(term.Category, values[term.Covariate][site]) - scale.Centre) / scale.Spread)]
            : null;

    /// <summary>Whether a site has a category that no station has, and that so counts as the commonest.</summary>
    public bool IsNovel(double[][] values, int site) => values.Where((own, c) => _seen[c]?.Contains(own[site]) == false).Any();

    /// <summary>One term for a quantity, and a dummy for each category but the commonest, which is the baseline.</summary>
    private static IEnumerable<(int, double?)> TermsOf(int covariate, bool isCategory, double[] values)
    {
        if (!isCategory)
            return [(covariate, null)];
        var commonestFirst = values.CountBy(code => code).OrderByDescending(count => count.Value).ThenBy(count => count.Key);
        return commonestFirst.Skip(1).Select(count => (covariate, (double?)count.Key)).Order();
    }

    private static double ValueOf(double? category, double value)
    {
        if (category is null)
            return value;
        return value == category ? 1 : 0;
    }
}
