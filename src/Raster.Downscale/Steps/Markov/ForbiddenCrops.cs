using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Markov;

/// <summary>The crops that a district cannot grow.</summary>
internal static class ForbiddenCrops
{
    /// <summary>From a block of districts with lists of crops, or from a table in which any figure but 0 forbids.</summary>
    public static HashSet<(int District, int Crop)> Read(YamlValue? setting, MarkovInputs inputs, StepContext context)
    {
        var (districts, crops) = (new NameIndex(inputs.Districts.Ids), new NameIndex(inputs.Crops));
        int CropOf(Text name) =>
            crops.Find(name.Value) is >= 0 and var crop
                ? crop
                : throw name.Location.Error(
                    $"The totals have no {inputs.CropKey} '{name}'. {Words.Suggest(name.Value, inputs.Crops, "crops")}"
                );
        int DistrictOf(Text name) =>
            districts.Find(name.Value) is >= 0 and var district
                ? district
                : throw name.Location.Error(
                    $"The history has no district '{name}'. {Words.Suggest(name.Value, inputs.Districts.Ids, "districts")}"
                );

        if (setting is null)
            return [];
        if (setting is YamlMap)
        {
            return
            [
                .. SettingsBinder
                    .Bind<Entries<Text[]>>(setting, "forbidden")
                    .SelectMany(entry => entry.Value.Select(crop => (DistrictOf(entry.Name), CropOf(crop)))),
            ];
        }

        var reference = SettingsBinder.Bind<Text>(setting, "forbidden");
        var table = context.TableFromFile(reference);
        if (table.Keys.Names is not [var key] || key != inputs.CropKey)
        {
            throw reference.Location.Error(
                $"'{table.Name}' must be by district and {inputs.CropKey} alone, but its keys are {Words.List(table.Keys.Names)}."
            );
        }
        var zones = inputs.Districts.ZonesIn(table, reference);
        return
        [
            .. table.Values.SelectMany(
                (values, k) =>
                {
                    var crop = CropOf(reference with { Value = table.Keys.Label(k) });
                    return zones
                        .Index()
                        .Where(zone => zone.Item >= 0 && Math.Abs(values[zone.Item]) > 0)
                        .Select(zone => (zone.Index, crop));
                }
            ),
        ];
    }
}
