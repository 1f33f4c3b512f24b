using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Planning;
using Raster.Downscale.Steps.Aggregate;
using Raster.Downscale.Steps.Allocate;
using Raster.Downscale.Steps.Balance;
using Raster.Downscale.Steps.Calibrate;
using Raster.Downscale.Steps.Groups;
using Raster.Downscale.Steps.Interpolate;
using Raster.Downscale.Steps.Learn;
using Raster.Downscale.Steps.Logit;
using Raster.Downscale.Steps.Map;
using Raster.Downscale.Steps.Markov;
using Raster.Downscale.Steps.Spread;
using Raster.Downscale.Steps.Validate;

namespace Raster.Downscale.Steps;

/// <summary>Every verb that a step may have.</summary>
internal static class Verbs
{
    private static readonly Dictionary<string, (Type Settings, Func<string, Text, YamlValue, StepContext, Step> Plan)> All = new()
    {
        ["allocate"] = Verb<AllocateSettings>((name, settings, context) => new AllocateStep(name, settings, context)),
        ["balance"] = Verb<BalanceSettings>((name, settings, context) => new BalanceStep(name, settings, context)),
        ["logit"] = Verb<LogitSettings>((name, settings, context) => new LogitStep(name, settings, context)),
        ["learn"] = Verb<LearnSettings>((name, settings, context) => new LearnStep(name, settings, context)),
        ["calibrate"] = Verb<CalibrateSettings>((name, settings, context) => new CalibrateStep(name, settings, context)),
        ["groups"] = Verb<GroupsSettings>((name, settings, context) => new GroupsStep(name, settings, context)),
        ["spread"] = Verb<SpreadSettings>((name, settings, context) => new SpreadStep(name, settings, context)),
        ["markov"] = Verb<MarkovSettings>((name, settings, context) => new MarkovStep(name, settings, context)),
        ["interpolate"] = Verb<InterpolateSettings>((name, settings, context) => new InterpolateStep(name, settings, context)),
        ["map"] = Verb<MapSettings>((name, settings, context) => new MapStep(name, settings, context)),
        ["aggregate"] = Verb<AggregateSettings>(
            (name, settings, context) =>
                settings.Grid is null ? new AggregateStep(name, settings, context) : new AggregateToGridStep(name, settings, context)
        ),
        ["validate"] = Verb<ValidateSettings>((name, settings, context) => new ValidateStep(name, settings, context)),
    };

    public static Dictionary<string, Type> SettingsTypes => All.ToDictionary(verb => verb.Key, verb => verb.Value.Settings);

    /// <summary>The names that a step gives as its totals or the like, read from its block before it is planned.</summary>
    public static IEnumerable<string> AmountsNamedBy(YamlValue block)
    {
        if (block is not YamlMap { Entries: [(var verb, YamlMap settings), ..] } || !All.TryGetValue(verb.Value, out var known))
            return [];

        var keys = SettingsBinder.KeysOf(known.Settings).Where(key => key.Value.IsDefined(typeof(AmountsAttribute), inherit: false));
        var values = keys.Select(key => settings[key.Key]).SelectMany(value => (value as YamlList)?.Items ?? [value!]);
        return values.OfType<YamlScalar>().Select(name => name.Value);
    }

    public static Step Plan(Text name, YamlValue block, StepContext context)
    {
        if (block is not YamlMap { Entries: [var (verb, settings), ..] entries })
        {
            throw block.Location.Error(
                $"The step '{name}' needs a verb with its settings, as in {name}: {{map: ...}}. The verbs are {Words.List(All.Keys)}."
            );
        }

        if (!All.TryGetValue(verb.Value, out var known))
            throw verb.Location.Error($"There is no verb '{verb}'. {Words.Suggest(verb.Value, All.Keys, "verbs")}");
        return entries is [_, var (second, _), ..]
            ? throw second.Location.Error($"A step has one verb. If '{second}' is a setting of '{verb}', indent it below '{verb}'.")
            : known.Plan(name.Value, verb, settings, context);
    }

    private static (Type, Func<string, Text, YamlValue, StepContext, Step>) Verb<TSettings>(
        Func<string, TSettings, StepContext, Step> plan
    ) => (typeof(TSettings), (name, verb, settings, context) => plan(name, SettingsBinder.Bind<TSettings>(settings, verb.Value), context));
}
