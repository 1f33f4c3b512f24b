namespace Raster.Downscale.Solvers.Interpolation;

/// <summary>
/// Keyzer's g: a Box-Cox power, or none, followed by standardising. Values are first divided by their geometric mean, which keeps the
/// Jacobian of his equation 2.2 the same for every power, so that least squares finds the likeliest one.
/// </summary>
/// <param name="Power">0 is the logarithm, and null leaves values as they are.</param>
/// <param name="Shift">Added to values first.</param>
internal sealed record Scale(double? Power, double Shift)
{
    // Gauss-Hermite, for the standard normal.
    private static readonly (double Node, double Weight)[] Quadrature =
    [
        (0, 0.4063492063492063),
        .. new (double Node, double Weight)[]
        {
            (1.023255663789133, 0.2440975028949394),
            (2.076847978677830, 0.04991640676521788),
            (3.205429002856470, 0.002789141321231769),
            (4.512745863399783, 0.00002234584400774658),
        }.SelectMany(point => new[] { point, (-point.Node, point.Weight) }),
    ];

    private double Typical { get; init; } = 1;

    private double Centre { get; init; }

    private double Spread { get; init; } = 1;

    /// <summary>What one standardised unit is on the usual scale: the value, its logarithm, or (value ^ power - 1) / power.</summary>
    public double Unit => Spread * Math.Pow(Typical, Power ?? 0);

    /// <summary>Where the standardised 0 is on that scale.</summary>
    public double Origin => Power is null ? Centre : (Centre * Unit / Spread) + Raise(Typical);

    public Scale FittedTo(double[] values)
    {
        var scale = Power is null
            ? this
            : this with
            {
                Typical = Math.Exp(values.Where(value => value + Shift > 0).Average(value => Math.Log(value + Shift))),
            };
        var raised = Array.ConvertAll(values, scale.Forth);
        var centre = raised.Average();
        return scale with { Centre = centre, Spread = Math.Sqrt(raised.Average(value => (value - centre) * (value - centre))) };
    }

    public double Forth(double value) => ((Power is null ? value : Raise((value + Shift) / Typical)) - Centre) / Spread;

    /// <summary>The mean and standard deviation of the value, where its standardised form is normal.</summary>
    public (double Mean, double Deviation) Back(double mean, double deviation)
    {
        if (Power is null)
            return (Back(mean), deviation * Spread);

        double middle = Back(mean),
            first = 0,
            second = 0;
        foreach (var (node, weight) in Quadrature)
        {
            var offset = Back(mean + (node * deviation)) - middle;
            first += weight * offset;
            second += weight * offset * offset;
        }
        return (middle + first, Math.Sqrt(Math.Max(0, second - (first * first))));
    }

    /// <summary>The standardised mean of a zone whose values average so much, and whose standardised values vary so much.</summary>
    public double ForthOfAverage(double average, double deviation)
    {
        var low = Forth(average) - (10 * (1 + (deviation * deviation)));
        var high = Forth(average) + (10 * (1 + deviation));
        for (var halving = 0; Power is not null && halving < 60; halving++)
            (low, high) = Back((low + high) / 2, deviation).Mean < average ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return Power is null ? Forth(average) : low;
    }

    private double Raise(double value) =>
        Math.Abs(Power!.Value) < 1e-9 ? Math.Log(value) : (Math.Pow(value, Power.Value) - 1) / Power.Value;

    private double Back(double standardised)
    {
        var raised = Centre + (Spread * standardised);
        return Power is not { } power
            ? raised
            : (Typical * (Math.Abs(power) < 1e-9 ? Math.Exp(raised) : Math.Pow(Math.Max(0, 1 + (power * raised)), 1 / power))) - Shift;
    }
}
