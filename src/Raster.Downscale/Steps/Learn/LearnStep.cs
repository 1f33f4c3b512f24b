using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Steps.Learn;

/// <summary><c>learn</c>: a prior fitted to the figures of small zones.</summary>
internal sealed class LearnStep : Step
{
    private readonly LearnSettings _settings;
    private readonly Table _observed;
    private readonly ZoneLevel _small;
    private readonly LearnFolds _folds;
    private readonly List<Covariate> _covariates;

    // Indexed [combination of keys][covariate].
    private readonly Field[][] _fields;

    // For each covariate, the most pieces in which it is missing for any key.
    private readonly long[] _missing;
    private readonly LayerResult _prior;
    private readonly Sheet _coefficients,
        _scores;

    public LearnStep(string name, LearnSettings settings, StepContext context)
        : base(name, context)
    {
        var problems = new ProblemList();
        (_settings, _observed) = (settings, problems.Try(() => context.Tables.Amounts(context.Table(settings.Observed), "observed"))!);
        var small = problems.Try(() => _observed?.LevelFor(settings.Observed));
        _covariates = problems.Try(() => Covariate.Bind(settings.Covariates, new Scope(context, _observed?.Keys, small?.Parent)))!;
        (_small, _folds) = (small!, problems.Try(() => small is null ? null : new LearnFolds(settings, small, context))!);
        problems.Add(_observed?.Negatives("A figure") ?? []);
        Tolerances.CheckPenalty(settings.Penalty, settings.LocationOf("penalty"), problems);
        if (_covariates is [])
            problems.Add(settings.LocationOf("covariates"), "'covariates' is empty. List the expressions to learn from.");
        problems.ThrowIfAny();

        var keys = _observed!.Keys;
        var byCovariate = _covariates!.ConvertAll(covariate =>
            problems.Try(() =>
            {
                covariate.Expression.RequireKeysIn(keys, covariate.Source, $"'{_observed.Name}'");
                return covariate.FieldsFor(keys, context);
            })
        );
        problems.ThrowIfAny();
        _fields = [.. Enumerable.Range(0, keys.Count).Select(k => byCovariate.Select(own => own![k]).ToArray())];

        _missing = new long[_covariates.Count];

        // The small zones may be only a sample, so the prior covers the widest level that the folds allow.
        var level = _folds.Level ?? (_small.Parent is null ? context.Domain.FirstLevel : _small.Top);
        Field[] all = [.. _fields.SelectMany(own => own).Distinct()];
        context.Prepare(all, _small);
        context.Prepare(all, level);
        _prior = new LayerResult(name, level, keys, Quantity.CellAmount(Unit.Undeclared.OrLabelled("weight"))) { IsFitted = true };
        Layers.Add(_prior);
        Sheets.Add(_coefficients = new Sheet($"{name}.coefficients", [.. keys.Names, "term", "value", "penalty"]));
        Sheets.Add(_scores = new Sheet($"{name}.scores", [.. keys.Names, "method", .. Scores.Columns]));
        if (settings.Folds is null)
        {
            Note($"with no 'folds' the prior has seen all of '{_observed.Name}', so scores against that table flatter it.");
        }
        else if (_folds.Level == _small && _small.Parent is { } parent)
        {
            Note(
                $"fits that saw a {_small.Name} give the priors of the others in its {parent.Name}, "
                    + $"which can flatter the scores of rare crops. folds: {parent.Name} is stricter."
            );
        }
    }

    public override StepReport Check()
    {
        foreach (var keys in KeysByCovariates().Where(keys => !FieldLevels.NeedEarlierSteps(_fields[keys[0]])))
            _ = new TrainingLand(_settings, _covariates, _fields[keys[0]], _small, Context, Note);
        return StepReport.Nothing;
    }

