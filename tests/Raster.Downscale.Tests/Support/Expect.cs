using CsCheck;

namespace Raster.Downscale.Tests.Support;

internal static class Expect
{
    /// <summary>Equal to within a share of the larger value, or of 1. NaN equals NaN.</summary>
    public static void Close(double expected, double actual, double tolerance = 1e-9) =>
        Assert.True(AreClose(expected, actual, tolerance), $"Expected {expected}, but got {actual}.");

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.True(
            expected.Zip(actual).All(pair => AreClose(pair.First, pair.Second, tolerance)),
            $"Expected [{string.Join(", ", expected.Take(40))}], but got [{string.Join(", ", actual.Take(40))}]."
        );
    }

    public static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks a property on the same generated cases in every run. A failure names the case's number.</summary>
    public static void ForAll<T>(Gen<T> cases, Action<T> property, int count = 200)
    {
        for (var number = 0; number < count; number++)
        {
            var value = cases.Generate(new PCG(1, (ulong)(number + 1) * 0x9E3779B97F4A7C15), null, out _);
            try
            {
                property(value);
            }
            catch (Exception error)
            {
                throw new Xunit.Sdk.XunitException($"Case {number} fails.", error);
            }
        }
    }

    private static bool AreClose(double expected, double actual, double tolerance) =>
        expected.Equals(actual) || Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected));
}
