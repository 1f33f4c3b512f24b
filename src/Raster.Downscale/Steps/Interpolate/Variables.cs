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
    public string? FaultOf(double value) =>
        value < Min || value > Max
            ? $"{Name} is {Words.Value(value)} here, which is beyond its '{(value < Min ? "min" : "max")}'. Correct the one or the other."
        : Scale.Power is not null && (value + Scale.Shift < 0 || (value + Scale.Shift == 0 && (FitsPower || Scale.Power == 0)))
            ? $"{Name} is {Words.Value(value)} here, but a log or Box-Cox 'transform' needs values above 0. Add a 'shift', "
                + $"such as shift: {Words.Value(1 - Math.Min(0, Math.Floor(value)))}, or use transform: "
                + "0.5, the square root, which takes 0."
        : null;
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

        double?[] shifts = Numbers(settings.Shift, "shift"),
            mins = Numbers(settings.Min, "min"),
            maxes = Numbers(settings.Max, "max"),
            errors = Numbers(settings.AverageError, "average_error");
        All =
        [
            .. Each(settings.Transform, "transform")
                .Select(
                    (transform, k) =>
                    {
                        var (power, isFitted) = PowerOf(transform);
                        return mins[k] > maxes[k] || errors[k] < 0
                            ? throw settings.Location.Error(
                                $"For {settings.Variables[k]}, 'min' must not be above 'max', nor 'average_error' below 0."
                            )
                            : new Variable(
                                settings.Variables[k],
                                new Scale(power, power is null ? 0 : shifts[k] ?? 0),
                                isFitted,
                                mins[k] ?? double.NegativeInfinity,
                                maxes[k] ?? double.PositiveInfinity,
                                errors[k] ?? 0
                            );
                    }
                ),
        ];
    }

    public KeySpace Keys { get; }

    public Variable[] All { get; }

    /// <summary>-1 if no variable has this name.</summary>
    public int Find(string name) => Keys.Find(KeyChoice.None.With(Keys.Names, [name]));

    public int IndexOf(Text name) =>
        Find(name.Value) is >= 0 and var found
            ? found
            : throw name.Location.Error(
                $"'{name}' is not among the 'variables'. {Words.Suggest(name.Value, Keys.ValuesOf(Keys.Names[0]), "variables")}"
            );

    /// <summary>A setting that is one number for all variables, or a block that names some.</summary>
    public double?[] Numbers(YamlValue? setting, string key) =>
        Array.ConvertAll(Each(setting, key), text => text is null ? (double?)null : SettingsBinder.Number(text, $"'{key}'"));

    private static (double? Power, bool IsFitted) PowerOf(Text? transform) =>
        NameIndex.Fold(transform?.Value ?? "none") switch
        {
            "none" => (null, false),
            "log" => (0, false),
            "boxcox" or "box-cox" => (0.5, true),
            _ => double.TryParse(transform!.Value, CultureInfo.InvariantCulture, out var power) && power is >= 0 and <= 2
                ? (power, false)
                : throw transform.Location.Error(
                    $"'transform' cannot be '{transform}'. Choose none, log or box_cox, or give a Box-Cox power from 0 to 2."
                ),
        };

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
