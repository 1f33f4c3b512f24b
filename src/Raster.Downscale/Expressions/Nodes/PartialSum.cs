namespace Raster.Downscale.Expressions.Nodes;

/// <summary>A sum that passes over a missing term where its excuse is missing too. It is missing if it passes over all.</summary>
internal sealed class PartialSum : Field
{
    private readonly int _terms;

    public PartialSum(Field[] terms, Field[] excuses)
        : base([.. terms, .. excuses])
    {
        _terms = terms.Length;
        SizePower = terms.Max(term => term.SizePower);
        Unit = terms.All(term => term.Unit == terms[0].Unit) ? terms[0].Unit : null;
    }

    /// <summary>Whether any term is missing at the first site.</summary>
    public bool LacksTerm(Sites sites) => Operands.Take(_terms).Any(term => double.IsNaN(sites[term][0]));

    public override double[] Evaluate(Sites sites)
    {
        var (sums, counted) = (new double[sites.Count], new bool[sites.Count]);
        for (var k = 0; k < _terms; k++)
        {
            double[] term = sites[Operands[k]],
                excuse = sites[Operands[_terms + k]];
            for (var i = 0; i < sums.Length; i++)
            {
                if (!double.IsNaN(term[i]) || !double.IsNaN(excuse[i]))
                    (sums[i], counted[i]) = (sums[i] + term[i], true);
            }
        }
        for (var i = 0; i < sums.Length; i++)
            sums[i] = counted[i] ? sums[i] : double.NaN;
        return sums;
    }
}
