using System.Globalization;
using System.Numerics.Tensors;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>The settings that shape the model, checked, and the form that they come to on some evidence.</summary>
internal sealed class ModelChoices
{
    private const int SpareObservations = 3,
        FewestToTestNeighbours = 30,
        FewestForCovariance = 20;

    private readonly InterpolateSettings _settings;
    private readonly Variables _variables;
    private readonly (HashSet<string> Covariates, int[] Variables)[] _depends;
    private readonly string _autoregression;
    private readonly ModelForm _blank;

    public ModelChoices(InterpolateSettings settings, Variables variables, StationCovariates covariates)
    {
        (_settings, _variables, _autoregression) = (
            settings,
            variables,
            settings.Autoregression?.Value ?? (settings.Covariance is null or YamlScalar { Value: "estimate" } ? "auto" : "none")
        );
        string[] names = [.. covariates.All.Select(covariate => covariate.Name)];
        _depends = [.. variables.All.Select(_ => (names.ToHashSet(), Array.Empty<int>()))];
        foreach (var (name, causes) in settings.Depends)
        {
            var k = variables.IndexOf(name);
            if (
                Array.Find(causes, cause =>
                    !names.Contains(cause.Value) && (variables.Find(cause.Value) < 0 || variables.Find(cause.Value) == k)
                ) is
                { } stray
            )
            {
                throw stray.Location.Error(
                    $"'{stray}' is neither a covariate nor another variable. "
                        + $"{Words.Suggest(stray.Value, names.Concat(variables.All.Where((_, l) => l != k).Select(other => other.Name.Value)), "names")}"
                );
            }
            _depends[k] = (
                [.. causes.Select(cause => cause.Value).Intersect(names)],
                [.. causes.Where(cause => !names.Contains(cause.Value)).Select(variables.IndexOf).Distinct()]
            );
        }

        if (settings.AverageError is not null && settings.Averages is null)
            throw settings.LocationOf("average_error").Error("'average_error' goes with 'averages'.");
        if (settings.Shift is not null && settings.Transform is null)
            throw settings.LocationOf("shift").Error("'shift' goes with 'transform'.");

        var kappa = 0.0;
        if (
            _autoregression is not ("auto" or "estimate" or "none")
            && !(double.TryParse(_autoregression, CultureInfo.InvariantCulture, out kappa) && kappa is >= 0 and <= TrendFitter.Strongest)
        )
        {
            throw settings.Autoregression!.Location.Error(
                $"'autoregression' cannot be '{_autoregression}'. "
                    + $"Choose auto, estimate or none, or give the neighbours' weight, from 0 to {TrendFitter.Strongest}."
            );
        }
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
            NeighbourWeight = kappa,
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
        IEnumerable<int> Passed(int k, HashSet<int> visited) =>
            visited.Add(k)
                ? terms[k]
                    .Where(term => !regressors.CovariateOf(term).IsLocal)
                    .Concat(_depends[k].Variables.SelectMany(other => Passed(other, visited)))
                : [];

        var parameters = new List<Parameter>();
        foreach (var (k, variable) in _variables.All.Index())
        {
            var sources = _depends[k].Variables.Select(other => Passed(other, [k]).Except(terms[k]).ToList()).ToList();
            if (sources.Exists(own => own.Count == 0) || sources.SelectMany(own => own).Distinct().Count() < sources.Count)
            {
                throw _settings
                    .LocationOf("depends")
                    .Error(
                        $"The effect of other variables on {variable.Name} cannot be told from that of its own covariates. "
                            + $"Each needs a covariate that {variable.Name} lacks. "
                            + "Correlated variables help each other without 'depends' too."
                    );
            }

            parameters.AddRange([
                new(k, Effect.Intercept),
                .. terms[k].Select(term => new Parameter(k, regressors.CovariateOf(term).IsLocal ? Effect.Local : Effect.Covariate, term)),
            ]);
            parameters.AddRange(_depends[k].Variables.Select(other => new Parameter(k, Effect.Variable, other)));
            if (
                Passed(k, []).Any()
                && (_autoregression == "estimate" || (_autoregression == "auto" && observed[k].Count() >= FewestToTestNeighbours))
            )
            {
                parameters.Add(new Parameter(k, Effect.Neighbours));
            }
            else if (_autoregression is not ("auto" or "none") && !Passed(k, []).Any())
            {
                note($"{variable.Name} has no covariate whose effect neighbours could pass on, so it has no autoregression.");
            }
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

    private Covariance Known(KnownCovarianceSettings known)
    {
        double[] sills = Array.ConvertAll(_variables.Numbers(known.Sill, "sill"), sill => sill ?? 0),
            nuggets = Array.ConvertAll(_variables.Numbers(known.Nugget, "nugget"), nugget => nugget ?? 0);
        return Array.Exists(_variables.All, variable => variable.FitsPower)
                ? throw known.Location.Error("A known covariance needs a known scale. Give 'transform' a power in place of box_cox.")
            : known.Range <= 0 || sills.Zip(nuggets).Any(own => own.First <= 0 || own.Second < 0)
                ? throw known.Location.Error("'range' and every variable's 'sill' must be above 0, and a 'nugget' 0 or more.")
            : new Covariance(sills.Length, Covariance.Diagonal(nuggets), [new Structure(known.Range, Covariance.Diagonal(sills))])
            {
                Shape = known.Shape,
            };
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
        if (1 + wanted.Length + _depends[k].Variables.Length + SpareObservations is var fewest && observed.Length < fewest)
        {
            throw name.Location.Error(
                $"{name} has too few observations: {observed.Length}, where its model needs at least {fewest}. "
                    + "Add stations or 'averages', or use fewer covariates."
            );
        }
        if (observed.Max(own => own.Value) - observed.Min(own => own.Value) <= 1e-12 * Math.Abs(observed[0].Value))
        {
            throw name.Location.Error(
                $"{name} is constant, {Words.Value(observed[0].Value)} wherever it is observed, "
                    + "so there is nothing to interpolate. Take it out of 'variables', and use that number."
            );
        }
        if (observed.Length < FewestForCovariance && _blank is { HasPlainErrors: false, KnownCovariance: null })
            note($"{name} has only {observed.Length} observations, too few to pin down its covariance, so its standard errors are rough.");

        List<double[]> spanned = [Array.ConvertAll(observed, _ => 1 / Math.Sqrt(observed.Length))];
        var useful = wanted
            .Where(term =>
            {
                var column = Array.ConvertAll(observed, own =>
                    evidence
                        .Supports[own.Support]
                        .Sites.Zip(evidence.Supports[own.Support].Weights, (site, weight) => weight * site.Covariates[term])
                        .Sum()
                );
                foreach (var unit in spanned.Concat(spanned))
                    TensorPrimitives.MultiplyAdd<double>(unit, -TensorPrimitives.Dot<double>(unit, column), column, column);
                var left = TensorPrimitives.Norm<double>(column);
                var isUseful = left > 1e-4 * Math.Sqrt(column.Length);
                if (isUseful)
                    spanned.Add(Array.ConvertAll(column, value => value / left));
                return isUseful;
            })
            .ToArray();
        if (useful.Length < wanted.Length)
        {
            note(
                $"left out for {name}, being constant or collinear with earlier covariates where it is observed: "
                    + $"{Words.List(wanted.Except(useful).Select(term => $"'{regressors.NameOf(term)}'"))}."
            );
        }
        return useful;
    }
}
