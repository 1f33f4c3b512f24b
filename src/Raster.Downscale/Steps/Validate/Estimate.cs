using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Validate;

/// <summary>What <c>validate</c> scores: figures for the observed table's zones, from the estimate and from each baseline.</summary>
internal abstract class Estimate
{
    public const string OwnMethod = "estimate";

    // The estimate's combinations that have an observed counterpart. Several add up to one if it has more keys.
    private readonly int[] _observedOf;

    protected Estimate(ValidateSettings settings, Table observed, KeySpace own, Action<string> note)
    {
        if (observed.Keys.Names.Except(own.Names).FirstOrDefault() is { } extra)
        {
            throw settings.Observed.Location.Error(
                $"'{observed.Name}' is by {extra}, but the estimate is not; its keys are {Words.List(own.Names)}. "
                    + $"Take it out of 'by', and if zones have several, choose one with 'where'."
            );
        }
        if (settings.Baselines.Find(baseline => baseline.Name.Value == OwnMethod).Name is { } taken)
            throw taken.Location.Error($"'{OwnMethod}' is what the output calls the estimate itself. Give this baseline another name.");

        Keys = new KeySpace(own.Names, own.Combinations.Where((_, k) => observed.Keys.Find(own.Choice(k)) >= 0));
        _observedOf = [.. Enumerable.Range(0, Keys.Count).Select(k => observed.Keys.Find(Keys.Choice(k)))];
        Scored = [.. _observedOf.Distinct()];
        var unmatched = Words.List(Enumerable.Range(0, observed.Keys.Count).Except(Scored).Select(observed.Keys.Label));
        if (Scored.Count == 0)
        {
            throw settings.Observed.Location.Error(
                $"'{observed.Name}' has {unmatched}, and the estimate has none of these. Spell the keys the same way in both."
            );
        }
        if (Scored.Count < observed.Keys.Count)
            note($"there is no estimate to score for {unmatched}.");
        if (own.Names.Except(observed.Keys.Names).ToList() is { Count: > 0 } summed)
            note($"the estimate was summed over {Words.List(summed)}, since '{observed.Name}' is not broken down that way.");
    }

    /// <summary>The observed table's combinations that have an estimate.</summary>
    public List<int> Scored { get; }

    /// <summary>The estimate's combinations that count.</summary>
    protected KeySpace Keys { get; }

    /// <summary>The probability of the estimate's intervals, if it has any.</summary>
    public virtual double? Interval => null;

    /// <summary>For each scored combination, those of <see cref="Keys"/> that add up to it.</summary>
    protected IEnumerable<IEnumerable<int>> Parts => _observedOf.Index().GroupBy(entry => entry.Item, entry => entry.Index);

    public virtual void Check() { }

    /// <summary>Indexed [scored combination][zone]; null without an interval.</summary>
    public virtual BoundRatios[][]? Bounds() => null;

    /// <summary>Each method's figures, indexed [scored combination][zone].</summary>
    public List<(string Method, double[][] Figures)> Methods()
    {
        var parts = Parts.ToList();
        double[] SumOfKnown(double[][] figures, IEnumerable<int> own) =>
            [.. figures[0].Select((_, zone) => own.Select(k => figures[k][zone]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum())];
        return [.. Compute().Select(method => (method.Method, parts.Select(own => SumOfKnown(method.Figures, own)).ToArray()))];
    }

    /// <summary>The estimate's and then each baseline's figures, indexed [combination of <see cref="Keys"/>][zone].</summary>
    protected abstract IEnumerable<(string Method, double[][] Figures)> Compute();
}
