using System.Numerics.Tensors;

namespace Raster.Downscale.Solvers.Learning;

/// <summary>What a fit to figures of all levels adds to the log of a prior.</summary>
/// <param name="Slopes">The coefficients of the first terms.</param>
/// <param name="SlopePenalty">Their ridge penalty.</param>
/// <param name="Heights">The field at each knot; empty if there is no field.</param>
internal sealed record FieldFit(double[] Slopes, double SlopePenalty, double[] Heights)
{
    public static FieldFit None { get; } = new([], 0, []);
}

/// <summary>
/// Fits figure = exp(own effect) x sum over pieces of amount x exp(intercept + terms . slopes + field), with a Tweedie loss of power 1.5.
/// The slopes and each lattice of the field have a normal prior, whose variance MacKay's rule lowers where the figures show less.
/// </summary>
internal sealed class FieldRegression
{
    // The coefficients are the intercept, the slopes, each observation's own effect and the knots. Those of a group share a variance.
    private const int InterceptGroup = 0;
    private const int SlopeGroup = 1;
    private const int ZoneGroup = 2;
    private const int FirstLatticeGroup = 3;

    // As a share of the mean zone.
    private const double SizeOfSpeck = 0.05;

    // The weight of a group's highest variance in its estimate, in degrees of freedom.
    private const double Pull = 4;

    private readonly Sample _sample;
    private readonly FieldPrior _prior;
    private readonly Observation[] _observations;
    private readonly double[] _start;
    private readonly int _slopes;

    // Scaled so that a zone's figure averages 1.
    private readonly double[] _figures;
    private readonly double[] _precisions;

    private readonly int[] _groupOf;
    private readonly double[] _highestVariances;
    private readonly double[] _variances;
    private readonly SparseRow[] _rows;

    /// <summary>The amounts are each piece's so far, and the slopes are those of so many first terms.</summary>
    public FieldRegression(Sample sample, Observation[] observations, double[] amounts, int slopes, bool hasField, FieldPrior prior)
    {
        _sample = sample;
        _observations = observations;
        _slopes = slopes;
        _prior = prior;

        var zones = observations.Sum(own => own.Zones.Length);
        var meanFigure = observations.Sum(own => own.Figure) / zones;
        var byZone = sample.SumsByZone(amounts);
        var meanAmount = observations.SelectMany(own => own.Zones).Sum(zone => byZone[zone]) / zones;
        _figures = Array.ConvertAll(observations, own => own.Figure / meanFigure);
        _start = Array.ConvertAll(amounts, amount => amount / meanAmount);

        // The errors of many zones partly cancel in their sum.
        _precisions = Array.ConvertAll(observations, own => Math.Sqrt(own.Zones.Length) / prior.Dispersion);
        foreach (var (i, own) in prior.DiscountsSpecks ? observations.Index() : [])
        {
            var size = own.Zones.Sum(zone => byZone[zone]) / meanAmount;
            _precisions[i] *= Math.Pow(Math.Min(1, size / SizeOfSpeck), 2);
        }

        var lattice = hasField ? sample.Lattice : null;
        _groupOf =
        [
            InterceptGroup,
            .. Enumerable.Repeat(SlopeGroup, slopes),
            .. observations.Select(_ => ZoneGroup),
            .. (lattice?.LatticeOf ?? []).Select(own => FirstLatticeGroup + own),
        ];
        var ofLattices = (lattice?.SpacingsInZones ?? []).Select((spacing, place) => prior.SpreadOf(place, spacing));
        double[] spreads = [100, FieldPrior.SlopeSpread, prior.ZoneSpread, .. ofLattices];
        _highestVariances = Array.ConvertAll(spreads, spread => spread * spread);
        _variances = [.. _highestVariances];
        _rows = Patterns();
    }

    /// <summary>
    /// A rough solution is enough for a Newton step, since the next one mends it. With few figures, a close one is cheap.
    /// </summary>
    private double Roughness => _observations.Length > 60 ? 0.1 : 0.001;

    private int FirstOwnEffect => 1 + _slopes;

    private int FirstKnot => FirstOwnEffect + _observations.Length;

