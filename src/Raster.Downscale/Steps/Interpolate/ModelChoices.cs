using System.Globalization;
using System.Numerics.Tensors;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>The settings that shape the model, checked, and the form that they come to on some evidence.</summary>
internal sealed class ModelChoices
{
    private const int SpareObservations = 3;
    private const int FewestToTestNeighbours = 30;
    private const int FewestForCovariance = 20;

    private readonly InterpolateSettings _settings;
    private readonly Variables _variables;
    private readonly (HashSet<string> Covariates, int[] Variables)[] _depends;
    private readonly string _autoregression;
    private readonly ModelForm _blank;

    public ModelChoices(InterpolateSettings settings, Variables variables, StationCovariates covariates)
    {
        _settings = settings;
        _variables = variables;
        var estimatesCovariance = settings.Covariance is null or YamlScalar { Value: "estimate" };
        _autoregression = settings.Autoregression?.Value ?? (estimatesCovariance ? "auto" : "none");
        string[] names = [.. covariates.All.Select(covariate => covariate.Name)];
        _depends = [.. variables.All.Select(_ => (names.ToHashSet(), Array.Empty<int>()))];
        foreach (var (name, causes) in settings.Depends)
        {
            var k = variables.IndexOf(name);
            _depends[k] = SplitCauses(k, causes, names);
        }

        if (settings.AverageError is not null && settings.Averages is null)
            throw settings.LocationOf("average_error").Error("'average_error' goes with 'averages'.");
        if (settings.Shift is not null && settings.Transform is null)
            throw settings.LocationOf("shift").Error("'shift' goes with 'transform'.");

        var neighbourWeight = GivenNeighbourWeight();
        if (settings.Neighbours is < 1 or > 50)
            throw settings.LocationOf("neighbours").Error("'neighbours' counts stations, from 1 to 50.");
        if (settings.Covariance is not (null or YamlMap or YamlScalar { Value: "estimate" or "none" }))
        {
            throw settings.Covariance.Location.Error(
                "'covariance' is estimate, none, or a known one such as {range: 20000, sill: 4, nugget: 1}."
            );
        }

        _blank = new ModelForm([], [], [])
        {
            Neighbours = settings.Neighbours,
            NeighbourWeight = neighbourWeight,
            TestsNeighbours = _autoregression == "auto",
            HasPlainErrors = settings.Covariance is YamlScalar { Value: "none" },
            KnownCovariance = settings.Covariance is YamlMap known
                ? Known(SettingsBinder.Bind<KnownCovarianceSettings>(known, "covariance"))
                : null,
        };
    }

    /// <summary>Throws where the evidence cannot carry the model, and leaves out the covariates that add nothing.</summary>
    public ModelForm FormFor(Evidence evidence, Regressors regressors, Action<string> note)
    {
        var observed = evidence.All.ToLookup(observation => observation.Variable);
        int[][] terms = [.. _variables.All.Select((_, k) => UsefulTerms(k, [.. observed[k]], evidence, regressors, note))];

        // The terms whose effect reaches a variable: its own that are not local, and those of the variables that it depends on.
        IEnumerable<int> Passed(int k, HashSet<int> visited)
        {
            if (!visited.Add(k))
                return [];
            var own = terms[k].Where(term => !regressors.CovariateOf(term).IsLocal);
            return own.Concat(_depends[k].Variables.SelectMany(other => Passed(other, visited)));
        }

        var parameters = new List<Parameter>();
        foreach (var (k, variable) in _variables.All.Index())
        {
            // Each variable that this one depends on needs an instrument: a term that reaches it, and that this one lacks.
            var instruments = _depends[k].Variables.Select(other => Passed(other, [k]).Except(terms[k]).ToList()).ToList();
            var instrumentCount = instruments.SelectMany(own => own).Distinct().Count();
            if (instruments.Exists(own => own.Count == 0) || instrumentCount < instruments.Count)
            {
                throw _settings
                    .LocationOf("depends")
                    .Error(
                        $"The effect of other variables on {variable.Name} cannot be told from that of its own covariates. "
                            + $"Each needs a covariate that {variable.Name} lacks. "
                            + "Correlated variables help each other without 'depends' too."
                    );
            }

            parameters.Add(new Parameter(k, Effect.Intercept));
            foreach (var term in terms[k])
                parameters.Add(new Parameter(k, regressors.CovariateOf(term).IsLocal ? Effect.Local : Effect.Covariate, term));
            foreach (var other in _depends[k].Variables)
                parameters.Add(new Parameter(k, Effect.Variable, other));

            var hasEffectToPass = Passed(k, []).Any();
            var fitsWeight = _autoregression == "estimate" || (_autoregression == "auto" && observed[k].Count() >= FewestToTestNeighbours);
            if (hasEffectToPass && fitsWeight)
                parameters.Add(new Parameter(k, Effect.Neighbours));
            if (!hasEffectToPass && _autoregression is not ("auto" or "none"))
                note($"{variable.Name} has no covariate whose effect neighbours could pass on, so it has no autoregression.");
            if (variable.FitsPower)
                parameters.Add(new Parameter(k, Effect.Power));
        }
        return _blank with
        {
            Parameters = [.. parameters],
            Scales =
            [
                .. _variables.All.Select(
                    (variable, k) => variable.Scale.FittedTo([.. observed[k].Select(observation => observation.Value)])
                ),
            ],
            Covariates = regressors.Scales,
        };
    }

