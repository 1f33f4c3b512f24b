using System.Globalization;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers;

namespace Raster.Downscale.Steps;

/// <summary>The small tables of scores that summaries show.</summary>
internal static class ScoreLines
{
    private const int MostRows = 12;

    /// <summary>r2 by key and method. Each method has one score for each of the combinations scored.</summary>
    public static IEnumerable<string> Of(KeySpace keys, List<int> scored, List<(string Name, Scores[] Scores)> methods, string sheet) =>
        Lines(
                [.. scored.Take(MostRows).Select(keys.Label)],
                [.. methods.Select(method => (method.Name, method.Scores.Select(score => score.R2).ToArray()))],
                "0.00"
            )
            .Concat(scored.Count > MostRows ? [$"and {scored.Count - MostRows} more in {sheet}.csv"] : []);

    /// <summary>WPAPE and DIG by year and method, the last years and the mean of all.</summary>
    public static IEnumerable<string> OfMixes(string[] years, List<(string Method, MixScores[] Scores)> methods)
    {
        (string, double[]) Column(string name, IEnumerable<double> values) => (name, [.. values.TakeLast(MostRows), values.Average()]);
        return Lines(
            [.. years.TakeLast(MostRows), years.Length > MostRows ? $"mean of {years.Length}" : "mean"],
            [
                .. methods.SelectMany(
                    (method, index) =>
                        new[]
                        {
                            Column(index == 0 ? "wpape" : $"{method.Method} wpape", method.Scores.Select(score => score.Wpape)),
                            Column(index == 0 ? "dig" : $"{method.Method} dig", method.Scores.Select(score => score.Dig)),
                        }
                ),
            ],
            "0.0"
        );
    }

    private static IEnumerable<string> Lines(string[] labels, (string Name, double[] Values)[] columns, string format)
    {
        var width = labels.Max(label => label.Length);
        string Line(string label, IEnumerable<string> cells) =>
            label.PadRight(width)
            + string.Concat(cells.Select((cell, index) => " " + cell.PadLeft(Math.Max(4, columns[index].Name.Length) + 1)));

        return labels
            .Select(
                (label, row) =>
                    Line(
                        label,
                        columns.Select(column =>
                            double.IsFinite(column.Values[row]) ? column.Values[row].ToString(format, CultureInfo.InvariantCulture) : "-"
                        )
                    )
            )
            .Prepend(Line("", columns.Select(column => column.Name)));
    }
}