    private bool HasField => _groupOf.Length > FirstKnot;

    public FieldFit Fit()
    {
        var point = At(new double[_groupOf.Length]);
        for (var step = 0; step < _prior.Steps; step++)
        {
            var (equations, curvatures) = Linearise(point);
            var gradient = equations.Transposed(Scores(point));
            for (var i = 0; i < gradient.Length; i++)
                gradient[i] -= point.Coefficients[i] / _variances[_groupOf[i]];
            point = LineSearch(point, equations.Solve(gradient, Roughness));

            // The first steps are too far from the fit to judge it by, and the last must settle under the final variances.
            if (step >= Math.Min(2, _prior.Steps - 3) && step < _prior.Steps - 2)
                EstimateVariances(equations, curvatures, point.Coefficients, step);
        }
        var heights = Array.ConvertAll(point.Coefficients[FirstKnot..], height => _prior.ShareKept * height);
        return new FieldFit(point.Coefficients[1..FirstOwnEffect], 1 / _variances[SlopeGroup], heights);
    }

    /// <summary>A score test for the field: whether zones near each other err in the same direction more than in opposite ones.</summary>
    public bool NeighboursErrAlike()
    {
        var point = At(new double[_groupOf.Length]);
        var (equations, curvatures) = Linearise(point);
        var scores = Scores(point);
        var level = scores.Sum() / curvatures.Sum();
        TensorPrimitives.MultiplyAdd<double>(curvatures, -level, scores, scores);

        double Weighted(int column, double value) => column < FirstKnot ? 0 : _variances[_groupOf[column]] * value * value;
        var allPairs = equations.Transposed(scores).Select((sum, column) => Weighted(column, sum)).Sum();
        var withItself = 0.0;
        foreach (var ((columns, values), score) in _rows.Zip(scores))
        {
            for (var entry = 0; entry < columns.Length; entry++)
                withItself += Weighted(columns[entry], score * values[entry]);
        }
        return allPairs > withItself;
    }

    /// <summary>The coefficients that each observation depends on.</summary>
    private SparseRow[] Patterns()
    {
        var design = _sample.Design;
        var lastSeenIn = new int[_groupOf.Length];
        return [.. _observations.Select(PatternOf)];

        SparseRow PatternOf(Observation observation, int index)
        {
            List<int> columns = [.. Enumerable.Range(0, FirstOwnEffect), FirstOwnEffect + index];
            foreach (var zone in HasField ? observation.Zones : [])
            {
                var entries = (_sample.Starts[zone] * design.KnotStride)..(_sample.Starts[zone + 1] * design.KnotStride);
                foreach (var knot in design.Knots.AsSpan(entries))
                {
                    if (lastSeenIn[FirstKnot + knot] != index + 1)
                        columns.Add(FirstKnot + knot);
                    lastSeenIn[FirstKnot + knot] = index + 1;
                }
            }
            return new SparseRow([.. columns], new float[columns.Count]);
        }
    }

    private Point At(double[] coefficients)
    {
        var amounts = new double[_start.Length];
        Array.Fill(amounts, coefficients[0]);
        _sample.Design.AddTerms(coefficients.AsSpan(1, _slopes), amounts);
        _sample.Design.AddField(coefficients.AsSpan(FirstKnot), 1, amounts);
        for (var piece = 0; piece < amounts.Length; piece++)
            amounts[piece] = _start[piece] * PriorModel.Factor(amounts[piece]);

        var byZone = _sample.SumsByZone(amounts);
        return new Point(
            coefficients,
            amounts,
            [.. _observations.Select((own, i) => own.Zones.Sum(zone => byZone[zone]) * PriorModel.Factor(coefficients[FirstOwnEffect + i]))]
        );
    }

    private double Loss(Point point)
    {
        var misfit = point.Means.Select((mean, i) => 2 * _precisions[i] * (_figures[i] + mean) / Math.Sqrt(mean)).Sum();
        return misfit + (point.Coefficients.Select((value, i) => value * value / _variances[_groupOf[i]]).Sum() / 2);
    }

    /// <summary>Minus the slope of each observation's loss in the log of its mean.</summary>
    private double[] Scores(Point point) => [.. point.Means.Select((mean, i) => _precisions[i] * (_figures[i] - mean) / Math.Sqrt(mean))];

