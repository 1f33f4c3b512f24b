using System.Globalization;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using Raster.Downscale.Expressions.Syntax;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Inspection;

/// <summary>The lines of an inspection, and the YAML that ends it.</summary>
internal static partial class Snippet
{
    public const string CrsToFillIn = "EPSG:????";

    /// <summary>The lines before the YAML.</summary>
    public static IReadOnlyList<string> Opening { get; } =
    ["", "# A first guess. Check it, and write the path from the pipeline's folder."];

    public static string Fact(string label, string value) => $"  {label,-12}{value}";

    /// <summary>A name that expressions can use.</summary>
    public static string NameFor(string path)
    {
        var stem = NameIndex.FoldLetters(Path.GetFileName(path).Split('.')[0]);
        var name = NotInName().Replace(stem, "_").Trim('_');
        return Parser.IsName(name) ? name : ("data_" + name).TrimEnd('_');
    }

    public static IEnumerable<string> Block(string section, string name, params (string Key, string? Value, string? Remark)[] entries) =>
        [.. Opening, .. Section(section, name, entries)];

    /// <summary>Entries with no value are left out.</summary>
    public static IEnumerable<string> Section(string section, string name, params (string Key, string? Value, string? Remark)[] entries) =>
        [
            $"{section}:",
            $"  {name}:",
            .. entries
                .Where(entry => entry.Value is not null)
                .Select(entry =>
                    $"    {entry.Key}: {entry.Value}{(entry.Remark is null ? "" : "   # " + entry.Remark.ReplaceLineEndings(" "))}"
                ),
        ];

    /// <summary>The line on a file's CRS, and the setting that it needs if it has none that can be true.</summary>
    public static (string Fact, (string, string?, string?) Setting) Crs(Crs? own, Envelope box)
    {
        var fitsDegrees = Math.Max(-box.MinX, box.MaxX) <= 361 && Math.Max(-box.MinY, box.MaxY) <= 91;
        if (own is not null && (fitsDegrees || !own.IsGeographic))
        {
            var code = Code().Match(own.Wkt);
            var title = code.Success ? $"{own.Name} ({code.Groups[1]}:{code.Groups[2]})" : own.Name;
            return (Fact("CRS", title), ("crs", null, null));
        }

        var fact = Fact("CRS", own is null ? "none" : $"{own.Name}, which cannot be true: the coordinates are not degrees");
        if (fitsDegrees)
            return (fact, ("crs", "EPSG:4326", "only if these are longitudes and latitudes"));
        return (fact, ("crs", CrsToFillIn, "ask whoever made the file"));
    }

    public static string Bounds(Envelope box) =>
        Fact("bounds", box.IsNull ? "none" : $"[{string.Join(", ", new[] { box.MinX, box.MinY, box.MaxX, box.MaxY }.Select(Digits))}]");

    public static string Digits(double number) => number.ToString("g9", CultureInfo.InvariantCulture);

    public static string Samples(IEnumerable<string> distinct) =>
        Words.List(distinct.Select(value => value.Length > 30 ? value[..30] + "…" : value), 5);

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotInName();

    [GeneratedRegex(@"ID\[""(\w+)"",(\d+)\]\]$")]
    private static partial Regex Code();
}
