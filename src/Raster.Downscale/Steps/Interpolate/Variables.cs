using System.Globalization;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Model;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>A variable to interpolate, with the settings that are its own.</summary>
/// <param name="Name">Its column, and its value of the result's key.</param>
/// <param name="Scale">Its transformation.</param>
/// <param name="FitsPower">Whether the power of that is to be estimated.</param>
/// <param name="Min">The least that it can be.</param>
/// <param name="Max">The most.</param>
/// <param name="AverageError">The standard deviation of an error in its averages.</param>
internal sealed record Variable(Text Name, Scale Scale, bool FitsPower, double Min, double Max, double AverageError)
{
    /// <summary>Why an observed value cannot be used; null if it can.</summary>
    public string? FaultOf(double value)
    {
        if (value < Min || value > Max)
        {
            var bound = value < Min ? "min" : "max";
            return $"{Name} is {Words.Value(value)} here, which is beyond its '{bound}'. Correct the one or the other.";
        }

        var shifted = value + Scale.Shift;
        var mayTakeLog = FitsPower || Scale.Power == 0;
        if (Scale.Power is not null && (shifted < 0 || (shifted == 0 && mayTakeLog)))
        {
            return $"{Name} is {Words.Value(value)} here, but a log or Box-Cox 'transform' needs values above 0. Add a 'shift', "
                + $"such as shift: {Words.Value(1 - Math.Min(0, Math.Floor(value)))}, or use transform: "
                + "0.5, the square root, which takes 0.";
        }
        return null;
    }
}

/// <summary>The variables of an <c>interpolate</c> step.</summary>
internal sealed class Variables
{
    private const int MostVariables = 10;

    public Variables(InterpolateSettings settings)
    {
        Keys = new KeySpace(
            ["variable"],
            settings.Variables.DistinctBy(name => NameIndex.Fold(name.Value)).Select(name => new[] { name.Value })
        );
        if (Keys.Count != settings.Variables.Length || Keys.Count is 0 or > MostVariables)
        {
            throw settings
                .LocationOf("variables")
                .Error($"'variables' takes from 1 to {MostVariables} different columns. Give unrelated ones a step of their own.");
        }

        var shifts = Numbers(settings.Shift, "shift");
        var mins = Numbers(settings.Min, "min");
        var maxes = Numbers(settings.Max, "max");
        var errors = Numbers(settings.AverageError, "average_error");
        var transforms = Each(settings.Transform, "transform");
        All = new Variable[Keys.Count];
        foreach (var (k, name) in settings.Variables.Index())
        {
            var (power, isFitted) = PowerOf(transforms[k]);
            if (mins[k] > maxes[k] || errors[k] < 0)
                throw settings.Location.Error($"For {name}, 'min' must not be above 'max', nor 'average_error' below 0.");

            var scale = new Scale(power, power is null ? 0 : shifts[k] ?? 0);
            var min = mins[k] ?? double.NegativeInfinity;
            var max = maxes[k] ?? double.PositiveInfinity;
            All[k] = new Variable(name, scale, isFitted, min, max, errors[k] ?? 0);
        }
    }

    public KeySpace Keys { get; }

    public Variable[] All { get; }

    /// <summary>-1 if no variable has this name.</summary>
    public int Find(string name) => Keys.Find(KeyChoice.None.With(Keys.Names, [name]));

    public int IndexOf(Text name)
    {
        var found = Find(name.Value);
        if (found < 0)
        {
            var suggestion = Words.Suggest(name.Value, Keys.ValuesOf(Keys.Names[0]), "variables");
            throw name.Location.Error($"'{name}' is not among the 'variables'. {suggestion}");
        }
        return found;
    }

    /// <summary>A setting that is one number for all variables, or a block that names some.</summary>
    public double?[] Numbers(YamlValue? setting, string key) =>
        Array.ConvertAll(Each(setting, key), text => text is null ? (double?)null : SettingsBinder.Number(text, $"'{key}'"));

    private static (double? Power, bool IsFitted) PowerOf(Text? transform) =>
        NameIndex.Fold(transform?.Value ?? "none") switch
        {
            "none" => (null, false),
            "log" => (0, false),
            "boxcox" or "box-cox" => (0.5, true),
            _ => (GivenPower(transform!), false),
        };

    private static double GivenPower(Text transform)
    {
        if (double.TryParse(transform.Value, CultureInfo.InvariantCulture, out var power) && power is >= 0 and <= 2)
            return power;
        throw transform.Location.Error(
            $"'transform' cannot be '{transform}'. Choose none, log or box_cox, or give a Box-Cox power from 0 to 2."
        );
    }

    private Text?[] Each(YamlValue? setting, string key)
    {
        if (setting is not YamlMap)
            return [.. Enumerable.Repeat(setting is null ? null : SettingsBinder.Bind<Text>(setting, key), Keys.Count)];

        var values = new Text?[Keys.Count];
        foreach (var (name, value) in SettingsBinder.Bind<Entries<Text>>(setting, key))
            values[IndexOf(name)] = value;
        return values;
    }
}