    public override StepReport Run(Part part)
    {
        if (_observed.Values.Sum(values => values.LongCount(double.IsNaN)) is > 0 and var unknown)
        {
            Note(
                $"'{_observed.Name}' lacks {Words.Number(unknown)} of "
                    + $"{Words.Count((long)_observed.Keys.Count * _small.Count, "figure")}, and the fit leaves those out. "
                    + "If a row that is absent means 0, add absent: zero to the table."
            );
        }

        var learned = new LearnedKey[_observed.Keys.Count];
        foreach (var keys in KeysByCovariates())
        {
            var land = new TrainingLand(_settings, _covariates, _fields[keys[0]], _small, Context, Note);
            foreach (var k in keys)
                Predict(k, learned[k] = Learn(k, land));
        }
        if (learned.All(own => own.Fits[LearnFolds.None].Coefficients.Length == 0))
        {
            throw _settings.Observed.Location.Error(
                $"There is nothing to learn from '{_observed.Name}'. "
                    + "That takes at least two zones of one parent with a figure, not all 0, and a covariate that varies."
            );
        }

        if (
            _covariates
                .Zip(_missing)
                .Where(gap => gap.Second > 0)
                .Select(gap => $"'{gap.First.Name}' in {Words.Number(gap.Second)}")
                .ToList() is
            { Count: > 0 } gaps
        )
        {
            Note(
                "covariates are missing in some of the "
                    + $"{Words.Count(_prior.Level.Pieces.Zones.Sum(zone => (long)zone.Count), "piece")}, "
                    + $"where a term of its own stands in for each: {Words.List(gaps, 20)}."
            );
        }
        var blind = learned
            .Index()
            .Where(own => own.Item.Fits.Values.Any(fit => fit.Coefficients.Length == 0))
            .Select(own => _observed.Keys.Label(own.Index))
            .ToList();
        if (blind.Count > 0)
        {
            Note(
                $"in some or all folds there are no figures to learn from{(blind is [""] ? "" : $" for {Words.List(blind)}")}, "
                    + "and the prior is the same on every hectare there."
            );
        }
        foreach (var (k, own) in learned.Index())
        {
            _coefficients.Rows.AddRange(
                own.Coefficients(_covariates).Select(row => row with { Labels = [.. _observed.Keys.Combinations[k], .. row.Labels] })
            );
        }
        return new StepReport([.. Score(learned)], []);
    }

    /// <summary>Keys whose covariates are the same share their terms.</summary>
    private IEnumerable<int[]> KeysByCovariates() =>
        Enumerable
            .Range(0, _fields.Length)
            .GroupBy(k => Array.FindIndex(_fields, other => other.SequenceEqual(_fields[k])))
            .Select(keys => keys.ToArray());

    private LearnedKey Learn(int k, TrainingLand land)
    {
        try
        {
            return new LearnedKey(
                land,
                _observed.Values[k],
                _small,
                _folds,
                _settings.Penalty,
                Context.Workspace.Progress,
                $"{Name} {_observed.Keys.Label(k)}".TrimEnd()
            );
        }
        catch (FitException error)
        {
            throw _settings.Location.Error(
                $"The fit of {_observed.Name} {_observed.Keys.Label(k)} did not settle: {error.Message}. "
                    + "Set a larger 'penalty', or use fewer covariates."
            );
        }
    }

    private void Predict(int k, LearnedKey learned)
    {
        var level = _prior.Level;
        var missing = Workers.Map(level.Count, zone =>
        {
            var (values, fit) = (
                Sites.Evaluate([Context.Fields.CellArea, .. _fields[k]], level.Pieces, [zone], Workers),
                learned.FitFor(zone)
            );
            var (covariates, terms, amounts) = (values[1..], new double[fit.Coefficients.Length], new double[values[0].Length]);
            foreach (var (covariate, own) in _covariates.Zip(covariates))
                covariate.RefuseInfinite(own, level, zone);
            for (var piece = 0; piece < amounts.Length; piece++)
            {
                learned.Basis.Encode(covariates, piece, terms);
                amounts[piece] = values[0][piece] * level.Pieces.Zones[zone].Fractions[piece] * fit.PerHectare(terms);
            }
            _prior[k, zone] = amounts;
            return Array.ConvertAll(covariates, own => own.LongCount(double.IsNaN));
        });

        foreach (var (c, covariate) in _covariates.Index())
            _missing[c] = Math.Max(_missing[c], missing.Sum(zone => zone[c]));
    }

    private IEnumerable<string> Score(LearnedKey[] learned)
    {
        var method = _folds.Level is null ? "in_sample" : "held_out";
        Scores[] own = Scores.Of([.. learned.Select(key => key.SharedOut(byLand: false))], _observed.Values),
            land = Scores.Of([.. learned.Select(key => key.SharedOut(byLand: true))], _observed.Values);
        foreach (var (k, values) in _observed.Keys.Combinations.Index())
        {
            _scores.Rows.AddRange([
                new OutputRow([.. values, method], own[k].Numbers),
                new OutputRow([.. values, "land"], land[k].Numbers),
            ]);
        }

        yield return $"r2 against '{_observed.Name}' ({_small.Name}), "
            + (_folds.Level is { } level ? $"each {level.Name} from a fit that did not see it" : "in the sample");
        foreach (
            var line in ScoreLines.Of(
                _observed.Keys,
                [.. Enumerable.Range(0, learned.Length)],
                [(method, own), ("land", land)],
                _scores.Name
            )
        )
        {
            yield return line;
        }
    }
}
