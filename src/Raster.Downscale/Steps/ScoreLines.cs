using System.Globalization;
using Raster.Downscale.Inputs;
using Raster.Downscale.Solvers;

namespace Raster.Downscale.Steps;

/// <summary>The small table of r2 by key and method that a summary shows.</summary>
internal static class ScoreLines
{
    private const int MostKeys = 12;

    /// <summary>Each method has one score for each of the combinations scored.</summary>
    public static IEnumerable<string> Of(KeySpace keys, List<int> scored, List<(string Name, Scores[] Scores)> methods, string sheet)
    {
        var labels = scored.Take(MostKeys).Select(keys.Label).ToList();
        var width = labels.Max(label => label.Length);
        string Line(string label, IEnumerable<string> cells) =>
            label.PadRight(width) + string.Concat(cells.Select((cell, index) => cell.PadLeft(Math.Max(4, methods[index].Name.Length) + 2)));

        yield return Line("", methods.Select(method => method.Name));
        foreach (var (k, label) in labels.Index())
        {
            yield return Line(
                label,
                methods.Select(method => method.Scores[k].R2 is >= 0 and var r2 ? r2.ToString("0.00", CultureInfo.InvariantCulture) : "-")
            );
        }
        if (scored.Count > labels.Count)
            yield return $"and {scored.Count - labels.Count} more in {sheet}.csv";
    }
}
