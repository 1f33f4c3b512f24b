using System.Globalization;

namespace Raster.Downscale.Cli;

/// <summary>The five fields of a cron schedule, checked.</summary>
internal sealed class CronTimes
{
    private static readonly string[] Days = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

    private static readonly (string Name, int First, int Last, string[] Words)[] Fields =
    [
        ("minute", 0, 59, []),
        ("hour", 0, 23, []),
        ("day of the month", 1, 31, []),
        ("month", 1, 12, "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".Split(' ')),
        ("day of the week", 0, 7, Days),
    ];

    private static readonly Dictionary<string, string> Nicknames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["@hourly"] = "0 * * * *",
        ["@daily"] = "0 0 * * *",
        ["@midnight"] = "0 0 * * *",
        ["@weekly"] = "0 0 * * 0",
        ["@monthly"] = "0 0 1 * *",
        ["@yearly"] = "0 0 1 1 *",
        ["@annually"] = "0 0 1 1 *",
    };

    private readonly string[] _written;
    private readonly int[][] _values;

    public CronTimes(string text)
    {
        _written = Nicknames.GetValueOrDefault(text.Trim(), text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (_written.Length != Fields.Length)
        {
            throw new CallException(
                "--cron takes five fields in quotes: minute, hour, day, month and day of the week. "
                    + $"\"0 3 * * 1\" is Mondays at 3:00; '{text}' has {_written.Length}."
            );
        }
        _values =
        [
            .. _written.Select((field, index) => field.Split(',').SelectMany(part => Values(part, index)).Distinct().Order().ToArray()),
        ];
        if (!IsEitherDay && !_values[3].Any(month => _values[2][0] <= DateTime.DaysInMonth(2000, month)))
            throw new CallException($"The schedule '{text}' would never come, since no such month has that day.");
    }

    /// <summary>Where both kinds of day are restricted, cron takes a date that meets either.</summary>
    private bool IsEitherDay => _written[2][0] != '*' && _written[4][0] != '*';

    public override string ToString() => string.Join(' ', _written);

    /// <summary>
    /// The same times in plain numbers, since scrontab refuses some names and steps and misreads others. It takes a date that meets
    /// either kind of day, as cron does unless one of them starts with *.
    /// </summary>
    public string ForScrontab()
    {
        int[] weekdays = [.. _values[4].Select(day => day % 7).Distinct().Order()];
        var isAnyDate = _values[2].Length == 31;
        var isAnyWeekday = weekdays.Length == 7;
        if (!IsEitherDay && !isAnyDate && !isAnyWeekday)
        {
            throw new CallException(
                $"Scrontab cannot keep to days that meet both '{_written[2]}' and '{_written[4]}'. Make one of them *."
            );
        }

        var isDaily = IsEitherDay && (isAnyDate || isAnyWeekday);
        string Listed(int field) =>
            _values[field].Length > Fields[field].Last - Fields[field].First ? "*" : string.Join(',', _values[field]);
        return string.Join(
            ' ',
            Listed(0),
            Listed(1),
            isDaily ? "*" : Listed(2),
            Listed(3),
            isDaily || isAnyWeekday ? "*" : string.Join(',', weekdays)
        );
    }

    /// <summary>The same times as systemd's OnCalendar values.</summary>
    public string[] Calendar()
    {
        string Listed(int field) =>
            _values[field].Length > Fields[field].Last - Fields[field].First
                ? "*"
                : string.Join(',', _values[field].Select(value => value.ToString("00", CultureInfo.InvariantCulture)));
        string Line(string weekdays, string days) => $"{weekdays}*-{Listed(3)}-{days} {Listed(1)}:{Listed(0)}:00";

        var weekdays = _values[4].Select(day => Days[day % 7]).Distinct().ToList() is { Count: < 7 } some
            ? string.Join(',', some) + " "
            : "";
        return IsEitherDay ? [Line(weekdays, "*"), Line("", Listed(2))] : [Line(weekdays, Listed(2))];
    }

    private static IEnumerable<int> Values(string part, int field)
    {
        var (name, first, last, words) = Fields[field];
        var refusal = new CallException(
            $"'{part}' is no {name} for --cron. "
                + $"Use *, a number from {first} to {last}, a rising range such as 1-5, a step such as */2, or a list of these."
        );
        int Number(string text, int least) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least && number <= last
                ? number
                : throw refusal;
        int Value(string text) =>
            Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
                ? first + index
                : Number(text, first);

        var (range, step) = part.Split('/') switch
        {
            [var alone] => (alone, 1),
            [var over, var every] when over == "*" || over.Contains('-') => (over, Number(every, 1)),
            _ => throw refusal,
        };
        var (from, to) = range.Split('-') switch
        {
            ["*"] => (first, last),
            [var one] => (Value(one), Value(one)),
            [var low, var high] when Value(low) <= Value(high) => (Value(low), Value(high)),
            _ => throw refusal,
        };
        return Enumerable.Range(from, to - from + 1).Where(value => (value - from) % step == 0);
    }
}
