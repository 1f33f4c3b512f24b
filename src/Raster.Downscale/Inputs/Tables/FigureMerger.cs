using System.Runtime.InteropServices;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Adds the figures that <c>sum</c> and <c>rename</c> put together, and then averages over <c>mean</c>.</summary>
/// <param name="combinationOf">Each group of keys' combination in the table.</param>
/// <param name="periodOf">Each group's number among the values that are averaged over; all 0 without <c>mean</c>.</param>
/// <param name="absentIsZero">Whether a period with no row counts in a mean, as 0.</param>
internal sealed class FigureMerger(int[] combinationOf, int[] periodOf, bool absentIsZero)
{
    /// <summary>The figures that were added to others.</summary>
    public List<int> Added { get; } = [];

    public int SumCount { get; private set; }

    /// <summary>The sums that lack an unknown term. Their keys are combinations.</summary>
    public List<Figure> PartialSums { get; } = [];

    /// <summary>The means of fewer than all periods. Their keys are combinations.</summary>
    public List<Figure> PartialMeans { get; } = [];

    public int PeriodCount { get; } = periodOf.DefaultIfEmpty().Max() + 1;

    /// <summary>One figure for each zone and combination, whose key is that combination.</summary>
    public IEnumerable<Figure> Merge(IEnumerable<Figure> figures)
    {
        var sums = new Dictionary<(int Zone, int Combination, int Period), Tally>();
        foreach (var figure in figures)
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(
                sums,
                (figure.Zone, combinationOf[figure.Key], periodOf[figure.Key]),
                out _
            );
            if (sum.Count == 1)
            {
                Added.Add(sum.First);
                SumCount++;
            }
            if (sum.Count > 0)
                Added.Add(figure.Index);
            sum.Add(figure.Index, figure.Value);
        }

        var means = new Dictionary<(int Zone, int Combination), Tally>();
        foreach (var ((zone, combination, _), sum) in sums)
        {
            if (sum.Known > 0 && sum.Known < sum.Count)
                PartialSums.Add(new Figure(sum.First, zone, combination, sum.Sum));
            CollectionsMarshal
                .GetValueRefOrAddDefault(means, (zone, combination), out _)
                .Add(sum.First, sum.Known > 0 ? sum.Sum : double.NaN);
        }

        var merged = new List<Figure>(means.Count);
        foreach (var ((zone, combination), mean) in means)
        {
            var periods = mean.Known + (absentIsZero ? PeriodCount - mean.Count : 0);
            merged.Add(new Figure(mean.First, zone, combination, periods > 0 ? mean.Sum / periods : double.NaN));
            if (periods > 0 && periods < PeriodCount)
                PartialMeans.Add(merged[^1]);
        }
        return merged;
    }

    private struct Tally
    {
        public int First;
        public int Count;
        public int Known;
        public double Sum;

        public void Add(int index, double value)
        {
            First = Count == 0 ? index : First;
            Count++;
            if (double.IsNaN(value))
                return;
            Known++;
            Sum += value;
        }
    }
}
