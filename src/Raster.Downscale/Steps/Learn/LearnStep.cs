using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Fitting;
using Raster.Downscale.Solvers.Learning;
using Raster.Downscale.Storage;

namespace Raster.Downscale.Steps.Learn;

/// <summary><c>learn</c>: a prior fitted to the figures of zones at one or more levels.</summary>
internal sealed class LearnStep : Step
{
    // Bounds the fits that are held at once.
    private const int KeysAtOnce = 16;

    private readonly LearnInputs _inputs;
    private readonly LearnNotes _notes;
    private readonly LearnScores _scores;
    private readonly LayerResult _prior;
    private readonly Sheet _coefficients;
    private readonly Sheet _effects;
    private readonly Sheet _categories;
    private readonly LearnedErrors _errors;

    public LearnStep(string name, LearnSettings settings, StepContext context)
        : base(name, context)
    {
        _inputs = new LearnInputs(settings, context);
        _notes = new LearnNotes(_inputs, context);
        _scores = new LearnScores(name, _inputs);

        var keys = _inputs.Keys;
        _coefficients = new Sheet($"{name}.coefficients", [.. keys.Names, "term", "value", "penalty"]);
        _effects = new Sheet($"{name}.effects", [.. keys.Names, "covariate", "value", "factor"]);
        _categories = new Sheet($"{name}.categories", ["covariate"]) { IsWritten = false };
        _errors = new LearnedErrors(name, keys, _inputs.Small, _inputs.Observed.Unit);

        // Stored results know a sheet by its place, so new ones go last.
        Sheets.AddRange([_coefficients, _scores.Sheet, _effects, _errors.Sheet, _categories]);
        var weight = Quantity.CellAmount(Unit.Undeclared.OrLabelled("weight"));
        _prior = new LayerResult(name, _inputs.Level, keys, weight) { IsFitted = true, Errors = _errors };
        Layers.Add(_prior);
        _notes.TellOfFolds();
    }

    public override Exhibit Exhibit => new Effects(_effects, _inputs.Keys, _categories, _scores.AgainstBase());

    /// <summary>With folds, no zone's prior rests on its own figure.</summary>
    public override Provenance Provenance =>
        Provenance.Of(
            Dependencies.Tables.Where(table => _inputs.Folds is null || table.Name != _inputs.Observed.Tables[^1].Name),
            Dependencies.Results
        );

    public override StepReport Check()
    {
        foreach (var keys in _inputs.KeysWithSameLand().Where(keys => !_inputs.NeedEarlierSteps(keys[0])))
            _ = new TrainingLand(_inputs, keys[0], Workers, Note);
        return StepReport.Nothing;
    }

    public override StepReport Run(Part part)
    {
        var results = new KeyResult[_inputs.Keys.Count];
        var gaps = new List<PieceGaps>();
        foreach (var sameLand in _inputs.KeysWithSameLand())
        {
            var land = new TrainingLand(_inputs, sameLand[0], Workers, Note);
            var effects = new CovariateEffects(_inputs.Covariates, land.Sample);
            _categories.Rows.AddRange(effects.Categories());
            foreach (var keys in sameLand.Chunk(KeysAtOnce))
            {
                var learned = Learn(keys, land.Sample);
                var ownGaps = Predict(keys, learned, land.Sample);
                gaps.AddRange(gaps.Count == 0 ? ownGaps : []);
                foreach (var (k, own) in keys.Zip(learned))
                {
                    _notes.Add(k, own);
                    _errors.Add(k, _scores.Add(k, own, land.Hectares), own.Figures.Small, land.Hectares);
                    var model = own.Full.Model;
                    results[k] = new KeyResult(model.IsBase, [.. effects.Coefficients(model)], [.. effects.Effects(model)]);
                }
            }
        }
        if (results.All(result => result.IsBase))
        {
            var cause = $"nothing to learn from {_inputs.Observed.Name}. That takes at least two zones with a figure, not all 0.";
            if (_inputs.Settings.Base is null)
                throw _inputs.Settings.Observed[0].Location.Error($"There is {cause}");
            Warn($"the prior is its base, since there is {cause}");
        }

        _inputs.Pieces.ReportGaps(part, _inputs.Level, gaps, Note);
        _notes.Tell();
        _errors.Finish();
        foreach (var (result, keys) in results.Zip(_inputs.Keys.Combinations))
        {
            _coefficients.Rows.AddRange(result.Coefficients.Select(row => row with { Labels = [.. keys, .. row.Labels] }));
            _effects.Rows.AddRange(result.Effects.Select(row => row with { Labels = [.. keys, .. row.Labels] }));
        }
        return new StepReport(_scores.Finish(), []);
    }

    private LearnedKey[] Learn(int[] keys, Sample sample)
    {
        var learned = Array.ConvertAll(keys, k => new LearnedKey(_inputs, k, sample));
        var jobs = learned.SelectMany((own, at) => own.FoldsToFit.Select(fold => (Key: keys[at], Learned: own, Fold: fold))).ToList();
        var stage = $"{Name} {Words.List(keys.Select(_inputs.Keys.Label), 3)}".TrimEnd();
        var fits = Context.Workspace.Progress.Map(stage, jobs.Count, _ => 0, job => Fit(jobs[job].Key, jobs[job].Learned, jobs[job].Fold));
        foreach (var (job, fit) in jobs.Zip(fits))
            job.Learned.Fits[job.Fold] = fit;
        return learned;
    }

    private FoldFit Fit(int k, LearnedKey learned, int fold)
    {
        try
        {
            return learned.Fit(fold);
        }
        catch (FitException error)
        {
            throw _inputs.Settings.Location.Error(
                $"The fit of {_inputs.Observed.Name} {_inputs.Keys.Label(k)} did not settle: {error.Message}. "
                    + "Set a larger 'penalty', or use fewer covariates."
            );
        }
    }

    /// <summary>Fills in the prior of some keys that share their land, and returns the gaps of their base.</summary>
    private List<PieceGaps> Predict(int[] keys, LearnedKey[] learned, Sample sample)
    {
        var level = _inputs.Level;
        var zones = Enumerable.Range(0, level.Count).ToList();
        foreach (var k in keys)
            zones.ForEach(zone => _prior.Start(k, zone));

        var ranges = zones.SelectMany(zone => PieceRange.InPages(level.Pieces, zone, PageFile.PageSize)).ToList();
        var read = Workers.MapApart(ranges.Count, index =>
        {
            var range = ranges[index];
            var (pieces, data) = _inputs.Read(keys[0], level, range);
            var design = sample.Encode(pieces);
            foreach (var (k, own) in keys.Zip(learned))
            {
                var logs = own.FitFor(range.Zone).Logs(design, range.Zone);
                double[] amounts = [.. logs.Zip(pieces.Bases, (log, amount) => amount * PriorModel.Factor(log))];
                _prior.ValuesOf(k, range.Zone)!.Write(range.Start, amounts);
            }
            return (data.Gaps, Missing: Array.ConvertAll(pieces.Covariates, values => values.LongCount(double.IsNaN)));
        });

        for (var c = 0; c < _inputs.Covariates.Count; c++)
            _notes.AddMissing(c, read.Sum(own => own.Missing[c]));
        return [.. PieceGaps.Joined(read.SelectMany(own => own.Gaps))];
    }

    private sealed record KeyResult(bool IsBase, List<OutputRow> Coefficients, List<OutputRow> Effects);
}
