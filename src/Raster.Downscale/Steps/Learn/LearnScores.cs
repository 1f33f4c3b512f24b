using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Solvers;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Scores a learned prior on figures that its fits did not see, beside its base.</summary>
internal sealed class LearnScores
{
    private const string HeldOut = "held_out";
    private const string InSample = "in_sample";
    private const string Base = "base";
    private const string Land = "land";

    // A gain in r2 that the summary's two decimals would not show.
    private const double NoGain = 0.005;
    private const int FewestZones = 6;

    private readonly LearnInputs _inputs;
    private readonly double[][] _observed;
    private readonly SortedSet<string> _heldOutLevels = new(StringComparer.Ordinal);

    // Each method's estimates, indexed [combination of keys][zone].
    private readonly OrderedDictionary<string, double[][]> _estimates = [];

    public LearnScores(string step, LearnInputs inputs)
    {
        _inputs = inputs;
        _observed = new double[inputs.Keys.Count][];
        Sheet = new Sheet($"{step}.scores", [.. inputs.Keys.Names, "method", .. Scores.Columns]);
        string?[] methods = [inputs.Folds is null ? InSample : null, HeldOut, inputs.Settings.Base is null ? null : Base, Land];
        foreach (var method in methods.OfType<string>())
            _estimates[method] = new double[inputs.Keys.Count][];
    }

    public Sheet Sheet { get; }

    /// <summary>Returns the held-out estimates of the finest zones.</summary>
    public double[] Add(int k, LearnedKey learned, double[] hectares)
    {
        _observed[k] = learned.Figures.Small;
        _heldOutLevels.Add(learned.Folds.Level.Name);
        foreach (var (method, estimates) in _estimates)
        {
            var weights = method switch
            {
                HeldOut => learned.HeldOutWeights(),
                InSample => learned.Full.Weights,
                Base => learned.Bases,
                _ => hectares,
            };
            estimates[k] = learned.SharedOut(weights);
        }
        return _estimates[HeldOut][k];
    }

    /// <summary>Fills the sheet, and returns the lines of the summary.</summary>
    public List<string> Finish()
    {
        var keys = _inputs.Keys;
        var scores = _estimates.ToDictionary(method => method.Key, method => Scores.Of(method.Value, _observed));
        foreach (var (k, values) in keys.Combinations.Index())
            Sheet.Rows.AddRange(_estimates.Keys.Select(method => new OutputRow([.. values, method], scores[method][k].Numbers)));

        var ofBase = scores.GetValueOrDefault(Base) ?? scores[Land];
        return
        [
            $"r2 against '{_inputs.Observed.Tables[^1].Name}' ({_inputs.Small.Name}), "
                + $"each {string.Join(" or ", _heldOutLevels)} from a fit that did not see it, "
                + $"beside the base, {_inputs.Settings.Base?.Value ?? "which is land area"}",
            .. ScoreLines.Of(keys, [.. Enumerable.Range(0, keys.Count)], [(HeldOut, scores[HeldOut]), (Base, ofBase)], Sheet.Name),
            Verdict(),
        ];
    }

    /// <summary>A prior is better if its r2 is higher, and it misplaces less. Stored results bring back only the sheet.</summary>
    public (int Scored, List<string> NoBetter) AgainstBase()
    {
        var columns = Scores.Columns.ToList();
        double Wpape(OutputRow row) => row.Numbers.ElementAt(columns.IndexOf("wpape"));

        // An even base has no correlation.
        double R2(OutputRow row) => double.MaxNumber(0, row.Numbers.ElementAt(columns.IndexOf("r2")));

        var rows = Sheet.Rows.ToLookup(row => row.Labels.Last());
        var pairs = rows[HeldOut].Zip(rows[rows.Contains(Base) ? Base : Land], (learned, ofBase) => (Learned: learned, Base: ofBase));
        var scored = pairs.Where(pair => double.IsFinite(Wpape(pair.Learned)) && pair.Learned.Numbers.First() >= FewestZones).ToList();
        var noBetter = scored.FindAll(pair => R2(pair.Learned) < R2(pair.Base) + NoGain || Wpape(pair.Learned) >= Wpape(pair.Base));
        return (scored.Count, noBetter.ConvertAll(pair => string.Join(' ', pair.Learned.Labels.SkipLast(1))));
    }

    private string Verdict()
    {
        var (scored, noBetter) = AgainstBase();
        if (scored == 0)
            return "there are too few figures to tell whether it is better than its base";
        if (noBetter.Count == 0)
        {
            return scored == 1
                ? "it is better than its base"
                : $"it is better than its base for all {Words.Number(scored)} that could be scored";
        }

        var which = _inputs.Keys.Names.Length == 0 ? "" : $" for {Words.List(noBetter, 12)}";
        return $"it is no better than its base{which}: the r2 is no higher, or no less is misplaced";
    }
}
