namespace Raster.Downscale.Solvers.Learning;

/// <summary>
/// Boosts trees on small zones' figures, with a Tweedie loss of power 1.25. A figure is a sum over pieces, so each round
/// lets one piece, drawn by its share of the zone's amount, stand for the zone.
/// </summary>
internal sealed class TreeBooster
{
    private const int Rounds = 300;
    private const int Depth = 6;
    private const double LearningRate = 0.04;
    private const double ShareOfZones = 0.5;
    private const double ShareOfColumns = 0.3;

    private readonly Sample _sample;
    private readonly int[] _zones;

    // Scaled to average 1.
    private readonly double[] _figures;

    private readonly double _leafPenalty;

    // The base times all trees so far.
    private readonly double[] _amounts;

    public TreeBooster(Sample sample, Observation[] singles)
    {
        _sample = sample;
        _zones = Array.ConvertAll(singles, single => single.Zones[0]);
        var mean = singles.Average(single => single.Figure);
        _figures = Array.ConvertAll(singles, single => single.Figure / mean);
        _amounts = [.. sample.Pieces.Bases];
        _leafPenalty = Math.Clamp(singles.Length / 10.0, 2, 10);
    }

    public Forest Fit()
    {
        var trees = new List<Tree>();
        var leaves = new byte[_amounts.Length];
        for (var round = 0; round < Rounds; round++)
        {
            var seed = Seeds.Mix(0, round);
            var tree = Grow(Draw(seed), Columns(Seeds.Mix(1, round)));
            tree.Route(_sample.Design.Bins, leaves);
            var factors = Array.ConvertAll(tree.Leaves, Math.Exp);
            for (var piece = 0; piece < leaves.Length; piece++)
                _amounts[piece] *= factors[leaves[piece]];
            trees.Add(tree);
        }
        return new Forest(trees, _sample.Design, [.. _amounts.Zip(_sample.Pieces.Bases, (amount, start) => Math.Log(amount / start))]);
    }

    private int[] Columns(ulong seed)
    {
        var count = _sample.Design.Bins.Length;
        return [.. Enumerable.Range(0, count).OrderBy(column => Seeds.Mix(seed, column)).Take((int)Math.Ceiling(count * ShareOfColumns))];
    }

    /// <summary>Some zones, each as one of its pieces with the slope and curvature of the loss.</summary>
    private Row[] Draw(ulong seed)
    {
        var sums = new double[_zones.Length];
        double observed = 0;
        double expected = 0;
        for (var z = 0; z < sums.Length; z++)
        {
            var sum = 0.0;
            foreach (var amount in _amounts.AsSpan(_sample.PiecesOf(_zones[z])))
                sum += amount;
            sums[z] = sum;
            var weight = 1 / Math.Sqrt(Math.Sqrt(sum));
            observed += weight * _figures[z];
            expected += weight * sums[z];
        }

        var rows = new List<Row>(sums.Length);
        for (var z = 0; z < sums.Length; z++)
        {
            // Below 1, the same random number picks the piece.
            var chance = Seeds.Uniform(seed, _zones[z]) / ShareOfZones;
            if (chance >= 1)
                continue;
            var mean = sums[z] * observed / expected;
            var weight = 1 / Math.Sqrt(Math.Sqrt(mean));
            rows.Add(new Row(PieceAt(_zones[z], chance * sums[z]), weight * (_figures[z] - mean), weight * mean));
        }
        return [.. rows];
    }

    /// <summary>The piece in which the zone's running sum passes an amount.</summary>
    private int PieceAt(int zone, double amount)
    {
        var piece = _sample.Starts[zone];
        while (piece + 1 < _sample.Starts[zone + 1] && amount >= _amounts[piece])
        {
            amount -= _amounts[piece];
            piece++;
        }
        return piece;
    }

    private Tree Grow(Row[] rows, int[] columns)
    {
        var splits = new Split[Depth];
        var leafOf = new int[rows.Length];
        for (var depth = 0; depth < Depth; depth++)
        {
            var leafCount = 1 << depth;
            splits[depth] = columns.Select(column => BestSplit(rows, leafOf, leafCount, column)).MaxBy(best => best.Gain).Split;
            var bins = _sample.Design.Bins[splits[depth].Column];
            for (var row = 0; row < rows.Length; row++)
                leafOf[row] += bins[rows[row].Piece] > splits[depth].Threshold ? leafCount : 0;
        }

        var totals = new Total[1 << Depth];
        for (var row = 0; row < rows.Length; row++)
            totals[leafOf[row]] = totals[leafOf[row]].Plus(rows[row].Slope, rows[row].Curvature);
        return new Tree(splits, Array.ConvertAll(totals, total => LearningRate * Math.Clamp(total.Step(_leafPenalty), -3, 3)));
    }

    private (Split Split, double Gain) BestSplit(Row[] rows, int[] leafOf, int leafCount, int column)
    {
        var bins = _sample.Design.Bins[column];
        Span<Total> histogram = stackalloc Total[leafCount * Bins.Count];
        for (var row = 0; row < rows.Length; row++)
        {
            ref var total = ref histogram[(leafOf[row] * Bins.Count) + bins[rows[row].Piece]];
            total = total.Plus(rows[row].Slope, rows[row].Curvature);
        }

        Span<double> gains = stackalloc double[Bins.Count];
        for (var leaf = 0; leaf < leafCount; leaf++)
        {
            var upTo = histogram.Slice(leaf * Bins.Count, Bins.Count);
            for (var bin = 1; bin < Bins.Count; bin++)
                upTo[bin] = upTo[bin].Plus(upTo[bin - 1].Slope, upTo[bin - 1].Curvature);
            for (var bin = 0; bin < Bins.Count; bin++)
                gains[bin] += upTo[bin].Gain(_leafPenalty) + upTo[^1].Plus(-upTo[bin].Slope, -upTo[bin].Curvature).Gain(_leafPenalty);
        }

        var best = 0;
        for (var bin = 1; bin < Bins.Count; bin++)
            best = gains[bin] > gains[best] ? bin : best;
        return (new Split(column, (byte)best), gains[best]);
    }

    private readonly record struct Row(int Piece, double Slope, double Curvature);

    private readonly record struct Total(double Slope, double Curvature)
    {
        /// <summary>The penalised Newton step.</summary>
        public double Step(double penalty) => Slope / (Curvature + penalty);

        public double Gain(double penalty) => Slope * Step(penalty);

        public Total Plus(double slope, double curvature) => new(Slope + slope, Curvature + curvature);
    }
}
