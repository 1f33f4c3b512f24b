using System.Globalization;
using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Rasters;

/// <summary>Turns a NetCDF's times, such as days since 1900-01-01, into dates.</summary>
internal static partial class CfDates
{
    /// <summary>As in 2020-03-16; null if the unit is no time, or the calendar is not known.</summary>
    public static string? Of(double time, string unit, string calendar)
    {
        if (Since().Match(unit) is not { Success: true } since || !double.IsFinite(time))
            return null;
        int Part(int group) => since.Groups[group].Success ? int.Parse(since.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        var (year, month, day) = (Part(2), Math.Clamp(Part(3), 1, 12), Math.Max(1, Part(4)));
        var step = since.Groups[1].Value;
        if (step is "month" or "year")
        {
            var months = (12L * year) + month - 1 + (long)Math.Floor((time * (step == "year" ? 12 : 1)) + 1e-6);
            return Write(months / 12, (months % 12) + 1, day);
        }

        var perDay = step switch
        {
            "day" => 1,
            "hour" => 24,
            "minute" => 1440,
            _ => 86400,
        };
        var days = day - 1 + (long)Math.Floor((time / perDay) + (Part(5) / 24.0) + 1e-6);
        return calendar switch
        {
            "360_day" => InEvenYears(year, month, days, _ => 30),
            "noleap" or "365_day" => InEvenYears(year, month, days, own => DateTime.DaysInMonth(2001, own)),
            "all_leap" or "366_day" => InEvenYears(year, month, days, own => DateTime.DaysInMonth(2000, own)),
            "proleptic_gregorian" => Gregorian(year, month, days),

            // Before 1582 this calendar is the Julian, whose year 1 began two days earlier. NCEP counts from there.
            "" or "standard" or "gregorian" when year is 1 or > 1582 => Gregorian(year, month, year == 1 ? days - 2 : days),
            _ => null,
        };
    }

    private static string? Gregorian(int year, int month, long days)
    {
        var number = year < 1 ? -1 : new DateOnly(year, month, 1).DayNumber + days;
        if (number < 0 || number > DateOnly.MaxValue.DayNumber)
            return null;
        var date = DateOnly.FromDayNumber((int)number);
        return Write(date.Year, date.Month, date.Day);
    }

    private static string? InEvenYears(int year, int month, long days, Func<int, int> daysIn)
    {
        var length = Enumerable.Range(1, 12).Sum(daysIn);
        var total = ((long)year * length) + Enumerable.Range(1, month - 1).Sum(daysIn) + days;
        if (total < 0)
            return null;
        var left = total % length;
        var own = 1;
        for (; left >= daysIn(own); own++)
            left -= daysIn(own);
        return Write(total / length, own, left + 1);
    }

    private static string Write(long year, long month, long day) =>
        string.Create(CultureInfo.InvariantCulture, $"{year:0000}-{month:00}-{day:00}");

    [GeneratedRegex(@"^(second|minute|hour|day|month|year)s? since ([0-9]{1,4})-([0-9]{1,2})-([0-9]{1,2})(?:[ t]([0-9]{1,2}))?")]
    private static partial Regex Since();
}
