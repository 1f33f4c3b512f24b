using System.Globalization;
using Raster.Downscale.Model;

namespace Raster.Downscale.Steps.Markov;

/// <summary>The years of a <c>markov</c> step, as its tables spell them, checked to follow one another without a gap.</summary>
internal sealed class Timeline
{
    private readonly string _key;

    public Timeline(MarkovSettings settings, string key, Table totals, Table history, Action<string> note)
    {
        _key = key;
        var all = YearsOf(totals, settings.Totals);
        var surveyed = YearsOf(history, settings.History);
        var hasChain = settings.Transitions != Transitions.Proportional;
        if (hasChain && surveyed.Count < settings.Order)
        {
            throw settings.History.Location.Error(
                $"A chain of order {settings.Order} starts from {settings.Order} surveys in a row, "
                    + $"but '{history.Name}' has only {Words.List(surveyed.Values)}. Add one, or set order: {surveyed.Count}."
            );
        }

        int[] starting = [.. surveyed.Keys.TakeLast(settings.Order)];
        int[] later = [.. all.Keys.Where(year => year > starting[^1])];
        if (later.Length == 0)
        {
            throw settings.History.Location.Error(
                $"'{history.Name}' runs to {surveyed.Values[^1]} and '{totals.Name}' only to {all.Values[^1]}, "
                    + $"so there is no {key} to estimate. Choose the surveys to start from with 'where'."
            );
        }

        var stride = all.Count > 1 ? all.Keys.Zip(all.Keys.Skip(1), (earlier, next) => next - earlier).Min() : 1;
        RefuseGap(
            hasChain ? starting : [],
            stride,
            settings.History,
            $"The last {settings.Order} surveys must follow one another: choose others with 'where', or a lower 'order'."
        );
        RefuseGap(
            hasChain ? [starting[^1], .. later] : later,
            stride,
            settings.Totals,
            "Each is estimated from the one before, so add its totals."
        );
        Surveys = Array.ConvertAll(starting, year => surveyed[year]);
        Targets = Array.ConvertAll(later, year => all[year]);
        if (hasChain && stride > 1)
            note($"one step of the chain is {stride} of {key}, as in '{totals.Name}'.");
        if (surveyed.Count > starting.Length)
            note($"the estimates start from the surveys of {Words.List(Surveys)}, and the earlier ones are not used.");
        Fitted = hasChain ? FittedYears(settings, all, stride) : [];
    }

    /// <summary>The surveys that the chain starts from.</summary>
    public string[] Surveys { get; }

    /// <summary>The totals that the regional chain is fitted to.</summary>
    public string[] Fitted { get; }

    /// <summary>The years to estimate.</summary>
    public string[] Targets { get; }

    /// <summary>A season such as 2019/20 counts as its first year.</summary>
    private int NumberOf(string year, SourceLocation location)
    {
        var firstYear = NameIndex.Fold(year).Split('/', '-', '–')[0];
        if (int.TryParse(firstYear, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            return number;
        throw location.Error(
            $"The {_key} '{year}' is not a whole number, or a season such as 2019/20. Correct it, or name the right key with 'time'."
        );
    }

    private SortedList<int, string> YearsOf(Table table, Text reference)
    {
        var years = new SortedList<int, string>();
        foreach (var year in table.Keys.ValuesOf(_key))
        {
            var number = NumberOf(year, reference.Location);
            if (!years.TryAdd(number, year))
            {
                throw reference.Location.Error(
                    $"'{table.Name}' has both '{years[number]}' and '{year}', which count as one {_key}. "
                        + "Number the periods 1, 2, 3 and so on."
                );
            }
        }
        return years;
    }

    private void RefuseGap(int[] years, int stride, Text table, string advice)
    {
        foreach (var (before, after) in years.Zip(years.Skip(1)))
        {
            if (after - before != stride)
            {
                throw table.Location.Error(
                    $"There is a gap in '{table}': the {_key} after {before} is {after}, not {before + stride}. {advice}"
                );
            }
        }
    }

    private string[] FittedYears(MarkovSettings settings, SortedList<int, string> all, int stride)
    {
        var location = settings.Fit is null ? settings.Totals.Location : settings.LocationOf("fit");
        var bounds = settings.Fit?.Select(year => NumberOf(year.Value, year.Location)).ToArray() ?? [all.Keys[0], all.Keys[^1]];
        if (bounds is not [var first, var last] || !all.ContainsKey(first) || !all.ContainsKey(last) || first > last)
        {
            throw location.Error(
                $"'fit' takes the first and the last {_key} to fit to, both in '{settings.Totals}', as in [{all.Values[0]}, "
                    + $"{all.Values[^1]}]."
            );
        }

        int[] years = [.. all.Keys.Where(year => year >= first && year <= last)];
        RefuseGap(years, stride, settings.Totals, "Add its totals, or choose an unbroken run with 'fit'.");
        var fitted = Array.ConvertAll(years, year => all[year]);
        if (fitted.Length <= settings.Order)
        {
            throw location.Error(
                $"A chain of order {settings.Order} is fitted to at least {settings.Order + 1} totals in a row, "
                    + $"but there are only {Words.List(fitted)}. Add more, or lower 'order'."
            );
        }
        return fitted;
    }
}
