namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Makes a field meet its figures as Tobler's pycnophylactic method does: each zone's misfit is smoothed and added, over and over.
/// Unlike a fit that is forced through the figures, it changes the field only near the zones that are missed, and so cannot overshoot far.
/// </summary>
internal static class ResidualSmoother
{
    private const int RoundsOnLattice = 12;

    // Bounds what one round adds to the log, so that a speck of a zone does not drag its neighbours along.
    private const double LargestStep = 0.5;

    /// <summary>Returns new heights of the knots. A figure of 0 is left as it is, since no smooth field can meet it.</summary>
    public static double[] Close(Sample sample, Observation[] observations, double[] start)
    {
        double[] heights = [.. start];
        var spacings = sample.Lattice!.SpacingsInZones;
        var fine = Enumerable.Range(0, spacings.Length).Where(lattice => spacings[lattice] < 0.4 || lattice == spacings.Length - 1);
        foreach (var lattice in fine)
        {
            for (var round = 0; round < RoundsOnLattice; round++)
                Smooth(sample, lattice, Misfits(sample, observations, heights), heights);
        }
        return heights;
    }

    /// <summary>For each zone, the log of its figure over its fit, less that of all together.</summary>
    private static double[] Misfits(Sample sample, Observation[] observations, double[] heights)
    {
        var logs = new double[sample.Pieces.Count];
        sample.Design.AddField(heights, 1, logs);
        var byZone = sample.SumsByZone(sample.Amounts(logs));
        var grown = Array.FindAll(observations, own => own.Figure > 0);
        var fits = Array.ConvertAll(grown, own => own.Zones.Sum(zone => byZone[zone]));
        var level = grown.Sum(own => own.Figure) / fits.Sum();

        var misfits = new double[sample.Zones];
        foreach (var (own, fit) in grown.Zip(fits))
        {
            foreach (var zone in own.Zones)
                misfits[zone] = Math.Clamp(Math.Log(own.Figure / (level * fit)), -LargestStep, LargestStep);
        }
        return misfits;
    }

    /// <summary>Raises each knot of one lattice by the mean misfit of the land under it.</summary>
    private static void Smooth(Sample sample, int lattice, double[] misfits, double[] heights)
    {
        var design = sample.Design;
        var sums = new double[heights.Length];
        var weights = new double[heights.Length];
        for (var zone = 0; zone < sample.Zones; zone++)
        {
            for (var piece = sample.Starts[zone]; piece < sample.Starts[zone + 1]; piece++)
            {
                var first = (piece * design.KnotStride) + (lattice * SplineLattice.KnotsAtSite);
                for (var entry = first; entry < first + SplineLattice.KnotsAtSite; entry++)
                {
                    var weight = design.KnotWeights[entry] * sample.Pieces.Bases[piece];
                    sums[design.Knots[entry]] += weight * misfits[zone];
                    weights[design.Knots[entry]] += weight;
                }
            }
        }
        for (var knot = 0; knot < heights.Length; knot++)
            heights[knot] += weights[knot] > 0 ? sums[knot] / weights[knot] : 0;
    }
}
