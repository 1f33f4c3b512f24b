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
        return own.Count == 0 ? [] : new Remainders(own, whole, _step).Parts();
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

    /// <summary>What is left of one column in each row, as other columns are taken from it, the largest first.</summary>
    private sealed class Remainders(List<double[]> rows, int whole, double step)
    {
        private readonly double[] _left = [.. rows.Select(row => row[whole])];
        private readonly List<int> _parts = [];

        private IEnumerable<int> Rows => Enumerable.Range(0, rows.Count);

        public List<int> Parts()
        {
            var columns = rows[0].Length;
            var candidates = Enumerable.Range(0, columns).Where(column => Fits(column) && !IsCopy(column)).ToList();
            foreach (var column in candidates.OrderByDescending(column => Rows.Sum(row => Known(row, column))))
            {
                if (Fits(column) && Helps(column))
                    Take(column);
            }

            // Each digit that agrees makes chance ten times less likely, against all the subsets that could have been tried.
            var needed = (candidates.Count * Math.Log10(2)) + Math.Log10(columns) + 1;
            var complete = Rows.Where(row => Agrees(row) || !_parts.Exists(part => double.IsNaN(rows[row][part]))).ToList();
            var telling = complete.Where(row => Agrees(row) && _parts.Count(part => rows[row][part] > 0) > 1).DistinctBy(Proportion);
            var mostlyAgree = complete.Count(row => !Agrees(row)) <= 2 * ShareOfMisfits * complete.Count;
            return mostlyAgree && telling.Sum(DigitsThatAgree) >= needed ? [.. _parts.Order()] : [];
        }

        private double Known(int row, int column) => rows[row][column] > 0 ? rows[row][column] : 0;

        private double Slack(int row)
        {
            var ofLastDigits = rows.Count > ManyRows ? step * (_parts.Count + 2) / 2 : 0;
            return Math.Max(MostRounding * rows[row][whole], ofLastDigits);
        }

        private bool Agrees(int row) => Math.Abs(_left[row]) <= Slack(row);

        private bool IsCopy(int column) => rows.TrueForAll(row => row[column] == row[whole]);

        private bool Helps(int column) => Rows.Sum(row => Math.Abs(_left[row]) - Math.Abs(_left[row] - Known(row, column))) > 0;

        private bool Fits(int column)
        {
            var misfits = 0;
            var present = 0;
            for (var row = 0; row < rows.Count && misfits <= ShareOfMisfits * rows.Count; row++)
            {
                present += rows[row][column] > 0 ? 1 : 0;
                misfits += rows[row][column] > _left[row] + Slack(row) ? 1 : 0;
            }
            return misfits <= ShareOfMisfits * present;
        }

        private void Take(int column)
        {
            _parts.Add(column);
            foreach (var row in Rows)
                _left[row] -= Known(row, column);
        }

        /// <summary>Rows that are multiples of one another say the same thing.</summary>
        private double Proportion(int row) => Math.Round(Known(row, _parts[0]) / rows[row][whole], 6);

        private double DigitsThatAgree(int row)
        {
            var roundness = Step(_parts.Select(part => rows[row][part]), 1e9);
            return Math.Log10(rows[row][whole] / Math.Max(roundness, 2 * Math.Abs(_left[row])));
        }
    }
}
