namespace Raster.Downscale.Inputs.Tables;

/// <summary>Finds a column of numbers that is the sum of some others in so many digits that it cannot be chance.</summary>
/// <param name="rows">Observations of all columns. NaN is unknown, and an absent figure is 0.</param>
internal sealed class SumSearch(List<double[]> rows)
{
    // Published sums are rounded apart from their terms, and now and then revised apart from them.
    private const double MostRounding = 0.002;
    private const double ShareOfMisfits = 0.05;
    private const int ManyRows = 20;

    private readonly double _step = Step(rows.SelectMany(row => row).Where(number => number > 0).Take(2000), 1);

    /// <summary>Whether a column is hardly ever less than another.</summary>
    public bool Holds(int whole, int part) =>
        rows.Count(row => row[part] > (1 + MostRounding) * row[whole]) <= ShareOfMisfits * rows.Count(row => row[part] > 0);

    /// <summary>How much of a column some others make up, where all are known.</summary>
    public double ShareOf(int whole, int[] parts)
    {
        var known = rows.FindAll(row => row[whole] > 0 && parts.All(part => !double.IsNaN(row[part])));
        return known.Count == 0 ? 1 : known.Sum(row => parts.Sum(part => row[part])) / known.Sum(row => row[whole]);
    }

    /// <summary>The columns that add up to one; empty if none do.</summary>
    public List<int> PartsOf(int whole)
    {
        var own = rows.FindAll(row => row[whole] > 0);
        if (own.Count == 0)
            return [];

        double[] rest = [.. own.Select(row => row[whole])];
        var parts = new List<int>();
        var fitting = Enumerable.Range(0, own[0].Length).Where(column => column != whole && Fits(column) && !IsCopy(column)).ToList();
        var sizes = fitting.ToDictionary(column => column, column => own.Sum(row => row[column] > 0 ? row[column] : 0));
        foreach (
            var column in fitting.Where(column => sizes[column] > 0).OrderByDescending(column => sizes[column]).Where(Fits).Where(Helps)
        )
        {
            parts.Add(column);
            foreach (var (at, row) in own.Index().Where(row => row.Item[column] > 0))
                rest[at] -= row[column];
        }

        // Each digit that agrees makes chance ten times less likely, against all the subsets that could have been tried.
        var complete = Enumerable
            .Range(0, own.Count)
            .Where(at => !parts.Exists(part => double.IsNaN(own[at][part])) || Agrees(at))
            .ToList();
        var telling = complete.Where(at => Agrees(at) && parts.Count(part => own[at][part] > 0) > 1).DistinctBy(Proportion);
        var digits = telling.Sum(at =>
            Math.Log10(own[at][whole] / Math.Max(Step(parts.Select(part => own[at][part]), 1e9), 2 * Math.Abs(rest[at])))
        );
        var needed = (fitting.Count * Math.Log10(2)) + Math.Log10(own[0].Length) + 1;
        return digits >= needed && complete.Count(at => !Agrees(at)) <= 2 * ShareOfMisfits * complete.Count ? [.. parts.Order()] : [];

        double Slack(int at) => Math.Max(MostRounding * own[at][whole], own.Count > ManyRows ? _step * (parts.Count + 2) / 2 : 0);

        bool Helps(int column) =>
            own.Index()
                .Where(row => row.Item[column] > 0)
                .Sum(row => Math.Abs(rest[row.Index]) - Math.Abs(rest[row.Index] - row.Item[column])) > 0;

        // Rows that are multiples of one another say the same thing.
        double Proportion(int at) => Math.Round(own[at][parts[0]] / own[at][whole], 6);

        bool Agrees(int at) => Math.Abs(rest[at]) <= Slack(at);

        bool IsCopy(int column) => own.TrueForAll(row => row[column] == row[whole]);

        bool Fits(int column)
        {
            var (misfits, present) = (0, 0);
            for (var at = 0; at < own.Count && misfits <= ShareOfMisfits * own.Count; at++)
            {
                present += own[at][column] > 0 ? 1 : 0;
                misfits += own[at][column] > rest[at] + Slack(at) ? 1 : 0;
            }
            return misfits <= ShareOfMisfits * present;
        }
    }

    /// <summary>The largest power of ten, up to a limit, of which all the numbers are multiples.</summary>
    private static double Step(IEnumerable<double> numbers, double limit)
    {
        const double Finest = 1e-6;
        var step = limit;
        foreach (var number in numbers.Where(number => number > 0))
        {
            while (step > Finest && (number < step / 2 || Math.Abs((number / step) - Math.Round(number / step)) > 1e-6))
                step /= 10;
        }
        return step;
    }
}
