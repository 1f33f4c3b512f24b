using System.Numerics;
using System.Numerics.Tensors;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>An operator or function that works site by site, on whole arrays at once. A missing operand gives a missing result.</summary>
/// <param name="Fewest">The fewest operands that it takes.</param>
/// <param name="Most">The most operands that it takes.</param>
/// <param name="Apply">Fills the result from the operands' values.</param>
/// <param name="SizePower">The result's <see cref="Field.SizePower"/>; null if the result is of the operands' own kind and unit.</param>
internal sealed record Operation(int Fewest, int Most, Action<double[][], double[]> Apply, Func<Field[], double>? SizePower = null)
{
    private const int Any = int.MaxValue;

    private static readonly Vector<double> Zero = Vector<double>.Zero;
    private static readonly Vector<double> Missing = new(double.NaN);

    private delegate void Pairwise(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result);

    private delegate Vector<double> Lanes(Vector<double> first, Vector<double> second, Vector<double> third);

    public static IReadOnlyDictionary<string, Operation> All { get; } =
        new Dictionary<string, Operation>
        {
            ["+"] = new(1, Any, Fold(TensorPrimitives.Add)),
            ["-"] = new(2, 2, Fold(TensorPrimitives.Subtract)),
            ["*"] = new(2, 2, Fold(TensorPrimitives.Multiply), of => of[0].SizePower + of[1].SizePower),
            ["/"] = new(2, 2, Fold(TensorPrimitives.Divide), of => of[0].SizePower - of[1].SizePower),
            ["^"] = new(2, 2, Power, of => of[1] is ConstantField exponent ? of[0].SizePower * exponent.Value : 0),
            ["neg"] = new(1, 1, (of, result) => TensorPrimitives.Negate<double>(of[0], result)),
            ["<"] = Test(Vector.LessThan),
            ["<="] = Test(Vector.LessThanOrEqual),
            [">"] = Test(Vector.GreaterThan),
            [">="] = Test(Vector.GreaterThanOrEqual),
            ["=="] = Test(Vector.Equals),
            ["!="] = Test((a, b) => ~Vector.Equals(a, b)),
            ["and"] = Test((a, b) => ~Vector.Equals(a, Zero) & ~Vector.Equals(b, Zero)),
            ["or"] = Test((a, b) => ~Vector.Equals(a, Zero) | ~Vector.Equals(b, Zero)),
            ["not"] = Test((a, _) => Vector.Equals(a, Zero)) with { Fewest = 1, Most = 1 },
            ["if"] = new(3, 3, (of, result) =>
                ByLanes(of[0], of[1], of[2], result, (test, then, otherwise) =>
                    Vector.ConditionalSelect(
                        Vector.IsNaN(test),
                        Missing,
                        Vector.ConditionalSelect(Vector.Equals(test, Zero), otherwise, then)
                    )
                )
            ),
            ["min"] = new(2, Any, Fold(TensorPrimitives.Min)),
            ["max"] = new(2, Any, Fold(TensorPrimitives.Max)),
            ["abs"] = new(1, 1, (of, result) => TensorPrimitives.Abs<double>(of[0], result)),
            ["sqrt"] = new(1, 1, (of, result) => TensorPrimitives.Sqrt<double>(of[0], result), of => of[0].SizePower / 2),
            ["log"] = new(1, 1, (of, result) => ByLanes(of[0], of[0], of[0], result, (a, _, _) => Vector.Log(a)), _ => 0),
            ["exp"] = new(1, 1, (of, result) => ByLanes(of[0], of[0], of[0], result, (a, _, _) => Vector.Exp(a)), _ => 0),
            ["category"] = new(1, 1, Fold(TensorPrimitives.Add), _ => 0),
            ["coalesce"] = new(
                2,
                Any,
                Fold(
                    (left, right, result) =>
                        ByLanes(left, right, right, result, (a, b, _) => Vector.ConditionalSelect(Vector.IsNaN(a), b, a))
                )
            ),
        };

    public Field Of(Field[] operands)
    {
        // The test of an `if` says nothing about what kind of thing comes out.
        var alike = operands.Skip(this == All["if"] ? 1 : 0).Where(operand => operand is not ConstantField).ToList();
        var units = alike.Select(operand => operand.Unit).Distinct().ToList();
        return new Applied(this, operands)
        {
            SizePower = SizePower?.Invoke(operands) ?? alike.Select(operand => operand.SizePower).DefaultIfEmpty(0).Max(),
            Unit = SizePower is null && units.Count == 1 ? units[0] : null,
            IsCategory =
                this == All["category"]
                || ((this == All["if"] || this == All["coalesce"]) && alike.Count > 0 && alike.TrueForAll(operand => operand.IsCategory)),
        };
    }

    private static Action<double[][], double[]> Fold(Pairwise combine) =>
        (operands, result) =>
        {
            if (operands.Length == 1)
                operands[0].CopyTo(result, 0);
            for (var k = 1; k < operands.Length; k++)
                combine(k == 1 ? operands[0] : result, operands[k], result);
        };

    /// <summary>Gives 1 where the test holds and 0 where it does not.</summary>
    private static Operation Test(Func<Vector<double>, Vector<double>, Vector<long>> holds) =>
        new(
            2,
            2,
            (of, result) =>
                ByLanes(of[0], of[^1], of[^1], result, (a, b, _) =>
                    Vector.ConditionalSelect(
                        Vector.IsNaN(a) | Vector.IsNaN(b),
                        Missing,
                        Vector.ConditionalSelect(holds(a, b), Vector<double>.One, Zero)
                    )
                ),
            _ => 0
        );

    /// <summary>Not vectorised: exp(y ln x) would fail on a negative base and make 3 ^ 2 inexact.</summary>
    private static void Power(double[][] operands, double[] result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            double x = operands[0][i],
                y = operands[1][i];
            result[i] =
                y == 2 ? x * x
                : double.IsNaN(x) || double.IsNaN(y) ? double.NaN
                : Math.Pow(x, y);
        }
    }

    /// <summary>The last few sites go through the same vector code, so that a value does not depend on its place in the array.</summary>
    private static void ByLanes(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        ReadOnlySpan<double> third,
        Span<double> result,
        Lanes apply
    )
    {
        var (width, at) = (Vector<double>.Count, 0);
        for (; at + width <= result.Length; at += width)
            apply(new Vector<double>(first[at..]), new Vector<double>(second[at..]), new Vector<double>(third[at..])).CopyTo(result[at..]);
        for (; at < result.Length; at++)
            result[at] = apply(new Vector<double>(first[at]), new Vector<double>(second[at]), new Vector<double>(third[at]))[0];
    }

    private sealed class Applied(Operation operation, Field[] operands) : Field(operands)
    {
        public override double[] Evaluate(Sites sites)
        {
            var result = new double[sites.Count];
            operation.Apply([.. Operands.Select(operand => sites[operand])], result);
            return result;
        }
    }
}
