using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Common;

/// <summary>Numbers, lists and suggestions as messages word them, the same in every locale.</summary>
internal static partial class Words
{
    private const int MostSuggested = 20;

    public static string Number(double value) =>
        Math.Abs(value) switch
        {
            >= 1000 and < 1e15 => value.ToString("N0", CultureInfo.InvariantCulture),
            >= 1 and < 1000 => value.ToString("0.##", CultureInfo.InvariantCulture),
            _ => value.ToString("g4", CultureInfo.InvariantCulture),
        };

    /// <summary>A value as it stands in a file: enough digits to tell 1.0001 from 1, and no grouping.</summary>
    public static string Value(double value) => value.ToString("g7", CultureInfo.InvariantCulture);

    public static string Percent(double share) => (100 * share).ToString(share < 0.1 ? "0.##" : "0", CultureInfo.InvariantCulture) + "%";

    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"a, b, c and 4 more".</summary>
    public static string List(IEnumerable<string> items, int most = 8)
    {
        var all = items.ToList();
        if (all.Count == 0)
            return "none";
        return all.Count <= most ? string.Join(", ", all) : $"{string.Join(", ", all.Take(most))} and {all.Count - most} more";
    }

    /// <summary>Points at the nearest known name if it is near, and else lists the known ones.</summary>
    public static string Suggest(string given, IEnumerable<string> known, string plural)
    {
        var names = known.ToList();
        if (names.Count == 0)
            return $"There are no {plural}.";
        if (Misspelt(given, names) is { } meant)
            return $"Did you mean '{meant}'?";
        var nearestFirst = names.Count > MostSuggested ? [.. names.OrderBy(name => Distance(given, name))] : names;
        return $"The {plural} are {List(nearestFirst, MostSuggested)}.";
    }

    /// <summary>The known name that a given one is likely a slip for; null if none. West is no slip for East, nor 2019 for 2018.</summary>
    public static string? Misspelt(string given, IEnumerable<string> known, int mostEdits = int.MaxValue)
    {
        static string Telling(string name) =>
            string.Join(' ', TellingWord().Matches(NameIndex.FoldLetters(name)).Select(word => word.Value));
        var own = Telling(given);
        bool IsOpposed(string name) => Telling(name) is var other && other != own && other.Length > 0 && own.Length > 0;
        var near = known.Where(name => Math.Abs(name.Length - given.Length) <= 1 + (given.Length / 3) && IsNear(given, name));
        return near.Where(name => Distance(given, name) <= mostEdits && !IsOpposed(name)).MinBy(name => Distance(given, name));
    }

    public static string Nearest(string given, IEnumerable<string> known) => known.MinBy(name => Distance(given, name)) ?? "";

    public static bool IsNear(string given, string name) => Distance(given, name) <= Math.Max(1, (given.Length + 1) / 3);

    public static string SnakeCase(string name)
    {
        var text = new StringBuilder();
        foreach (var letter in name)
        {
            if (char.IsUpper(letter) && text.Length > 0)
                text.Append('_');
            text.Append(char.ToLowerInvariant(letter));
        }
        return text.ToString();
    }

    /// <summary>The optimal string alignment distance, ignoring case: swapping two neighbours counts as one edit.</summary>
    private static int Distance(string first, string second)
    {
        const int LongestCompared = 64;
        var a = first[..Math.Min(first.Length, LongestCompared)].ToUpperInvariant();
        var b = second[..Math.Min(second.Length, LongestCompared)].ToUpperInvariant();
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }
                var byInsertionOrDeletion = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                var bySubstitution = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(byInsertionOrDeletion, bySubstitution);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[a.Length, b.Length];
    }

    /// <summary>Numbers, and the points of the compass and other opposites in the languages of the larger statistics offices.</summary>
    [GeneratedRegex(
        @"[0-9]+|\b(north|south|east|west|upper|lower|central|nord|sud|ost|ober|nieder|unter|purb[ai]|paschim|uttar|dakshin)|"
            + @"(?<=north|south)(east|west)|\b(norte?|sul|sur|l?este?|oeste?|ouest|alt[oa]|ba(ix|j)[oa]|haute?|basse|bas|"
            + @"utara|selatan|timur|barat|tengah|urban|rural|old|new|[iv]{1,4})\b|[东西南北]"
    )]
    private static partial Regex TellingWord();
}
