namespace Raster.Downscale.Solvers.Markov;

/// <summary>
/// The states of a chain of some order: the last crops of a field, as the digits of a number in base <see cref="Crops"/> with the
/// oldest first. A state leads to only one state for each next crop, so transitions are stored by state and next crop.
/// </summary>
internal sealed record States(int Crops, int Order)
{
    public int Count { get; } = (int)Math.Pow(Crops, Order);

    /// <summary>How many ways there are to fill all places of a state but the oldest.</summary>
    public int Tails => Count / Crops;

    /// <summary>A chain of order 0 has one state, which it never leaves.</summary>
    public int Next(int state, int crop) => Order == 0 ? 0 : (state % Tails * Crops) + crop;

    /// <summary>The oldest first.</summary>
    public int[] CropsOf(int state)
    {
        var crops = new int[Order];
        for (var place = Order - 1; place >= 0; place--)
            (state, crops[place]) = Math.DivRem(state, Crops);
        return crops;
    }

    /// <summary>Each state's probability, as the product of the crops' shares in as many years as the order, the oldest first.</summary>
    public static double[] Probabilities(IEnumerable<double[]> shares) =>
        shares.Aggregate((earlier, year) => [.. earlier.SelectMany(before => year.Select(share => before * share))]);
}
