using Raster.Downscale.Planning;
using Raster.Downscale.Steps.Allocate;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Gathers what the fits of a <c>learn</c> step left out or could not do, and says it once for all keys.</summary>
internal sealed class LearnNotes(LearnInputs inputs, StepContext context)
{
    private readonly List<string> _withoutBase = [];
    private readonly List<string> _contradicted = [];
    private readonly List<string> _blind = [];
    private readonly List<string> _withoutField = [];

    // For each covariate, the most pieces in which it is missing for any key.
    private readonly long[] _missing = new long[inputs.Covariates.Count];

    /// <summary>What the settings alone tell about the scores.</summary>
    public void TellOfFolds()
    {
        var small = inputs.Small;
        var finest = inputs.Observed.Tables[^1].Name;
        if (inputs.Folds is null && small.Parent is null)
        {
            context.Note(
                $"its scores tell how well a {small.Name}'s figure is predicted from the others. "
                    + $"Where the prior puts things within a {small.Name} can be tested only against smaller zones."
            );
        }
        else if (inputs.Folds is null)
        {
            context.Note($"with no 'folds' the prior has seen all of '{finest}', so a later step's scores against that table flatter it.");
        }
        else if (inputs.Folds.Level == small && small.Parent is { } parent)
        {
            context.Note(
                $"fits that saw a {small.Name} give the priors of the others in its {parent.Name}, "
                    + $"which can flatter the scores of rare crops. folds: {parent.Name} is stricter."
            );
        }
    }

    public void Add(int k, LearnedKey learned)
    {
        string Describe(ZoneNode node) => inputs.Observed.Describe(k, node.Label);
        var (withoutBase, contradicted) = learned.Figures.Faults();
        _withoutBase.AddRange(withoutBase.Select(Describe));
        _contradicted.AddRange(contradicted.Select(Describe));

        var used = inputs.Folds is null ? [learned.Full] : learned.Fits.Values.ToList();
        if (used.Exists(fit => fit.Model.IsBase))
            _blind.Add(inputs.Keys.Label(k));
        else if (inputs.Settings.Spatial is null && !learned.Full.Model.HasField)
            _withoutField.Add(inputs.Keys.Label(k));
    }

    public void AddMissing(int covariate, long pieces) => _missing[covariate] = Math.Max(_missing[covariate], pieces);

    public void Tell()
    {
        TellOfUnknownFigures();
        var gaps = inputs.Covariates.Zip(_missing).Where(gap => gap.Second > 0).ToList();
        if (gaps.Count > 0)
        {
            var pieces = Words.Count(inputs.Level.Pieces.Zones.Sum(zone => (long)zone.Count), "piece");
            var counts = Words.List(gaps.Select(gap => $"'{gap.First.Name}' in {Words.Number(gap.Second)}"), 20);
            context.Note($"covariates are missing in some of the {pieces}, where a term of its own stands in for each: {counts}.");
        }
        if (_blind.Count > 0)
        {
            var prior = inputs.Settings.Base is null ? "the same on every hectare" : "the base";
            context.Note($"in some or all folds there are no figures to learn from{For(_blind)}, and the prior is {prior} there.");
        }
        if (_withoutField.Count > 0)
            context.Note($"the smooth field was left out{For(_withoutField)}, since the covariates leave no pattern in space.");
        if (_withoutBase.Count > 0)
        {
            context.Warn(
                $"the fit leaves out {Words.Count(_withoutBase.Count, "figure")} above 0 where the base is 0, or there is no "
                    + $"{inputs.Small.Name} on the grid: {Words.List(_withoutBase, 5)}. The prior is 0 wherever the base is, so add a "
                    + "little to it, as in (cropland + 0.001) * cell_area."
            );
        }
        if (_contradicted.Count > 0)
        {
            context.Note(
                $"the zones within {Words.Count(_contradicted.Count, "total")} do not add up to it, so the fit goes by their figures "
                    + $"and leaves the total out: {Words.List(_contradicted, 5)}."
            );
        }
    }

    private static string For(List<string> keys) => keys is [""] ? "" : $" for {Words.List(keys)}";

    private void TellOfUnknownFigures()
    {
        var table = inputs.Observed.Tables[^1];
        var unknown = table.Values.Sum(values => values.LongCount(double.IsNaN));
        if (unknown == 0)
            return;

        var all = Words.Count((long)table.Keys.Count * table.Ids.Length, "figure");
        var fate = inputs.Observed.Tables.Length > 1 ? "knows of those only what their parent's total leaves" : "leaves those out";
        var advice = table.AbsentIsZero ? "" : " If a row that is absent means 0, add absent: zero to the table.";
        context.Note($"'{table.Name}' lacks {Words.Number(unknown)} of {all}, and the fit {fate}.{advice}");
    }
}
