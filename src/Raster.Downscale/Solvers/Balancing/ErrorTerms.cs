namespace Raster.Downscale.Solvers.Balancing;

/// <summary>
/// Lets each total be missed by an error, as in generalised cross-entropy: the mean of three support points (-e, 0, e), whose
/// weights w start equal and add Weight x the sum of w ln w to the objective.
/// </summary>
/// <param name="Bounds">Each total's e.</param>
/// <param name="Weight">What the errors' entropy counts for beside the entries'.</param>
internal sealed record ErrorTerms(double[] Bounds, double Weight = 1)
{
    /// <summary>What a total's error adds to it at a multiplier, and how fast that grows.</summary>
    public (double Value, double Slope) At(int total, double multiplier)
    {
        var bound = Bounds[total];
        var odds = Math.Exp(-Math.Abs(multiplier * bound / Weight));
        var sum = 1 + odds + (odds * odds);
        var value = Math.CopySign(bound * (1 - (odds * odds)) / sum, multiplier);
        var slope = bound * bound / Weight * odds * (1 + (4 * odds) + (odds * odds)) / (sum * sum);
        return (value, slope);
    }
}
