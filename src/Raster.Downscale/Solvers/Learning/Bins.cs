namespace Raster.Downscale.Solvers.Learning;

/// <summary>The columns that trees split on: each quantity cut at its quantiles, and each category as 0 or 1.</summary>
internal sealed class Bins
{
    public const int Count = 32;

    private readonly Term[] _columns;
    private readonly double[][] _edges;

    /// <summary>Covariates are indexed [covariate][piece].</summary>
    public Bins(Basis basis, double[][] covariates)
    {
        _columns = basis.Terms[..basis.CountUpTo(TermKind.Plain)];
        _edges = Array.ConvertAll(_columns, term => term.From is null ? Quantiles(covariates[term.Covariate]) : []);
    }

    /// <summary>Indexed [column][piece]. A missing quantity falls in the middle bin, and has a column that marks it.</summary>
    public byte[][] Of(double[][] covariates) =>
        [.. _columns.Zip(_edges, (term, edges) => Array.ConvertAll(covariates[term.Covariate], value => BinOf(value, term, edges)))];

    private static byte BinOf(double value, Term term, double[] edges)
    {
        if (term.From is { } category)
            return value.Equals(category) ? (byte)1 : (byte)0;
        if (double.IsNaN(value))
            return (byte)(edges.Length / 2);
        var found = Array.BinarySearch(edges, value);
        return (byte)(found < 0 ? ~found : found);
    }

    private static double[] Quantiles(double[] values)
    {
        var sorted = Array.FindAll(values, value => !double.IsNaN(value));
        Array.Sort(sorted);
        return [.. Enumerable.Range(1, Count - 1).Select(edge => sorted[(int)((long)edge * sorted.Length / Count)]).Distinct()];
    }
}
