using Raster.Downscale.Expressions.Binding;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps;

/// <summary>An expression that a model explains its observations by, and the name that outputs give it.</summary>
internal sealed record Covariate(string Name, Text Source, KeyedExpression Expression)
{
    public static StepInput InputOf(Text source) => new("covariate", source, Takes.Value);

    /// <summary>Its field for each combination of some keys.</summary>
    public Field[] FieldsFor(KeySpace keys, StepContext context) => context.Conform(InputOf(Source), Expression.ForAll(keys));

    /// <summary>A list of expressions, or a block that gives each a name.</summary>
    public static List<(Text Name, Text Source)> Listed(YamlValue block) =>
        block is YamlMap
            ? SettingsBinder.Bind<Entries<Text>>(block, "covariates")
            : [.. SettingsBinder.Bind<Text[]>(block, "covariates").Select(source => (source, source))];

    public static List<Covariate> Bind(YamlValue block, Scope scope)
    {
        var listed = Listed(block);
        var problems = new ProblemList();
        foreach (var twice in listed.GroupBy(entry => entry.Source.Value).Where(same => same.Count() > 1))
            problems.Add(twice.Last().Source.Location, $"The covariate '{twice.Key}' is listed twice. Remove one.");
        var bound = listed.ConvertAll(entry => problems.Try(() => new Covariate(entry.Name.Value, entry.Source, scope.Bind(entry.Source))));
        problems.ThrowIfAny();
        return [.. bound.OfType<Covariate>()];
    }

    /// <summary>One covariate for each combination of its keys.</summary>
    public IEnumerable<(Covariate Covariate, Field Field)> ForEachKey(Scope scope, StepContext context)
    {
        var keys = scope.KeySpaceOf(Expression, Source.Location);
        return FieldsFor(keys, context)
            .Select((field, k) => (keys.Names.Length == 0 ? this : this with { Name = $"{Name}[{keys.Label(k)}]" }, field));
    }

    /// <summary>
    /// Throws if a value is too large to fit on. The first of the values is that of the piece at <paramref name="start"/>.
    /// </summary>
    public void RefuseInfinite(ReadOnlySpan<double> values, ZoneLevel level, int zone, int start = 0)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (Math.Abs(values[i]) > 1e100)
            {
                throw Source.Location.Error(
                    $"The covariate '{Name}' is infinite at "
                        + $"{level.Pieces.Grid.Describe(level.Pieces.Zones[zone].Locate(start + i))} in {level.Name} {level.Labels[zone]}. "
                        + "Look for a division by 0 or the log of 0, and add a small amount, as in log(cropland + 0.001)."
                );
            }
        }
    }

    /// <summary>Land cover that is taken for a quantity gives a fit that looks fine, and is not.</summary>
    public string? WarningAboutKind(Field field, double[] values)
    {
        const int MostCodes = 30;
        var distinct = values.Where(double.IsInteger).Distinct().Take(MostCodes + 1).Count();
        return
            field is RasterField { Classes: null, Source.IsPlain: true }
            && distinct is > 2 and <= MostCodes
            && values.Count(double.IsInteger) > Math.Max(0.5 * values.Length, 3 * distinct)
            ? $"'{Name}' is used as a quantity, but has only {distinct} whole values. If they are codes, give its layer kind: class."
            : null;
    }
}
