using System.Text.RegularExpressions;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>The keys whose values do not compete for land, such as the year: each combination of them is solved on its own.</summary>
internal sealed partial class SeparateKeys
{
    public SeparateKeys(KeySpace keys, Text[]? chosen, StepContext context, ProblemList problems, Action<string> note)
    {
        foreach (var key in (chosen ?? []).Where(key => !keys.Names.Contains(key.Value)))
            problems.Add(key.Location, $"The totals have no key '{key}'. {Words.Suggest(key.Value, keys.Names, "keys")}");
        Groups = keys.Only(
            chosen?.Select(key => key.Value)
                ?? keys.Names.Where(name =>
                    SeparateName().IsMatch(name) || context.TimeKeys.Contains(name) || keys.ValuesOf(name).All(Year().IsMatch)
                )
        );
        if (chosen is null && Groups.Count > 1)
            note($"each {string.Join(" and ", Groups.Names)} is allocated on its own. Set separate: [] to make them share the land.");
    }

    public KeySpace Groups { get; }

    public IReadOnlyDictionary<string, string>? ValuesOf(int group) => Groups.Names.Length > 0 ? Groups.Choice(group).Values : null;

    /// <summary>", 2024", to follow a zone's name.</summary>
    public string Suffix(int group) => Groups.Names.Length > 0 ? $", {Groups.Label(group)}" : "";

    [GeneratedRegex(@"^(year|time|scenario)$|[_ ]year$", RegexOptions.IgnoreCase)]
    private static partial Regex SeparateName();

    // 2019, a split year such as 2019/20 or 2019-2020, or FAOSTAT's Y2019. Eurostat's C2000 is a crop.
    [GeneratedRegex(@"^([FMC]?Y ?)?(19|20)[0-9]{2}( ?[-/_–] ?((19|20)?[0-9]{2}))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Year();
}