    /// <summary>Sorts what 'depends' lists for a variable into covariates and other variables.</summary>
    private (HashSet<string> Covariates, int[] Variables) SplitCauses(int k, Text[] causes, string[] covariateNames)
    {
        var covariates = new HashSet<string>();
        var variables = new List<int>();
        foreach (var cause in causes)
        {
            if (covariateNames.Contains(cause.Value))
            {
                covariates.Add(cause.Value);
                continue;
            }

            var variable = _variables.Find(cause.Value);
            if (variable < 0 || variable == k)
            {
                var others = _variables.All.Where((_, index) => index != k).Select(other => other.Name.Value);
                var suggestion = Words.Suggest(cause.Value, covariateNames.Concat(others), "names");
                throw cause.Location.Error($"'{cause}' is neither a covariate nor another variable. {suggestion}");
            }
            variables.Add(variable);
        }
        return (covariates, [.. variables.Distinct()]);
    }

    /// <summary>0 unless 'autoregression' is a number.</summary>
    private double GivenNeighbourWeight()
    {
        if (_autoregression is "auto" or "estimate" or "none")
            return 0;
        if (double.TryParse(_autoregression, CultureInfo.InvariantCulture, out var weight) && weight is >= 0 and <= TrendFitter.Strongest)
            return weight;
        throw _settings.Autoregression!.Location.Error(
            $"'autoregression' cannot be '{_autoregression}'. "
                + $"Choose auto, estimate or none, or give the neighbours' weight, from 0 to {TrendFitter.Strongest}."
        );
    }

    private Covariance Known(KnownCovarianceSettings known)
    {
        var sills = Array.ConvertAll(_variables.Numbers(known.Sill, "sill"), sill => sill ?? 0);
        var nuggets = Array.ConvertAll(_variables.Numbers(known.Nugget, "nugget"), nugget => nugget ?? 0);
        if (Array.Exists(_variables.All, variable => variable.FitsPower))
            throw known.Location.Error("A known covariance needs a known scale. Give 'transform' a power in place of box_cox.");
        if (known.Range <= 0 || sills.Any(sill => sill <= 0) || nuggets.Any(nugget => nugget < 0))
            throw known.Location.Error("'range' and every variable's 'sill' must be above 0, and a 'nugget' 0 or more.");

        var structure = new Structure(known.Range, Covariance.Diagonal(sills));
        return new Covariance(sills.Length, Covariance.Diagonal(nuggets), [structure]) { Shape = known.Shape };
    }

    /// <summary>The terms that differ, where a variable is observed, from a constant and from every sum of earlier ones.</summary>
    private int[] UsefulTerms(int k, Observation[] observed, Evidence evidence, Regressors regressors, Action<string> note)
    {
        var name = _variables.All[k].Name;
        int[] wanted =
        [
            .. Enumerable
                .Range(0, regressors.Scales.Length)
                .Where(term => _depends[k].Covariates.Contains(regressors.CovariateOf(term).Name)),
        ];
        var fewest = 1 + wanted.Length + _depends[k].Variables.Length + SpareObservations;
        if (observed.Length < fewest)
        {
            throw name.Location.Error(
                $"{name} has too few observations: {observed.Length}, where its model needs at least {fewest}. "
                    + "Add stations or 'averages', or use fewer covariates."
            );
        }
        var range = observed.Max(own => own.Value) - observed.Min(own => own.Value);
        if (range <= 1e-12 * Math.Abs(observed[0].Value))
        {
            throw name.Location.Error(
                $"{name} is constant, {Words.Value(observed[0].Value)} wherever it is observed, "
                    + "so there is nothing to interpolate. Take it out of 'variables', and use that number."
            );
        }
        if (observed.Length < FewestForCovariance && _blank is { HasPlainErrors: false, KnownCovariance: null })
            note($"{name} has only {observed.Length} observations, too few to pin down its covariance, so its standard errors are rough.");

        var useful = IndependentTerms(wanted, Array.ConvertAll(observed, observation => evidence.Supports[observation.Support]));
        if (useful.Length < wanted.Length)
        {
            note(
                $"left out for {name}, being constant or collinear with earlier covariates where it is observed: "
                    + $"{Words.List(wanted.Except(useful).Select(term => $"'{regressors.NameOf(term)}'"))}."
            );
        }
        return useful;
    }

    /// <summary>Gram-Schmidt: keeps the terms that are linearly independent of the intercept and of the terms kept before.</summary>
    private static int[] IndependentTerms(int[] terms, Support[] supports)
    {
        List<double[]> basis = [Array.ConvertAll(supports, _ => 1 / Math.Sqrt(supports.Length))];
        var independent = new List<int>();
        foreach (var term in terms)
        {
            var column = Array.ConvertAll(supports, support =>
                support.Sites.Zip(support.Weights, (site, weight) => weight * site.Covariates[term]).Sum()
            );

            // The second pass removes what rounding left of the first.
            foreach (var unit in basis.Concat(basis))
                TensorPrimitives.MultiplyAdd<double>(unit, -TensorPrimitives.Dot<double>(unit, column), column, column);
            var residual = TensorPrimitives.Norm<double>(column);
            if (residual > 1e-4 * Math.Sqrt(column.Length))
            {
                basis.Add(Array.ConvertAll(column, value => value / residual));
                independent.Add(term);
            }
        }
        return [.. independent];
    }
}
