using Raster.Downscale.Model;
using Raster.Downscale.Quantities;

namespace Raster.Downscale.Expressions.Nodes;

/// <summary>An allocation that a term of a sum rests on, which can explain why the term is missing.</summary>
/// <param name="Field">The allocation.</param>
/// <param name="IsFactor">Whether the term is a multiple of it, and so is 0 wherever it is 0.</param>
internal sealed record TermSource(ResultField Field, bool IsFactor);

/// <summary>
/// A sum or mean over a key that may leave out missing terms. A crop with no figure in a zone is skipped, and so is one with no area in
/// a cell. A crop that has area but no yield is not, and makes the sum missing. So does having no term left.
/// </summary>
/// <param name="terms">The terms.</param>
/// <param name="sources">Each term's allocations; null if any missing term is skipped.</param>
/// <param name="isMean">Whether the sum is divided by the number of terms counted.</param>
/// <param name="quantity">That of the terms.</param>
internal sealed class PartialSum(Field[] terms, TermSource[][]? sources, bool isMean, Quantity quantity) : Field(quantity, terms)
{
    /// <summary>The same sum of terms that are missing in the same places.</summary>
    public PartialSum With(Field[] others, Quantity theirs) => new(others, sources, isMean, theirs);

    /// <summary>
    /// The sources are no operands, since they add nothing to the value and must not decide the level that it is found on.
    /// </summary>
    public override void Connect(ZoneLevel target, Workers workers, Notes notes)
    {
        foreach (var source in (sources ?? []).SelectMany(own => own))
            source.Field.Connect(target, workers, notes);
    }

    /// <summary>Whether any term is missing at the first site.</summary>
    public bool LacksTerm(Sites sites) => Operands.Any(term => double.IsNaN(sites[term][0]));

    public override double[] Evaluate(Sites sites)
    {
        var sums = new double[sites.Count];
        var counts = new int[sites.Count];
        for (var k = 0; k < Operands.Count; k++)
        {
            var term = sites[Operands[k]];
            (double[] Values, bool IsFactor)[]? explanations = null;
            for (var i = 0; i < sums.Length; i++)
            {
                var value = term[i];
                if (double.IsNaN(value))
                {
                    if (sources is null)
                        continue;
                    explanations ??= Array.ConvertAll(sources[k], source => (sites[source.Field], source.IsFactor));
                    if (!StandIn(explanations, i, out value))
                        continue;
                }

                sums[i] += value;
                counts[i]++;
            }
        }

        for (var i = 0; i < sums.Length; i++)
            sums[i] = counts[i] == 0 ? double.NaN : sums[i] / (isMean ? counts[i] : 1);
        return sums;
    }

    /// <summary>What a missing term counts as: 0 if one of its factors is, and else missing. False if it is skipped.</summary>
    private static bool StandIn((double[] Values, bool IsFactor)[] explanations, int site, out double value)
    {
        value = double.NaN;
        var lacksFigure = false;
        foreach (var (values, isFactor) in explanations)
        {
            lacksFigure |= double.IsNaN(values[site]);
            if (isFactor && values[site] == 0)
                value = 0;
        }
        return !lacksFigure;
    }
}
