using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>The keys whose values do not compete for land, such as the year: each combination of them is solved on its own.</summary>
internal sealed class SeparateKeys
{
    private static readonly string[] Usual = ["year", "time", "scenario"];

    public SeparateKeys(KeySpace keys, Text[]? chosen, StepContext context, ProblemList problems, Action<string> note)
    {
        foreach (var key in (chosen ?? []).Where(key => !keys.Names.Contains(key.Value)))
            problems.Add(key.Location, $"The totals have no key '{key}'. {Words.Suggest(key.Value, keys.Names, "keys")}");
        Groups = keys.Only(
            chosen?.Select(key => key.Value)
                ?? keys.Names.Where(name =>
                    Usual.Contains(name, StringComparer.OrdinalIgnoreCase)
                    || context.TimeKeys.Contains(name)
                    || keys.ValuesOf(name).All(IsYear)
                )
        );
        if (chosen is null && Groups.Count > 1)
            note($"each {string.Join(" and ", Groups.Names)} is allocated on its own. Set separate: [] to make them share the land.");
    }

    public KeySpace Groups { get; }

    public IReadOnlyDictionary<string, string>? ValuesOf(int group) => Groups.Names.Length > 0 ? Groups.Choice(group).Values : null;

    /// <summary>", 2024", to follow a zone's name.</summary>
    public string Suffix(int group) => Groups.Names.Length > 0 ? $", {Groups.Label(group)}" : "";

    private static bool IsYear(string value) => value is ['1', '9', _, _] or ['2', '0', _, _] && value.All(char.IsAsciiDigit);
}