    /// <summary>Each row becomes the mean of its pieces' terms and knots, weighted by their amounts.</summary>
    private (SparseNormalEquations Equations, double[] Curvatures) Linearise(Point point)
    {
        var sums = new double[_groupOf.Length];
        foreach (var (index, (columns, values)) in _rows.Index())
        {
            var sum = point.Means[index] / PriorModel.Factor(point.Coefficients[FirstOwnEffect + index]);
            sums[FirstOwnEffect + index] = 1;
            foreach (var zone in _observations[index].Zones)
            {
                for (var piece = _sample.Starts[zone]; piece < _sample.Starts[zone + 1]; piece++)
                    AddPiece(piece, point.Amounts[piece] / sum, sums);
            }
            for (var entry = 0; entry < columns.Length; entry++)
            {
                values[entry] = (float)sums[columns[entry]];
                sums[columns[entry]] = 0;
            }
        }

        double[] curvatures = [.. point.Means.Select((mean, i) => _precisions[i] * (_figures[i] + mean) / (2 * Math.Sqrt(mean)))];
        var penalties = Array.ConvertAll(_groupOf, group => 1 / _variances[group]);
        return (new SparseNormalEquations(_rows, curvatures, penalties), curvatures);
    }

    private void AddPiece(int piece, double share, double[] sums)
    {
        var design = _sample.Design;
        sums[0] += share;
        var terms = design.Terms.AsSpan(piece * design.TermStride, _slopes);
        for (var term = 0; term < terms.Length; term++)
            sums[1 + term] += share * terms[term];

        var knots = design.Knots.AsSpan(piece * design.KnotStride, HasField ? design.KnotStride : 0);
        var weights = design.KnotWeights.AsSpan(piece * design.KnotStride, knots.Length);
        var heights = sums.AsSpan(FirstKnot);
        for (var k = 0; k < knots.Length; k++)
            heights[knots[k]] += share * weights[k];
    }

    private Point LineSearch(Point from, double[] direction)
    {
        var loss = Loss(from);
        for (var length = 1.0; length > 1e-3; length /= 2)
        {
            var coefficients = new double[direction.Length];
            TensorPrimitives.MultiplyAdd<double>(direction, length, from.Coefficients, coefficients);
            var next = At(coefficients);
            if (Loss(next) <= loss)
                return next;
        }
        return from;
    }

    /// <summary>A group's variance is its sum of squares over its degrees of freedom, which Hutchinson's random probes estimate.</summary>
    private void EstimateVariances(SparseNormalEquations equations, double[] curvatures, double[] coefficients, int step)
    {
        var probes = Math.Clamp(1000 / _rows.Length, 1, 16);
        var freedoms = new double[_variances.Length];
        for (var probe = 0; probe < probes; probe++)
        {
            var seed = Seeds.Mix((ulong)step, probe);
            double[] signs = [.. curvatures.Select((own, row) => Seeds.Uniform(seed, row) < 0.5 ? Math.Sqrt(own) : -Math.Sqrt(own))];
            var right = equations.Transposed(signs);
            var solution = equations.Solve(right, Roughness);
            for (var i = 0; i < right.Length; i++)
                freedoms[_groupOf[i]] += right[i] * solution[i] / probes;
        }

        var squares = new double[_variances.Length];
        for (var i = 0; i < coefficients.Length; i++)
            squares[_groupOf[i]] += coefficients[i] * coefficients[i];
        // Left to rise, the variances chase a few odd zones, and the fit predicts worse.
        foreach (var group in Enumerable.Range(SlopeGroup, _variances.Length - SlopeGroup).Except([ZoneGroup]))
        {
            var estimate = (squares[group] + (Pull * _highestVariances[group])) / (Math.Max(0, freedoms[group]) + Pull);
            _variances[group] = Math.Min(estimate, _highestVariances[group]);
        }
    }

    /// <summary>Coefficients, with each piece's amount and each observation's mean under them.</summary>
    private sealed record Point(double[] Coefficients, double[] Amounts, double[] Means);
}
