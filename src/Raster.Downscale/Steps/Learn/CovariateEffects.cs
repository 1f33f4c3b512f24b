using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>What each covariate does to a fitted prior: its coefficients, and its partial dependence.</summary>
internal sealed class CovariateEffects
{
    private const int Pieces = 200;
    private const int Points = 11;

    private readonly List<Covariate> _covariates;
    private readonly Basis _basis;
    private readonly Design _asTheyAre;

    // The same pieces, with one covariate set to one value in all of them.
    private readonly List<(string Covariate, double Value, Design Design)> _changed = [];

    public CovariateEffects(List<Covariate> covariates, Sample sample)
    {
        _covariates = covariates;
        _basis = sample.Basis;
        var pieces = sample.Pieces.Select([
            .. Enumerable.Range(0, Pieces).Select(pick => (int)(Seeds.Uniform(0, pick) * sample.Pieces.Count)),
        ]);
        _asTheyAre = sample.Encode(pieces);
        foreach (var (c, covariate) in covariates.Index())
        {
            foreach (var value in ValuesToShow(c, sample.Pieces.Covariates[c]))
            {
                double[][] columns = [.. pieces.Covariates];
                columns[c] = [.. Enumerable.Repeat(value, Pieces)];
                _changed.Add((covariate.Name, value, sample.Encode(pieces with { Covariates = columns })));
            }
        }
    }

    /// <summary>Rows of a covariate, a value, and the factor by which that value multiplies the prior, as a geometric mean.</summary>
    public IEnumerable<OutputRow> Effects(PriorModel model)
    {
        var usual = model.Logs(_asTheyAre).Average();
        return _changed.Select(own => new OutputRow([own.Covariate], [own.Value, Math.Exp(model.Logs(own.Design).Average() - usual)]));
    }

    /// <summary>Rows of a term, its coefficient and its penalty. Those of a fit without small zones are its plain terms' slopes.</summary>
    public IEnumerable<OutputRow> Coefficients(PriorModel model)
    {
        double PenaltyOf(Term term) => model.HasRegression ? model.Regression.Penalties[(int)term.Kind] : model.Field.SlopePenalty;
        var values = model.HasRegression ? model.Regression.Coefficients : model.Field.Slopes;
        return _basis.Terms.Zip(values, (term, value) => new OutputRow([NameOf(term)], [value / _basis.UnitOf(term), PenaltyOf(term)]));
    }

    /// <summary>A row for each covariate whose values are codes.</summary>
    public IEnumerable<OutputRow> Categories() =>
        _covariates.Where((_, c) => IsCategory(c)).Select(covariate => new OutputRow([covariate.Name], []));

    private bool IsCategory(int covariate) =>
        !_basis.Terms.Any(term => term.Covariate == covariate && term is { Kind: TermKind.Plain, From: null });

    private string NameOf(Term term) =>
        _covariates[term.Covariate].Name
        + term switch
        {
            { Kind: TermKind.Interaction } => $" with {_covariates[term.Other].Name}",
            { Kind: TermKind.Curve, From: { } from } => $" from {Words.Value(from)} to {Words.Value(term.To)}",
            { From: { } code } => double.IsNaN(code) ? " missing" : $"={Words.Value(code)}",
            _ => "",
        };

    /// <summary>Each category, or else some quantiles of the middle 96%.</summary>
    private IEnumerable<double> ValuesToShow(int covariate, double[] values)
    {
        var terms = _basis.Terms.Where(term => term.Covariate == covariate && term.Kind == TermKind.Plain).ToList();
        if (IsCategory(covariate))
            return terms.Select(term => term.From!.Value).Where(double.IsFinite);

        var sorted = Array.FindAll(values, double.IsFinite);
        Array.Sort(sorted);
        return Enumerable
            .Range(0, Points)
            .Select(point => sorted[(int)(sorted.Length * (0.02 + (0.96 * point / (Points - 1))))])
            .Distinct();
    }
}
