namespace Raster.Downscale.Quantities;

/// <summary>A factor that turns values in one unit into values in another.</summary>
internal sealed record Conversion(double Factor, string From, string To)
{
    // Admits 2.47 and 0.405 for the acre, but not 2.5 or 0.4, which are as likely to mean something else.
    private const double Tolerance = 0.002;

    /// <summary>
    /// Tells the conversions that an expression's own numbers make already, as / 1000 does for kg to t, from those still due.
    /// </summary>
    /// <returns>Both kinds, and the numbers that are no conversion.</returns>
    public static (List<Conversion> Due, List<Conversion> ByHand, List<double> Numbers) Sort(
        IReadOnlyList<Conversion> conversions,
        IReadOnlyList<double> numbers
    )
    {
        var whole = Product(conversions.Select(conversion => conversion.Factor));
        if (!IsNear(whole, 1) && Without(numbers, whole) is { } rest)
            return ([], [.. conversions], rest);

        List<Conversion> due = [];
        List<Conversion> byHand = [];
        List<double> left = [.. numbers];
        foreach (var conversion in conversions)
        {
            var others = Without(left, conversion.Factor);
            (others is null ? due : byHand).Add(conversion);
            left = others ?? left;
        }
        var dueCancel = Math.Abs(Product(due.Select(conversion => conversion.Factor)) - 1) < 1e-12;
        return (dueCancel ? [] : due, byHand, left);
    }

    /// <summary>
    /// Whether some numbers may have a factor folded into them: 1 / 200 may be half of a per cent, and 0.0628 is 0.0254 t/bu times
    /// 2.471. A round number such as 0.9 or 1000 hides no odd factor, and a number near 1 no power of ten.
    /// </summary>
    public static bool MayHide(IReadOnlyList<double> numbers, double factor)
    {
        if (!IsPowerOfTen(factor))
            return numbers.Any(number => !IsRound(number) && !IsRound(1 / number));

        // A number from 0.1 to 10 is more likely to be a plain share or multiple.
        var number = Product(numbers);
        return Math.Log(number) / Math.Log(factor) > 0.5 + 1e-9 && number is < 0.0999 or > 10.01;
    }

    public static double Product(IEnumerable<double> factors) => factors.Aggregate(1.0, (product, factor) => product * factor);

    public override string ToString() => $"{From} to {To}";

    /// <summary>The numbers that remain once those that make up a factor are taken out; null if none do.</summary>
    private static List<double>? Without(IReadOnlyList<double> numbers, double factor)
    {
        if (numbers.Count > 0 && IsNear(Product(numbers), factor))
            return [];

        List<double> rest = [.. numbers];
        var at = rest.FindIndex(number => IsNear(number, factor));
        if (at >= 0)
        {
            rest.RemoveAt(at);
            return rest;
        }

        // 0.002471 is the acre's factor and a change to thousands in one number.
        at = IsPowerOfTen(factor) ? -1 : rest.FindIndex(number => IsPowerOfTen(number / factor));
        if (at < 0)
            return null;
        rest[at] /= factor;
        return rest;
    }

    /// <summary>Whether it has at most two significant digits.</summary>
    private static bool IsRound(double number)
    {
        var digits = number / Math.Pow(10, Math.Floor(Math.Log10(number)) - 1);
        return Math.Abs(digits - Math.Round(digits)) < 1e-9;
    }

    private static bool IsNear(double first, double second) => Math.Abs((first / second) - 1) < Tolerance;

    private static bool IsPowerOfTen(double number) => IsNear(number, Math.Pow(10, Math.Round(Math.Log10(number))));
}
