using System.Numerics.Tensors;
using Raster.Downscale.Solvers.Fitting;

namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// Keyzer's programme 1.5 for a given P, by the Gauss-Newton steps of his annex A.2. A restriction of A.1 that binds is held as in A.8.
/// Errors in covariates are allowed for by taking what they are expected to add out of the sum of squares.
/// </summary>
internal sealed class TrendFitter
{
    /// <summary>The most that a kappa, or a variable's alphas together, may come to.</summary>
    public const double Strongest = 0.99;

    private const double LargestPower = 2,
        Tolerance = 1e-9;
    private const int MostSteps = 200;

    private readonly ModelForm _form;
    private readonly Whitening _whitening;
    private readonly int _size;

    // What the covariates' errors add to F'F, for each station.
    private readonly double[][] _inflations;
    private readonly double[] _inflation;

    public TrendFitter(ModelForm form, Whitening whitening)
    {
        _form = form;
        _whitening = whitening;
        _size = form.Parameters.Length;
        double Inflation(double[] precision, Parameter row, Parameter column)
        {
            if (row.Effect != Effect.Local || column.Effect != Effect.Local || row.Other != column.Other)
                return 0;
            var (_, spread, error) = form.Covariates[row.Other];
            return precision[(row.Variable * form.Scales.Length) + column.Variable] * error * error / (spread * spread);
        }

        _inflations = Array.Exists(form.Covariates, covariate => covariate.Error > 0)
            ? Array.ConvertAll(whitening.PrecisionAtStations(), precision =>
                form.Parameters.SelectMany(row => form.Parameters.Select(column => Inflation(precision, row, column))).ToArray()
            )
            : [];
        _inflation = [.. Enumerable.Range(0, _size * _size).Select(at => _inflations.Sum(own => own[at]))];
    }

    /// <summary>u'u.</summary>
    public double SumOfSquares(TrendState state) =>
        TensorPrimitives.SumOfSquares<double>(_whitening.Apply(state.Residuals))
        - TensorPrimitives.Dot<double>(state.Values, Times(_inflation, state.Values));

    /// <summary>Moves the parameters that are not held.</summary>
    public TrendState Fit(TrendState state, Func<Parameter, bool> isHeld, Func<double[], TrendState> stateAt)
    {
        for (var round = 0; round < MostSteps; round++)
        {
            var columns = Columns(state);
            var white = _whitening.Apply(state.Residuals);
            var now = SumOfSquares(state);
            double[] pull =
            [
                .. columns.Zip(Times(_inflation, state.Values), (column, inflated) =>
                    TensorPrimitives.Dot<double>(column, white) + inflated
                ),
            ];
            var normal = Products(columns);
            var held = Held(isHeld);
            var step = Array.Empty<double>();
            for (var edges = Edges(state.Values); ; edges.RemoveAll(held.Contains))
            {
                Factor(normal, held).Solve(step = [.. pull]);
                if (edges.FindAll(edge => TensorPrimitives.Dot<double>(edge, step) > 0) is not { Count: > 0 } crossed)
                    break;
                held.AddRange(crossed);
            }

            var length = 1.0;
            var next = state;
            for (; length > 1e-6 && TensorPrimitives.Dot<double>(pull, step) > Tolerance; length /= 3)
            {
                next = stateAt(
                    Restricted([.. state.Values.Select((value, p) => isHeld(_form.Parameters[p]) ? value : value + (length * step[p]))])
                );
                if (SumOfSquares(next) < now)
                    break;
            }
            if (!(SumOfSquares(next) < now - Tolerance))
                return SumOfSquares(next) < now ? next : state;
            state = next;
        }
        return state;
    }

    /// <summary>
    /// Equation A.5, as a matrix row by row. What is held, or sits on the edge of a restriction, has no variance in that
    /// direction.
    /// </summary>
    public double[] CovarianceOf(TrendState state, Func<Parameter, bool> isHeld)
    {
        var products = Products(Columns(state));
        var factor = Factor(products, [.. Held(isHeld), .. Edges(state.Values)]);
        foreach (var bias in _inflations.Select(own => Times(own, state.Values)))
        {
            for (var at = 0; at < products.Length; at++)
                products[at] += bias[at / _size] * bias[at % _size];
        }

        // A sandwich, which is the plain inverse where no covariate has errors.
        for (var side = 0; side < 2; side++)
        {
            for (var row = 0; row < _size; row++)
                factor.Solve(products.AsSpan(row * _size, _size));
            products = [.. products.Select((_, at) => products[(at % _size * _size) + (at / _size)])];
        }
        return products;
    }

