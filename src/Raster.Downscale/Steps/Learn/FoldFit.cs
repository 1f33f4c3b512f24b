using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>One fit, and how it is used on new land: the zones of a coarser level in which it saw no small zone.</summary>
internal sealed class FoldFit
{
    // For each zone of new land, its Saturation.Crowding.
    private readonly Dictionary<int, double> _newLand = [];

    public FoldFit(PriorModel model, Sample sample, ObservedFigures figures, ZoneLevel small, ZoneLevel level, IEnumerable<int> newLand)
    {
        Model = model;
        var within = Enumerable.Range(0, small.Count).ToLookup(zone => small.IsWithin(level) ? small.AncestorOf(zone, level) : -1);
        var logs = model.Logs(sample.Design);
        var cautious = new Lazy<double[]>(() => model.Logs(sample.Design, isNewLand: true));
        foreach (var zone in small.IsWithin(level) ? newLand : [])
        {
            int[] pieces =
            [
                .. within[zone].SelectMany(own => Enumerable.Range(sample.Starts[own], sample.Starts[own + 1] - sample.Starts[own])),
            ];
            var own = Array.ConvertAll(pieces, piece => cautious.Value[piece]);
            var bases = Array.ConvertAll(pieces, piece => sample.Pieces.Bases[piece]);
            var total = figures.Of(level, zone);
            var saturates = total > 0 && pieces.Length > 0;
            _newLand[zone] = saturates && model.HighestDensity is { } highest ? Saturation.Crowding(bases, own, total, highest) : 0;

            Saturation.Apply(_newLand[zone], own);
            foreach (var (piece, log) in pieces.Zip(own))
                logs[piece] = log;
        }
        Weights = sample.SumsByZone(sample.Amounts(logs));
    }

    public PriorModel Model { get; }

    /// <summary>The prior of each small zone.</summary>
    public double[] Weights { get; }

    /// <summary>The log of what multiplies the base of some pieces in a zone of the coarser level.</summary>
    public double[] Logs(Design design, int zone)
    {
        var isNewLand = _newLand.TryGetValue(zone, out var crowding);
        var logs = Model.Logs(design, isNewLand);
        Saturation.Apply(crowding, logs);
        return logs;
    }
}
