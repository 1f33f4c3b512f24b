using System.Text;
using Raster.Downscale.Model;

namespace Raster.Downscale.Reports;

/// <summary>File names for results. Whatever a key's value is, its file stays in its folder and is no other key's file.</summary>
internal static class OutputNames
{
    private const int MostBytes = 200;

    private static readonly HashSet<string> ReservedOnWindows = new(
        ["CON", "PRN", "AUX", "NUL", .. Enumerable.Range(0, 10).SelectMany(digit => new[] { $"COM{digit}", $"LPT{digit}" })],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsStepName(string name) =>
        name.Length is > 0 and <= 60
        && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-')
        && !ReservedOnWindows.Contains(name);

    /// <summary>For each combination, <c>step/key_key.tif</c>, or <c>step.tif</c> where there are no keys.</summary>
    public static string[] OfLayer(string layer, KeySpace keys)
    {
        if (keys.Names.Length == 0)
            return [$"{layer}.tif"];

        // Names that need no change keep them; some file systems ignore case.
        string[] given = [.. keys.Combinations.Select(values => string.Join('_', values))];
        var names = Array.ConvertAll(given, Safe);
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var unchangedFirst = Enumerable.Range(0, names.Length).OrderBy(k => names[k] != given[k]).ToList();
        foreach (var k in unchangedFirst)
        {
            var stem = names[k];
            for (var copy = 2; !taken.Add(names[k]); copy++)
                names[k] = $"{stem}~{copy}";
        }
        return [.. names.Select(name => $"{layer}/{name}.tif")];
    }

    private static string Safe(string name)
    {
        var safe = string.Concat(name.Select(letter => char.IsControl(letter) || "/\\:*?\"<>|~".Contains(letter) ? '_' : letter));
        while (Encoding.UTF8.GetByteCount(safe) > MostBytes || (safe.Length > 0 && char.IsHighSurrogate(safe[^1])))
            safe = safe[..Math.Min(safe.Length - 1, MostBytes)];
        var startsBadly = safe is [] or ['.' or '-' or ' ', ..];
        var isReserved = ReservedOnWindows.Contains(safe.Split('.')[0]);
        return startsBadly || isReserved ? "_" + safe : safe;
    }
}
