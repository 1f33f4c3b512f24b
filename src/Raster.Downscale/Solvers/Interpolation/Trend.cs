using System.Numerics.Tensors;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// The solution of Keyzer's equation 2.7 with the A of A.1, for given parameters:
/// q_k = kappa_k sum w q_k + (1 - kappa_k) (sum alpha_kl q_l + b_k . x), to which m_k . x is added. The stations lean on each other,
/// and are solved together by a sparse factorisation. Any other site leans on them and changes nothing.
/// </summary>
internal sealed class Trend
{
    private readonly Parameter[] _parameters;
    private readonly double[] _values;
    private readonly Network _network;
    private readonly double[] _kappa;
    private readonly int _count;

    // Indexed [station * variables + variable]: q and then its derivative by each parameter. Null where no site leans on any.
    private readonly double[][]? _stations;

    // Solves a site's variables for each other; null where they are independent.
    private readonly double[][]? _mixing;

    public Trend(ModelForm form, Evidence evidence, Network network, double[] values)
    {
        _parameters = form.Parameters;
        _values = values;
        _network = network;
        _count = evidence.Variables;
        _kappa = new double[_count];
        for (var k = 0; k < _count; k++)
        {
            var at = Array.IndexOf(_parameters, new Parameter(k, Effect.Neighbours));
            _kappa[k] = at >= 0 ? values[at] : form.NeighbourWeight;
        }
        if (Array.Exists(_parameters, parameter => parameter.Effect == Effect.Variable))
        {
            var alone = Factor(1, _ => []);
            _mixing = [.. Enumerable.Range(0, _count).Select(k => Solve(alone, [.. _kappa.Select((_, l) => l == k ? 1.0 : 0)]))];
        }
        if (form.NeighbourWeight > 0 || Array.Exists(_parameters, parameter => parameter.Effect == Effect.Neighbours))
            _stations = SolveStations([.. evidence.Supports[..evidence.Stations].Select(support => support.Sites[0])]);
    }

    /// <summary>For each variable, its value at a site followed by its derivative by each parameter.</summary>
    public double[][] At(Site site, bool keep = false)
    {
        double[][] leaning = [.. _kappa.Select(_ => new double[1 + _values.Length])];
        if (_stations is not null)
        {
            var neighbours = keep ? _network.KeptWeightsAt(site.At) : _network.WeightsAt(site.At);
            foreach (var (station, weight) in neighbours)
            {
                for (var k = 0; k < _count; k++)
                    TensorPrimitives.MultiplyAdd<double>(_stations[(station * _count) + k], weight, leaning[k], leaning[k]);
            }
        }

        var nearby = Array.ConvertAll(leaning, own => own[0]);
        var plain = Plain(site);
        for (var k = 0; k < _count; k++)
        {
            TensorPrimitives.Multiply<double>(leaning[k], _kappa[k], leaning[k]);
            leaning[k][0] += (1 - _kappa[k]) * plain[k];
        }
        AddDerivatives(site, nearby, Array.ConvertAll(Mix(leaning), own => own[0]), leaning);

        var result = Mix(leaning);
        for (var p = 0; p < _parameters.Length; p++)
        {
            if (_parameters[p] is (var k, Effect.Local, var covariate))
            {
                result[k][0] += _values[p] * site.Covariates[covariate];
                result[k][1 + p] = site.Covariates[covariate];
            }
        }
        return result;
    }

    private static double[] Solve(SparseLU factor, double[] right)
    {
        var solution = new double[right.Length];
        factor.Solve(right, solution);
        return solution;
    }

    /// <summary>b . x for each variable.</summary>
    private double[] Plain(Site site)
    {
        var sums = new double[_count];
        for (var p = 0; p < _parameters.Length; p++)
        {
            if (_parameters[p] is (var k, Effect.Intercept or Effect.Covariate, var covariate))
                sums[k] += _values[p] * (covariate < 0 ? 1 : site.Covariates[covariate]);
        }
        return sums;
    }

    /// <summary>What each parameter adds to the right side of a site's equations, with q and its neighbours' mean held still.</summary>
    private void AddDerivatives(Site site, double[] nearby, double[] q, Span<double[]> rows)
    {
        for (var p = 0; p < _parameters.Length; p++)
        {
            var (k, effect, other) = _parameters[p];
            rows[k][1 + p] += effect switch
            {
                Effect.Intercept => 1 - _kappa[k],
                Effect.Covariate => (1 - _kappa[k]) * site.Covariates[other],
                Effect.Variable => (1 - _kappa[k]) * q[other],
                Effect.Neighbours => (nearby[k] - q[k]) / (1 - _kappa[k]),
                _ => 0,
            };
        }
    }

    private double[][] Mix(double[][] rows)
    {
        if (_mixing is null)
            return rows;

        var mixed = Array.ConvertAll(rows, row => new double[row.Length]);
        for (var k = 0; k < _count; k++)
        {
            for (var l = 0; l < _count; l++)
                TensorPrimitives.MultiplyAdd<double>(rows[l], _mixing[l][k], mixed[k], mixed[k]);
        }
        return mixed;
    }

    /// <summary>I - A for some sites.</summary>
    private SparseLU Factor(int sites, Func<int, (int Station, double Weight)[]> weightsOf)
    {
        var matrix = new CoordinateStorage<double>(sites * _count, sites * _count, sites * _count * 10);
        for (var site = 0; site < sites; site++)
        {
            for (var k = 0; k < _count; k++)
            {
                matrix.At((site * _count) + k, (site * _count) + k, 1);
                foreach (var (station, weight) in weightsOf(site))
                    matrix.At((site * _count) + k, (station * _count) + k, -_kappa[k] * weight);
            }
            foreach (var ((k, _, l), value) in _parameters.Zip(_values).Where(own => own.First.Effect == Effect.Variable))
                matrix.At((site * _count) + k, (site * _count) + l, -(1 - _kappa[k]) * value);
        }

        // The rows are diagonally dominant, so the diagonal always does as a pivot.
        return SparseLU.Create(SparseMatrix.OfIndexed(matrix, inplace: true), ColumnOrdering.MinimumDegreeAtPlusA, 1e-6);
    }

    private double[][] SolveStations(Site[] sites)
    {
        var weights = Array.ConvertAll(sites, site => _network.KeptWeightsAt(site.At));
        var factor = Factor(sites.Length, site => weights[site]);
        var q = Solve(factor, [.. sites.SelectMany(site => Plain(site).Select((sum, k) => (1 - _kappa[k]) * sum))]);
        var rows = Array.ConvertAll(q, value => (double[])[value, .. new double[_values.Length]]);
        foreach (var (s, site) in sites.Index())
        {
            AddDerivatives(
                site,
                [.. _kappa.Select((_, k) => weights[s].Sum(own => own.Weight * q[(own.Station * _count) + k]))],
                q[(s * _count)..((s + 1) * _count)],
                rows.AsSpan(s * _count, _count)
            );
        }
        for (var column = 1; column <= _values.Length; column++)
        {
            foreach (var (row, derivative) in rows.Zip(Solve(factor, Array.ConvertAll(rows, row => row[column]))))
                row[column] = derivative;
        }
        return rows;
    }
}