    /// <summary>Whether a parameter sits on the edge of a restriction of its own.</summary>
    public bool IsAtEdge(double[] values, int parameter) =>
        Edges(values).Exists(edge => edge[parameter] != 0 && edge.Count(entry => entry != 0) == 1);

    private static double[] Products(double[][] columns) =>
        [.. columns.SelectMany(row => columns.Select(column => TensorPrimitives.Dot<double>(row, column)))];

    private static double Most(Effect effect) => effect == Effect.Power ? LargestPower : Strongest;

    private double[] Times(double[] matrix, double[] values) =>
        [.. values.Select((_, row) => TensorPrimitives.Dot<double>(matrix.AsSpan(row * _size, _size), values))];

    private double[][] Columns(TrendState state) =>
        [.. state.Values.Select((_, p) => _whitening.Apply(Array.ConvertAll(state.Slopes, slopes => slopes[p])))];

    private double[] Along(int parameter, double sign) => [.. Enumerable.Range(0, _size).Select(p => p == parameter ? sign : 0)];

    private List<double[]> Held(Func<Parameter, bool> isHeld) =>
        [.. Enumerable.Range(0, _size).Where(p => isHeld(_form.Parameters[p])).Select(p => Along(p, 1))];

    private bool IsAlphaOf(int variable, int parameter) =>
        _form.Parameters[parameter] is { Effect: Effect.Variable } own && own.Variable == variable;

    private double Strength(double[] values, int variable) => values.Where((_, p) => IsAlphaOf(variable, p)).Sum(Math.Abs);

    /// <summary>The outward directions of the restrictions that the values touch.</summary>
    private List<double[]> Edges(double[] values) =>
        [
            .. values
                .Index()
                .Where(own =>
                    _form.Parameters[own.Index].Effect is Effect.Neighbours or Effect.Power
                    && (own.Item <= 0 || own.Item >= Most(_form.Parameters[own.Index].Effect))
                )
                .Select(own => Along(own.Index, own.Item <= 0 ? -1 : 1)),
            .. Enumerable
                .Range(0, _form.Scales.Length)
                .Where(k => Strength(values, k) >= Strongest - 1e-7)
                .Select(k => values.Select((value, p) => IsAlphaOf(k, p) ? Math.Sign(value) : 0.0).ToArray()),
        ];

    private double[] Restricted(double[] values) => [.. values.Zip(_form.Parameters, (value, parameter) => parameter.Effect switch
                {
                    Effect.Neighbours or Effect.Power => Math.Clamp(value, 0, Most(parameter.Effect)),
                    Effect.Variable => value * Math.Min(1, Strongest / Math.Max(1e-300, Strength(values, parameter.Variable))),
                    _ => value,
                })];

    /// <summary>F'F less the covariates' errors, made all but rigid in the directions that are held.</summary>
    private Cholesky Factor(double[] products, List<double[]> held)
    {
        double[] matrix = [.. products.Zip(_inflation, (product, inflation) => product - inflation)];
        for (var p = 0; p < _size; p++)
            matrix[p * (_size + 1)] += 1e-12 * (1 + products[p * (_size + 1)]);
        foreach (var direction in held)
        {
            var stiffness = 1e9 * (1 + direction.Select((entry, p) => Math.Abs(entry) * products[p * (_size + 1)]).Max());
            for (var at = 0; at < matrix.Length; at++)
                matrix[at] += stiffness * direction[at / _size] * direction[at % _size];
        }
        return Cholesky.Of(matrix, _size)
            ?? throw new FitException(
                _inflations.Length > 0
                    ? "a covariate's error is as large as what it varies by between neighbouring stations"
                    : "the parameters cannot be told apart"
            );
    }
}
