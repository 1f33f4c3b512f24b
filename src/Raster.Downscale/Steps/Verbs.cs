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
    private static readonly Dictionary<string, (Type Settings, Func<string, Text, YamlValue, Catalog, Step> Plan)> All = new()
    {
        ["allocate"] = Verb<AllocateSettings>((name, settings, catalog) => new AllocateStep(name, settings, catalog)),
        ["balance"] = Verb<BalanceSettings>((name, settings, catalog) => new BalanceStep(name, settings, catalog)),
        ["logit"] = Verb<LogitSettings>((name, settings, catalog) => new LogitStep(name, settings, catalog)),
        ["learn"] = Verb<LearnSettings>((name, settings, catalog) => new LearnStep(name, settings, catalog)),
        ["calibrate"] = Verb<CalibrateSettings>((name, settings, catalog) => new CalibrateStep(name, settings, catalog)),
        ["groups"] = Verb<GroupsSettings>((name, settings, catalog) => new GroupsStep(name, settings, catalog)),
        ["spread"] = Verb<SpreadSettings>((name, settings, catalog) => new SpreadStep(name, settings, catalog)),
        ["markov"] = Verb<MarkovSettings>((name, settings, catalog) => new MarkovStep(name, settings, catalog)),
        ["interpolate"] = Verb<InterpolateSettings>((name, settings, catalog) => new InterpolateStep(name, settings, catalog)),
        ["map"] = Verb<MapSettings>((name, settings, catalog) => new MapStep(name, settings, catalog)),
        ["aggregate"] = Verb<AggregateSettings>(
            (name, settings, catalog) =>
                settings.Grid is null ? new AggregateStep(name, settings, catalog) : new AggregateToGridStep(name, settings, catalog)
        ),
        ["validate"] = Verb<ValidateSettings>((name, settings, catalog) => new ValidateStep(name, settings, catalog)),
    };

    public static Dictionary<string, Type> SettingsTypes => All.ToDictionary(verb => verb.Key, verb => verb.Value.Settings);

    public static Step Plan(Text name, YamlValue block, Catalog catalog)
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
            : known.Plan(name.Value, verb, settings, catalog);
    }

    private static (Type, Func<string, Text, YamlValue, Catalog, Step>) Verb<TSettings>(Func<string, TSettings, Catalog, Step> plan) =>
        (typeof(TSettings), (name, verb, settings, catalog) => plan(name, SettingsBinder.Bind<TSettings>(settings, verb.Value), catalog));
}
