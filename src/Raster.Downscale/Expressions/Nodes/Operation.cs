using System.Numerics;
using System.Numerics.Tensors;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>Arithmetic that works site by site, on whole arrays at once. A missing operand gives a missing result.</summary>
/// <param name="Apply">Fills the result from the operands' values.</param>
internal sealed record Operation(Action<double[][], double[]> Apply)
{
    private static readonly Vector<double> Zero = Vector<double>.Zero;
    private static readonly Vector<double> Missing = new(double.NaN);

    private delegate void Pairwise(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result);

    private delegate Vector<double> Lanes(Vector<double> first, Vector<double> second, Vector<double> third);

    /// <summary>The operand as it is, for a field that differs from it only in its quantity.</summary>
    public static Operation Identity { get; } = new((operands, result) => operands[0].CopyTo(result, 0));

    public static Operation Add { get; } = Fold(TensorPrimitives.Add);

    public static Operation Subtract { get; } = Fold(TensorPrimitives.Subtract);

    public static Operation Multiply { get; } = Fold(TensorPrimitives.Multiply);

    public static Operation Divide { get; } = Fold(TensorPrimitives.Divide);

    public static Operation Power { get; } = new(RaiseToPower);

    public static Operation Min { get; } = Fold(TensorPrimitives.Min);

    public static Operation Max { get; } = Fold(TensorPrimitives.Max);

    public static Operation Negate { get; } = new((operands, result) => TensorPrimitives.Negate<double>(operands[0], result));

    public static Operation Abs { get; } = new((operands, result) => TensorPrimitives.Abs<double>(operands[0], result));

    public static Operation Sqrt { get; } = new((operands, result) => TensorPrimitives.Sqrt<double>(operands[0], result));

    public static Operation Log { get; } = OfOne(Vector.Log);

    public static Operation Exp { get; } = OfOne(Vector.Exp);

    public static Operation Less { get; } = Test(Vector.LessThan);

    public static Operation AtMost { get; } = Test(Vector.LessThanOrEqual);

    public static Operation Greater { get; } = Test(Vector.GreaterThan);

    public static Operation AtLeast { get; } = Test(Vector.GreaterThanOrEqual);

    public static Operation Equal { get; } = Test(Vector.Equals);

    public static Operation Unequal { get; } = Test((a, b) => ~Vector.Equals(a, b));

    public static Operation And { get; } = Test((a, b) => ~Vector.Equals(a, Zero) & ~Vector.Equals(b, Zero));

    public static Operation Or { get; } = Test((a, b) => ~Vector.Equals(a, Zero) | ~Vector.Equals(b, Zero));

    public static Operation Not { get; } = Test((a, _) => Vector.Equals(a, Zero));

    /// <summary>The second operand where the first is nearer to it than the third, and else the first.</summary>
    public static Operation Snap { get; } =
        new((operands, result) => ByLanes(operands[0], operands[1], operands[2], result, Nearby));

    /// <summary>Only the branch that is taken can make the result missing.</summary>
    public static Operation If { get; } = new((operands, result) => ByLanes(operands[0], operands[1], operands[2], result, Choose));

    /// <summary>The first operand that is not missing.</summary>
    public static Operation Coalesce { get; } =
        Fold((left, right, result) => ByLanes(left, right, right, result, (a, b, _) => Vector.ConditionalSelect(Vector.IsNaN(a), b, a)));

    private static Vector<double> Nearby(Vector<double> value, Vector<double> number, Vector<double> distance) =>
        Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(value - number), distance), number, value);

    private static Vector<double> Choose(Vector<double> test, Vector<double> then, Vector<double> otherwise)
    {
        var chosen = Vector.ConditionalSelect(Vector.Equals(test, Zero), otherwise, then);
        return Vector.ConditionalSelect(Vector.IsNaN(test), Missing, chosen);
    }

    private static Operation OfOne(Func<Vector<double>, Vector<double>> function) =>
        new((operands, result) => ByLanes(operands[0], operands[0], operands[0], result, (a, _, _) => function(a)));

    private static Operation Fold(Pairwise combine)
    {
        return new Operation(Apply);

        void Apply(double[][] operands, double[] result)
        {
            for (var k = 1; k < operands.Length; k++)
                combine(k == 1 ? operands[0] : result, operands[k], result);
        }
    }

    /// <summary>Gives 1 where the test holds and 0 where it does not.</summary>
    private static Operation Test(Func<Vector<double>, Vector<double>, Vector<long>> holds)
    {
        return new Operation((operands, result) => ByLanes(operands[0], operands[^1], operands[^1], result, Answer));

        Vector<double> Answer(Vector<double> a, Vector<double> b, Vector<double> _)
        {
            var answer = Vector.ConditionalSelect(holds(a, b), Vector<double>.One, Zero);
            return Vector.ConditionalSelect(Vector.IsNaN(a) | Vector.IsNaN(b), Missing, answer);
        }
    }

    /// <summary>Not vectorised: exp(y ln x) would fail on a negative base and make 3 ^ 2 inexact.</summary>
    private static void RaiseToPower(double[][] operands, double[] result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            var x = operands[0][i];
            var y = operands[1][i];
            if (y == 2)
                result[i] = x * x;
            else
                result[i] = double.IsNaN(x) || double.IsNaN(y) ? double.NaN : Math.Pow(x, y);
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
        var width = Vector<double>.Count;
        var at = 0;
        for (; at + width <= result.Length; at += width)
            apply(new Vector<double>(first[at..]), new Vector<double>(second[at..]), new Vector<double>(third[at..])).CopyTo(result[at..]);
        for (; at < result.Length; at++)
            result[at] = apply(new Vector<double>(first[at]), new Vector<double>(second[at]), new Vector<double>(third[at]))[0];
    }
}
