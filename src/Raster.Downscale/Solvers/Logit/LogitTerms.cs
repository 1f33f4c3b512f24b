namespace Raster.Downscale.Solvers.Logit;

/// <summary>A site's terms that are not 0: their numbers in rising order, and their values.</summary>
internal readonly record struct TermRow(int[] Terms, double[] Values);

/// <summary>
/// The terms of a logit. Term 0 is the intercept, a quantity is one standardised term, and each category that a point fell on
/// is a term that is 0 or 1.
/// </summary>
internal sealed class LogitTerms
{
    public LogitTerms(Survey survey, int[] points, UInt128 leftOut)
    {
        foreach (var covariate in Enumerable.Range(0, survey.Covariates.Length).Where(c => !Survey.Holds(leftOut, c)))
        {
            var values = Array.ConvertAll(points, point => survey.Covariates[covariate][point]);
            var mean = values.Average();
            var spread = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
            if (survey.IsCategory[covariate])
                Parts.Add(new Part(covariate, Count, 0, 1, [.. values.Distinct().Order()]));
            else if (spread > 1e-10 * Math.Abs(mean))
                Parts.Add(new Part(covariate, Count, mean, spread, null));
            else
                continue;
            Count += Parts[^1].Categories?.Length ?? 1;
        }
    }

    public int Count { get; } = 1;

    /// <summary>The covariates that take part. A quantity that is the same at all points does not.</summary>
    public List<Part> Parts { get; } = [];

    public TermRow NewRow() => new(new int[Parts.Count + 1], new double[Parts.Count + 1]);

    /// <summary>
    /// Fills in a site's row, and returns the covariates whose category no point fell on. The row holds only if there are
    /// none.
    /// </summary>
    public UInt128 Encode(double[][] covariates, int site, TermRow row)
    {
        var unseen = UInt128.Zero;
        row.Values[0] = 1;
        for (var k = 0; k < Parts.Count; k++)
        {
            var (covariate, first, mean, spread, categories) = Parts[k];
            var value = covariates[covariate][site];
            var offset = categories?.AsSpan().BinarySearch(value) ?? 0;
            row.Terms[k + 1] = first + offset;
            row.Values[k + 1] = categories is null ? (value - mean) / spread : 1;
            if (offset < 0)
                unseen |= UInt128.One << covariate;
        }
        return unseen;
    }

    internal sealed record Part(int Covariate, int FirstTerm, double Mean, double Spread, double[]? Categories);
}
