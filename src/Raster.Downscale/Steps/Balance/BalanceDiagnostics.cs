using System.Globalization;
using Raster.Downscale.Solvers.Balancing;

namespace Raster.Downscale.Steps.Balance;

/// <summary>Says why one zone's production cannot be balanced, what can be reached, and what would help.</summary>
internal sealed class BalanceDiagnostics(string subject, string[] crops, double[] targets, string unit, bool hasRemainder)
{
    private const string TooMuch = "Check the units of the totals and of 'yield', and that 'land' is hectares per cell.";

    private string TooLittle =>
        hasRemainder
            ? "Give the remainder a prior above 0 wherever there is land."
            : "All land must be filled: name a 'remainder' to take what is left over.";

    public string Unfillable(double land, string where) =>
        $"{subject}: no crop with production has a prior and a yield above 0 on {Words.Number(land)} ha of land, as at {where}. "
        + $"{TooLittle}";

    /// <summary>Null if there is no such target.</summary>
    public string? OutOfReach(OutOfReach[] misses) =>
        misses.Length == 0
            ? null
            : $"{subject}: "
                + string.Join(
                    "; ",
                    misses.Select(miss =>
                        $"the target of {Amount(targets[miss.Column])} {crops[miss.Column]} is out of reach, "
                        + $"since the land can give from {Words.Number(miss.Least)} to {Amount(miss.Most)}"
                    )
                )
                + $". {(misses.Any(miss => targets[miss.Column] > miss.Most) ? TooMuch : TooLittle)}";

    public string Unsolved(LandBalance balance)
    {
        if (!balance.TargetsClash)
        {
            return $"{subject}: after {balance.Passes} passes a total is still off by {Words.Value(balance.Error)} of its size. "
                + "Try a larger 'tolerance'.";
        }

        var clash = $"{subject}: each target is in reach alone, but not all together.";
        if (balance.ReachableShare is not { } share)
            return $"{clash} No common multiple of them was found that is. {TooMuch} {TooLittle}";

        var amounts = targets
            .Index()
            .Where(target => target.Item > 0)
            .Select(target => $"{crops[target.Index]} {Amount(target.Item * share)}");
        var percent = (100 * share).ToString("0.#", CultureInfo.InvariantCulture);
        var (bound, advice) = share < 1 ? ("most", TooMuch) : ("least", TooLittle);
        return $"{clash} In the same proportions the land gives at {bound} {percent}% of them: {Words.List(amounts)}. {advice}";
    }

    private string Amount(double amount) => $"{Words.Number(amount)} {unit}";
}
